import { readSync } from 'node:fs';

/** Reads 32-bit tensors by name, one at a time, from an open safetensors file whose hash has been checked. */
export function tensorReader(handle: number): (name: string) => Float32Array {
  const read = (from: number, to: number): ArrayBuffer => {
    const bytes = new Uint8Array(to - from);
    readSync(handle, bytes, 0, bytes.length, from);
    return bytes.buffer;
  };
  // The file begins with the length of its header, in eight bytes.
  const start = 8 + Number(new BigUint64Array(read(0, 8))[0]);
  const header = JSON.parse(Buffer.from(read(8, start)).toString()) as Record<
    string,
    { data_offsets: [number, number] }
  >;
  return (name) => {
    const [from, to] = header[name].data_offsets;
    return new Float32Array(read(start + from, start + to));
  };
}
