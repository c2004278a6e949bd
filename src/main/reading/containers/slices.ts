// Reads an entry by its place, so that only one process needs an archive's directory.

import { createReadStream } from 'node:fs';
import { PassThrough, pipeline, Readable } from 'node:stream';
import { constants, createInflateRaw, inflateRawSync } from 'node:zlib';
import { readRange } from './read-range';

export interface Slice {
  file: string;
  start: number;
  length: number;
  /** Set for an entry of a zip archive, whose `start` is that of its own header. */
  zipMethod?: number;
}

export const ZIP_METHOD = { stored: 0, deflate: 8, deflate64: 9 };
const LOCAL_HEADER = { length: 30, signature: 0x04034b50, nameLength: 26, extraLength: 28 };
/** Packed bytes that are sure to unpack to a file's header. */
const PACKED_HEAD = 4096;

function dataStart({ file, start, zipMethod }: Slice): number {
  if (zipMethod === undefined) return start;
  const header = readRange(file, start, LOCAL_HEADER.length);
  if (header.length < LOCAL_HEADER.length || header.readUInt32LE() !== LOCAL_HEADER.signature)
    throw new Error('the archive is damaged at this entry');
  return (
    start +
    header.length +
    header.readUInt16LE(LOCAL_HEADER.nameLength) +
    header.readUInt16LE(LOCAL_HEADER.extraLength)
  );
}

/** Where the entry's own bytes are, unless it is packed. */
export const placeOfUnpacked = (slice: Slice): Pick<Slice, 'file' | 'start'> | null =>
  (slice.zipMethod ?? ZIP_METHOD.stored) === ZIP_METHOD.stored
    ? { file: slice.file, start: dataStart(slice) }
    : null;

export async function streamSlice(slice: Slice): Promise<AsyncIterable<Buffer>> {
  if (slice.zipMethod === ZIP_METHOD.deflate64)
    return (await import('./deflate64')).streamDeflate64(slice.file, slice.start);
  if (slice.length === 0) return Readable.from([]);
  const start = dataStart(slice);
  const packed = createReadStream(slice.file, { start, end: start + slice.length - 1 });
  // The reader of the last stream is given any failure.
  return pipeline(
    packed,
    slice.zipMethod === ZIP_METHOD.deflate ? createInflateRaw() : new PassThrough(),
    () => {},
  );
}

/** At least `bytes` of the entry, or all of it if it is shorter. */
async function collect(slice: Slice, bytes: number): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let held = 0;
  for await (const piece of await streamSlice(slice)) {
    pieces.push(piece);
    held += piece.length;
    if (held >= bytes) break;
  }
  return Buffer.concat(pieces);
}

/** The entry's first few thousand bytes. */
export async function readSliceHead(slice: Slice): Promise<Buffer> {
  if (slice.zipMethod === ZIP_METHOD.deflate64) return collect(slice, PACKED_HEAD);
  const packed = readRange(slice.file, dataStart(slice), Math.min(slice.length, PACKED_HEAD));
  return slice.zipMethod === ZIP_METHOD.deflate
    ? inflateRawSync(packed, { finishFlush: constants.Z_SYNC_FLUSH })
    : packed;
}

/** An entry that outgrows the `bytes` stated for it fails as it is read. */
export async function readSlice(slice: Slice, bytes: number): Promise<Buffer> {
  const outgrown = (): Error => new Error('the archive is damaged: this entry is larger than it says');
  if (slice.zipMethod === ZIP_METHOD.deflate64) {
    const unpacked = await collect(slice, bytes + 1);
    if (unpacked.length > bytes) throw outgrown();
    return unpacked;
  }
  // Deflate adds a few bytes to what it cannot shrink, and never doubles it.
  const packed = readRange(slice.file, dataStart(slice), Math.min(slice.length, 2 * bytes + PACKED_HEAD));
  if (slice.zipMethod !== ZIP_METHOD.deflate || packed.length === 0) return packed;
  try {
    return inflateRawSync(packed, { maxOutputLength: bytes + 1 });
  } catch (error) {
    throw error instanceof RangeError ? outgrown() : error;
  }
}
