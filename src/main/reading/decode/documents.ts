import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { causeOf } from '../../../api/errors';
import { LIMITS } from '../../../api/limits';
import { readRange } from '../containers/read-range';
import { placeOfUnpacked, readSlice, readSliceHead, type Slice } from '../containers/slices';
import type { Levels } from '../levels';
import type { Document } from '../readers/document';
import { unpackStack } from '../readers/gzipped-stack';
import { gzippedLength, PACKED_HEAD_BYTES, readsInPlace } from '../readers/numeric-array';
import { readerFor, sniff, videoKindOf } from '../readers/sniff';
import { checksumOf, checksumOfPieces } from '../stamps';
import type { Demuxer } from '../video/demuxers';

export interface FileRef {
  file: string;
  /** Its name within an archive, or ''. */
  entry: string;
  bytes: number;
  stamp: string;
}

export interface PageRef extends FileRef {
  /** Left out to ask for the whole file, which answers with a page count if it has pages. */
  page?: number;
  /** Where an entry's bytes are. */
  slice?: Slice;
  /** For a video in an archive, the temporary file that ffmpeg reads. */
  unpacked?: string;
}

/** A file over this size is known by its head, so that a video is never in memory. */
const LARGE_BYTES = 4e6;

let lastPaged: { key: string; document: Document } | undefined;

/** Left to the garbage collector, each photo's bytes would bring on a full collection and take fresh pages. */
function free({ buffer, length }: Buffer): void {
  if (buffer.byteLength === length) (buffer as { transfer?(length: number): unknown }).transfer?.(0);
}

async function readVideo({ file, slice, unpacked }: PageRef, demuxer: Demuxer): Promise<Document> {
  if (slice && !unpacked)
    throw new Error('it is a video that is not named as one; unpack it, and import the folder');
  return (await import('../video/open-video')).openVideo({ file: unpacked ?? file, demuxer });
}

async function readDocument(ref: PageRef, levels: Levels): Promise<Document> {
  const { file, slice, bytes: length } = ref;
  const head =
    length > LARGE_BYTES && (slice ? await readSliceHead(slice) : readRange(file, 0, PACKED_HEAD_BYTES));
  const whole = (): Promise<Buffer> | Buffer => (slice ? readSlice(slice, length) : readFileSync(file));
  const start = head || (await whole());
  const demuxer = videoKindOf(start, ref.entry || file);
  if (demuxer) return readVideo(ref, demuxer);
  if (head) sniff(head);
  if (length > LIMITS.fileBytes)
    throw new Error(`it is larger than the limit of ${LIMITS.fileBytes / 1e9} GB`);
  // Every decoder opens a stack, and each would otherwise hold all of it.
  const place = head && readsInPlace(head) && (slice ? placeOfUnpacked(slice) : { file, start: 0 });
  if (place) {
    const read = (start: number, most: number): Buffer =>
      readRange(place.file, place.start + start, Math.min(most, length - start));
    return (await import('../readers/stacks')).openStack({ length, read }, levels);
  }
  const unpackedLength = gzippedLength(start);
  if (unpackedLength > LARGE_BYTES) {
    lastPaged = undefined;
    return (await import('../readers/stacks')).openStack(
      await unpackStack(file, slice, unpackedLength),
      levels,
    );
  }
  const bytes = head ? await whole() : start;
  const checksum = slice ? undefined : checksumOf(bytes);
  const document = await (await readerFor(bytes))(bytes, levels);
  if (slice || document.pages > 0) return document;
  return { ...document, checksum, ...(document.copiesSamples && { close: () => free(bytes) }) };
}

const hashed = Buffer.allocUnsafe(2 ** 20);

/** Each piece is good until the next is asked for. */
function* piecesOf(file: string): Generator<Buffer> {
  const descriptor = openSync(file, 'r');
  try {
    for (let length = readSync(descriptor, hashed); length > 0; length = readSync(descriptor, hashed))
      yield hashed.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}

/** Null for a file that cannot be read. */
export function checksumOfFile(file: string): string | null {
  try {
    return checksumOfPieces(piecesOf(file));
  } catch {
    return null;
  }
}

/** The last file with pages stays open, for its next page. */
export async function openDocument(ref: PageRef, levels: Levels): Promise<Document> {
  const key = `${ref.file} ${ref.entry} ${ref.stamp} ${ref.unpacked} ${levels.arrays}`;
  if (lastPaged?.key === key) return lastPaged.document;
  const document = await readDocument(ref, levels);
  if (document.pages > 0) lastPaged = { key, document };
  return document;
}

/** Why a file could not be read, as a clause. Ours are worded already, and a library's are not. */
export function reasonFor(error: unknown): string {
  const cause = causeOf(error);
  if (/^(it|its|the|permission|part) /.test(cause)) return cause;
  if (
    /premature end|unexpected e(nd|of)|end of stream|out of range|outside (the|of) (buffer )?bounds|read error|truncated/i.test(
      cause,
    )
  )
    return 'the file is cut short or damaged';
  // A slip inside a decoder says nothing that a user could act on.
  return error instanceof TypeError || error instanceof RangeError
    ? 'the file is damaged'
    : `the file is damaged (${cause.replace(/:\s*$/, '')})`;
}
