// Readers of .npy and IDX files. Their errors are clauses, to follow the file's name.
import { constants, gunzipSync } from 'node:zlib';
import { LIMITS } from '../../../api/limits';
import { otherKindOf } from './other-kinds';

export interface NumericArray {
  shape: number[];
  isBytes: boolean;
  isFloat: boolean;
  isText: boolean;
  /** The element at a row-major position. Only a label vector holds text. */
  at(position: number): number | string;
}

type Read = (view: DataView, at: number, little: boolean) => number;

export function halfFloat(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  const size =
    exponent === 31
      ? fraction
        ? Number.NaN
        : Infinity
      : exponent
        ? (1 + fraction) * 2 ** (exponent - 15)
        : fraction * 2 ** -14;
  return bits >> 15 ? -size : size;
}

const READERS = new Map<string, Read>([
  ['b1', (view, at) => view.getUint8(at)],
  ['u1', (view, at) => view.getUint8(at)],
  ['i1', (view, at) => view.getInt8(at)],
  ['u2', (view, at, little) => view.getUint16(at, little)],
  ['i2', (view, at, little) => view.getInt16(at, little)],
  ['u4', (view, at, little) => view.getUint32(at, little)],
  ['i4', (view, at, little) => view.getInt32(at, little)],
  ['u8', (view, at, little) => Number(view.getBigUint64(at, little))],
  ['i8', (view, at, little) => Number(view.getBigInt64(at, little))],
  ['f2', (view, at, little) => halfFloat(view.getUint16(at, little))],
  ['f4', (view, at, little) => view.getFloat32(at, little)],
  ['f8', (view, at, little) => view.getFloat64(at, little)],
]);

const IDX_TYPES: Record<number, string> = { 8: 'u1', 9: 'i1', 11: 'i2', 12: 'i4', 13: 'f4', 14: 'f8' };

interface Layout {
  type: string;
  little: boolean;
  columnMajor: boolean;
  shape: number[];
  start: number;
}

const isNpy = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 6) === '\x93NUMPY';
const isIdx = (bytes: Buffer): boolean =>
  bytes[0] === 0 && bytes[1] === 0 && bytes[2] in IDX_TYPES && bytes[3] >= 1 && bytes[3] <= 4;
const isGzip = (bytes: Buffer): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;

export const mayBeArray = (bytes: Buffer): boolean => isNpy(bytes) || isIdx(bytes) || isGzip(bytes);

/** Enough of a gzip file to unpack the header within it. */
export const PACKED_HEAD_BYTES = 4096;

const cutShort = (): Error => new Error('the file is cut short');

function npyLayout(bytes: Buffer): Layout {
  if (bytes.length < 12) throw cutShort();
  const [from, length] = bytes[6] === 1 ? [10, bytes.readUInt16LE(8)] : [12, bytes.readUInt32LE(8)];
  const header = bytes.toString('latin1', from, from + Math.min(length, 10_000));
  const type = /'descr'\s*:\s*'([<>|=]?)(\w+)/.exec(header);
  const shape = /'shape'\s*:\s*\(([\d\s,L]*)\)/.exec(header);
  if (!shape) throw new Error('its .npy header is damaged');
  if (!type) throw new Error('it holds records, not plain numbers');
  const columnMajor = /'fortran_order'\s*:\s*True/.test(header);
  return {
    type: type[2],
    little: type[1] !== '>',
    columnMajor,
    shape: (shape[1].match(/\d+/g) ?? []).map(Number),
    start: from + length,
  };
}

function idxLayout(bytes: Buffer): Layout {
  const start = 4 + 4 * bytes[3];
  if (bytes.length < start) throw cutShort();
  const shape = Array.from({ length: bytes[3] }, (_, axis) => bytes.readUInt32BE(4 + 4 * axis));
  return { type: IDX_TYPES[bytes[2]], little: false, columnMajor: false, shape, start };
}

/** The shape that the start of a `.npy` file states. */
export const shapeOfArray = (head: Buffer): number[] => npyLayout(head).shape;

/** Only the start is unpacked until it proves to be ours, and of a size that we take. */
function unpackedStart(packed: Buffer, limit: number): { head: Buffer; length: number } {
  const head = gunzipSync(packed.subarray(0, PACKED_HEAD_BYTES), { finishFlush: constants.Z_SYNC_FLUSH });
  if (!isNpy(head) && !isIdx(head))
    throw new Error(
      otherKindOf(head) ?? 'it is a gzip file that holds neither IDX nor .npy data; unpack it first',
    );
  const { shape, type, start } = isNpy(head) ? npyLayout(head) : idxLayout(head);
  const length = start + widthOf(type) * product(shape);
  if (length > limit) throw new Error(`it unpacks to more than the limit of ${limit / 1e6} MB`);
  return { head, length };
}

const gunzip = (bytes: Buffer, limit: number): Buffer =>
  gunzipSync(bytes, { maxOutputLength: unpackedStart(bytes, limit).length + 1024 });

/** The unpacked length of a gzipped array that could then be read in place, and 0 for any other file. */
export function gzippedLength(packed: Buffer): number {
  if (!isGzip(packed)) return 0;
  const { head, length } = unpackedStart(packed, LIMITS.fileBytes);
  return readsInPlace(head) ? length : 0;
}

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const product = (numbers: number[]): number => numbers.reduce((total, each) => total * each, 1);
const widthOf = (type: string): number => (Number(type.slice(1)) || 0) * (type[0] === 'U' ? 4 : 1);

function columnMajorPosition(position: number, shape: number[]): number {
  let result = 0;
  for (let axis = shape.length - 1, left = position; axis >= 0; left = Math.floor(left / shape[axis--])) {
    result = result * shape[axis] + (left % shape[axis]);
  }
  return result;
}

/** A file on the disk, of which only a part need be in memory. */
export interface LargeFile {
  length: number;
  read(start: number, length: number): Buffer;
}

/** Holds any header, and the pages of a batch. */
const WINDOW_BYTES = 2 ** 20;

/** Whether each item of the array that begins like this lies in one run of the file's bytes. */
export const readsInPlace = (head: Buffer): boolean =>
  isIdx(head) || (isNpy(head) && head.includes("'fortran_order': False"));

/** A `LargeFile` must be one that `readsInPlace`. */
export function readArray(file: Buffer | LargeFile, limit: number = LIMITS.fileBytes): NumericArray {
  const isWhole = Buffer.isBuffer(file);
  let bytes = isWhole ? (isGzip(file) ? gunzip(file, limit) : file) : file.read(0, WINDOW_BYTES);
  const { type, little, columnMajor, shape, start } = isNpy(bytes) ? npyLayout(bytes) : idxLayout(bytes);
  const width = widthOf(type);
  const isText = /^[US][1-9]\d{0,3}$/.test(type);
  const read = READERS.get(type);
  if (type === 'O')
    throw new Error('it holds pickled Python objects; save it again as an array of numbers or strings');
  if (!read && !isText)
    throw new Error(
      `it holds ${type[0] === 'c' ? 'complex numbers' : `values of type "${type}"`}, not real numbers`,
    );
  if (product(shape) === 0) throw new Error('its array is empty');
  if (!(start + width * product(shape) <= (isWhole ? bytes : file).length)) throw cutShort();
  let view = viewOf(bytes);
  let windowStart = 0;
  /** The place among `bytes` of the element at this place in the file, which it reads if need be. */
  function inWindow(at: number): number {
    if (!isWhole && (at < windowStart || at + width > windowStart + bytes.length)) {
      bytes = file.read(at, WINDOW_BYTES);
      if (bytes.length < width) throw cutShort();
      view = viewOf(bytes);
      windowStart = at;
    }
    return at - windowStart;
  }
  const readText = (at: number): string => {
    const codes = (): number[] =>
      Array.from({ length: width / 4 }, (_, i) => Math.min(view.getUint32(at + 4 * i, little), 0x10ffff));
    return (
      type[0] === 'S' ? bytes.toString('utf8', at, at + width) : String.fromCodePoint(...codes())
    ).replace(/\0+$/, '');
  };
  return {
    shape,
    isBytes: type === 'u1',
    isFloat: type[0] === 'f',
    isText,
    at(position) {
      const at = inWindow(start + width * (columnMajor ? columnMajorPosition(position, shape) : position));
      return read ? read(view, at, little) : readText(at);
    },
  };
}
