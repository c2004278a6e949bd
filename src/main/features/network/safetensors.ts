import { bufferOf } from '../../store/bytes';

/** Reads 32-bit tensors by name from a safetensors file, whose hash has been checked. */
export function tensorReader(file: Buffer): (name: string) => Float32Array {
  const start = 8 + Number(file.readBigUInt64LE());
  const header = JSON.parse(file.toString('utf8', 8, start)) as Record<string, { data_offsets: [number, number] }>;
  return (name) => {
    const [from, to] = header[name].data_offsets;
    return new Float32Array(bufferOf(file.subarray(start + from, start + to)));
  };
}
