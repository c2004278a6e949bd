import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { causeOf } from '../../../api/errors';
import { LIMITS } from '../../../api/limits';
import { mapInOrder } from '../../workers/in-order';
import { type Archive, openArchive } from '../containers/zip';
import type { Levels } from '../levels';
import type { Document, NeedsLevels, Picture, Raster } from '../readers/document';
import { decodeWithoutSharp } from '../readers/other-formats';
import { fromRaw, rasterOf } from '../readers/samples';
import { openWithSharp, sharpDocument } from '../readers/sharp-formats';
import { sniff } from '../readers/sniff';
import { stackDocument } from '../readers/stacks';
import { picturesOf } from './pictures';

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

async function readBytes({ file, entry, bytes }: FileRef): Promise<Buffer> {
  // A video should be turned away before it is in memory.
  if (!entry && bytes > LARGE_BYTES) sniff(readHead(file));
  if (bytes > LIMITS.fileBytes) throw new Error(`it is larger than the limit of ${LIMITS.fileBytes / 1e9} GB`);
  if (!entry) return readFileSync(file);
  if (lastArchive?.file !== file) {
    const archive = await openArchive(file);
    lastArchive?.archive.close();
    lastArchive = { file, archive };
  }
  const found = lastArchive.archive.entries.get(entry);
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

async function decodePage(ref: PageRef, levels: Levels): Promise<Decoded | Raster> {
  try {
    const document = await openDocument(ref);
    if (ref.page === undefined && document.pages > 0) return { pages: document.pages, pageValues: ref.bytes / document.pages };
    return await document.decode(ref.page ?? 0, levels);
  } catch (error) {
    return { reason: reasonFor(error) };
  }
}

const HELD_SAMPLES = 2e6;

export async function decodePages(refs: PageRef[], levels: Levels): Promise<Decoded[]> {
  const results: Decoded[] = [];
  const held = new Map<number, Raster>();
  let heldSamples = 0;
  async function copyHeld(): Promise<void> {
    const pictures = await picturesOf([...held.values()]);
    for (const [i, place] of [...held.keys()].entries()) results[place] = pictures[i];
    held.clear();
    heldSamples = 0;
  }

  // With a few files queued, sharp's thread never waits for this one.
  const atOnce = refs.every(({ entry, page }) => !entry && page === undefined) ? 3 : 1;
  let place = 0;
  for await (const result of mapInOrder(refs, atOnce, (ref) => decodePage(ref, levels))) {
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
