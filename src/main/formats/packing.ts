// JSON for values that hold typed arrays, which become { float32: base64 } or { int8: base64 }.
import { asBuffer, bufferOf, bytesOf } from './bytes';

export function pack(value: unknown): unknown {
  if (value instanceof Float32Array) return { float32: asBuffer(bytesOf(value)).toString('base64') };
  if (value instanceof Int8Array) return { int8: asBuffer(bytesOf(value)).toString('base64') };
  if (Array.isArray(value)) return value.map(pack);
  return value && typeof value === 'object'
    ? Object.fromEntries(Object.entries(value).map(([key, each]) => [key, pack(each)]))
    : value;
}

export function unpackFloats(base64: string): Float32Array {
  const bytes = Buffer.from(base64, 'base64');
  return new Float32Array(bufferOf(bytes.subarray(0, bytes.length - (bytes.length % 4))));
}

/** The inverse of `pack`, for what this program wrote. A model file is checked by its schema instead. */
export const unpack = <Value>(json: string): Value =>
  JSON.parse(json, (_key, value) =>
    typeof value?.float32 === 'string' ? unpackFloats(value.float32) : value,
  );
