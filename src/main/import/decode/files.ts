import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { causeOf } from '../../../api/errors';
import { LIMITS } from '../../../api/limits';
import { digestOf } from '../../store/items';
import { fitsInCopy } from '../../store/working-copy';
import { mapInOrder } from '../../workers/in-order';
import { type Archive, openArchive } from '../containers/zip';
import type { Levels } from '../levels';
import type { Document, NeedsLevels, Picture, Raster, Size } from '../readers/document';
import { decodeWithoutSharp } from '../readers/other-formats';
import { fromRaw, rasterOf } from '../readers/samples';
import { openWithSharp, sharpDocument } from '../readers/sharp-formats';
import { sniff } from '../readers/sniff';
import { stackDocument } from '../readers/stacks';
import { bytesInStamp, entryStamp, fileStamp } from '../stamps';
import { picturesOf } from './pictures';
import { viewOf } from './render';

export interface FileRef {
  file: string;
  entry: string;
  bytes: number;
  stamp: string;
}

export interface PageRef extends FileRef {
  /** Left out to ask for the whole file, which answers with a page count if it has pages. */
  page?: number;
}

export type Decoded = Picture | NeedsLevels | { pages: number; pageValues: number } | { reason: string };

const LARGE_BYTES = 4e6;
let lastArchive: { file: string; archive: Archive } | undefined;
let lastPaged: { key: string; document: Document } | undefined;

function readHead(file: string): Buffer {
  const handle = openSync(file, 'r');
  const head = Buffer.alloc(64);
  try {
    return head.subarray(0, readSync(handle, head));
  } finally {
    closeSync(handle);
  }
}

async function archiveAt(file: string): Promise<Archive> {
  if (lastArchive?.file !== file) {
    const archive = await openArchive(file);
    lastArchive?.archive.close();
    lastArchive = { file, archive };
  }
  return lastArchive.archive;
}

async function readBytes({ file, entry, bytes }: FileRef): Promise<Buffer> {
  // A video should be turned away before it is in memory.
  if (!entry && bytes > LARGE_BYTES) sniff(readHead(file));
  if (bytes > LIMITS.fileBytes) throw new Error(`it is larger than the limit of ${LIMITS.fileBytes / 1e9} GB`);
  if (!entry) return readFileSync(file);
  const found = (await archiveAt(file)).entries.get(entry);
  if (!found) throw new Error('it is no longer in the archive');
  return found.read();
}

async function openDocument(ref: FileRef): Promise<Document> {
  const key = `${ref.file} ${ref.entry} ${ref.stamp}`;
  if (lastPaged?.key === key) return lastPaged.document;
  const bytes = await readBytes(ref);
  const format = sniff(bytes);
  const samples = await decodeWithoutSharp(bytes, format);
  if (samples) return { pages: 0, decode: async (_page, levels) => rasterOf(samples, samples.cols, samples.rows, levels) };
  const document = format === 'array' ? stackDocument(bytes) : await sharpDocument(bytes, format);
  if (document.pages > 0) lastPaged = { key, document };
  return document;
}

function reasonFor(error: unknown): string {
  const cause = causeOf(error);
  if (/premature end|unexpected end|end of stream|out of range|read error|truncated/i.test(cause))
    return 'the file is cut short or damaged';
  return /^(it|its|the|permission|part) /.test(cause) ? cause : `the file is damaged (${cause.replace(/:\s*$/, '')})`;
}

async function viewOfPage(
  document: Document,
  { page = 0 }: PageRef,
  levels: Levels,
  size: Size,
): Promise<Uint8Array | undefined> {
  const decoded = await document.decode(page, { ...levels, final: true }, size);
  return 'pixels' in decoded ? viewOf(decoded.pixels, size) : undefined;
}

async function decodePage(ref: PageRef, levels: Levels, view?: Size): Promise<Decoded | Raster> {
  try {
    const document = await openDocument(ref);
    if (ref.page === undefined && document.pages > 0) return { pages: document.pages, pageValues: ref.bytes / document.pages };
    const decoded = await document.decode(ref.page ?? 0, levels);
    if (!view || !('pixels' in decoded)) return decoded;
    // A small image's working copy is lossless, and its view must be the one that the copy gives.
    if (fitsInCopy(decoded.height, decoded.width)) return { ...decoded, view: await viewOf(decoded.pixels, view) };
    return { ...decoded, view: await viewOfPage(document, ref, levels, view) };
  } catch (error) {
    return { reason: reasonFor(error) };
  }
}

const HELD_SAMPLES = 2e6;

export async function decodePages(refs: PageRef[], levels: Levels, view?: Size): Promise<Decoded[]> {
  const results: Decoded[] = [];
  const held = new Map<number, Raster>();
  let heldSamples = 0;
  async function copyHeld(): Promise<void> {
    const pictures = await picturesOf([...held.values()]);
    for (const [i, place] of [...held.keys()].entries())
      results[place] = { ...pictures[i], ...(view && { view: held.get(place)?.view }) };
    held.clear();
    heldSamples = 0;
  }

  // With a few files queued, sharp's thread never waits for this one.
  const atOnce = refs.every(({ entry, page }) => !entry && page === undefined) ? 3 : 1;
  let place = 0;
  for await (const result of mapInOrder(refs, atOnce, (ref) => decodePage(ref, levels, view))) {
    if ('pixels' in result) {
      held.set(place, result);
      heldSamples += result.pixels.data.length;
    } else results[place] = result;
    place++;
    if (heldSamples > HELD_SAMPLES) await copyHeld();
  }
  await copyHeld();
  return results;
}

async function stampNow({ file, entry }: FileRef): Promise<string | undefined> {
  if (!entry) return fileStamp(statSync(file));
  const found = (await archiveAt(file)).entries.get(entry);
  return found && entryStamp(found);
}

/** The view of an imported page whose working copy has this digest. Null unless the file still holds that image. */
export async function viewOfSource(ref: PageRef, digest: string, levels: Levels, size: Size): Promise<Uint8Array | null> {
  try {
    const stamp = await stampNow(ref);
    if (stamp === ref.stamp) return (await viewOfPage(await openDocument(ref), ref, levels, size)) ?? null;
    // Copying a file changes its time and nothing else.
    if (stamp === undefined || bytesInStamp(stamp) !== ref.bytes) return null;
    const [again] = await decodePages([{ ...ref, stamp }], levels, size);
    return 'copy' in again && digestOf(again.copy.data) === digest ? (again.view ?? null) : null;
  } catch {
    return null;
  }
}

const VIEW_SIDE = 2048;

/** The original, at a size and in a format that the window can show. Null where only the working copy is right. */
export async function viewOriginal(ref: PageRef): Promise<Uint8Array | null> {
  const bytes = await readBytes(ref);
  const format = sniff(bytes);
  if (format === 'array') return null;
  const samples = await decodeWithoutSharp(bytes, format);
  const image = samples ? fromRaw(samples) : openWithSharp(bytes, ref.page);
  const { depth, width, height } = await image.metadata();
  if (width * height > LIMITS.pixelsPerImage) return null;
  const view = image.resize(VIEW_SIDE, VIEW_SIDE, { fit: 'inside', withoutEnlargement: true });
  return (depth === 'uchar' ? view : view.normalise({ lower: 0, upper: 100 })).webp({ quality: 92, effort: 0 }).toBuffer();
}

/** Lets go of open archives and cached stacks. */
export function forgetFiles(): void {
  lastArchive?.archive.close();
  lastArchive = undefined;
  lastPaged = undefined;
}
