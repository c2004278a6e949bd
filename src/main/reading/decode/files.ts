import { bytesOf, digestOf } from '../../formats/bytes';
import { fitsInCopy, type Pixels } from '../../formats/working-copy';
import { mapInOrder } from '../../workers/in-order';
import type { Levels } from '../levels';
import type { Document, Reduction, Size } from '../readers/document';
import { COPY_REDUCTION, fromRaw, reduce } from '../readers/samples';
import type { Demuxer } from '../video/demuxers';
import { openDocument, type PageRef, reasonFor } from './documents';
import { type Picture, picturesOf } from './pictures';
import { type NeedsLevels, type Raster, rasterOf } from './raster';
import { viewOf } from './render';

/** A file with pages, before any is read. */
export interface Stack {
  pages: number;
  pageValues: number;
  matrix?: Size;
}

export type Decoded = Picture | NeedsLevels | Stack | { demuxer: Demuxer } | { reason: string };

export async function finalPixels(
  document: Document,
  { page = 0 }: PageRef,
  levels: Levels,
  reduction: Reduction,
): Promise<Pixels & { isArea?: boolean }> {
  if (document.matrix || page >= Math.max(1, document.pages))
    throw new Error('it has changed since it was imported');
  const samples = await document.decode(page, { bands: levels.bands, reduction });
  return { ...(rasterOf(samples, { ...levels, final: true }) as Raster).pixels, isArea: samples.isArea };
}

async function decodePage(
  ref: PageRef,
  levels: Levels,
  view?: Size,
): Promise<Decoded | (Raster & Pick<Picture, 'view'>)> {
  let document: Document | undefined;
  try {
    document = await openDocument(ref, levels);
    const { pages, matrix, demuxer, capture, checksum } = document;
    if (ref.page === undefined && demuxer) return { demuxer };
    if (ref.page === undefined && pages > 0) return { pages, pageValues: ref.bytes / pages, matrix };
    if ((ref.page ?? 0) >= Math.max(1, pages)) throw new Error('it has changed since it was imported');
    const samples = await document.decode(ref.page ?? 0, { bands: levels.bands, reduction: COPY_REDUCTION });
    if (matrix) {
      const copy = { ...matrix, encoding: 'float64', channels: 1, data: bytesOf(samples.data) } as const;
      return { copy, width: matrix.cols, height: matrix.rows, bands: 1 };
    }
    const decoded = rasterOf(samples, levels);
    if ('seen' in decoded) return decoded;
    const raster = {
      ...decoded,
      capture,
      checksum,
      guesses: document.guesses?.concat(decoded.guesses ?? []) ?? decoded.guesses,
    };
    if (!view) return raster;
    // A small image's view must be the one that its lossless copy gives, and a reader that has not reduced never will.
    const isWhole = fitsInCopy(raster.height, raster.width) || !fitsInCopy(samples.rows, samples.cols);
    const pixels = isWhole
      ? raster.pixels
      : await finalPixels(document, ref, levels, { ...view, fit: 'fill' });
    return { ...raster, view: await viewOf(pixels, view) };
  } catch (error) {
    return { reason: reasonFor(error) };
  } finally {
    document?.close?.();
  }
}

/** Images are shrunk together, once this many samples are waiting. */
const HELD_SAMPLES = 2e6;
/** With a few files queued, sharp's thread never waits for this one. */
const QUEUED_FILES = 3;

export async function decodePages(refs: PageRef[], levels: Levels, view?: Size): Promise<Decoded[]> {
  const results: Decoded[] = [];
  const held = new Map<number, Raster>();
  let heldSamples = 0;
  async function copyHeld(): Promise<void> {
    const pictures = await picturesOf([...held.values()]);
    for (const [i, place] of [...held.keys()].entries()) results[place] = pictures[i];
    held.clear();
    heldSamples = 0;
  }

  const atOnce = refs.every(({ page }) => page === undefined) ? QUEUED_FILES : 1;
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

/** The view of an imported page. With a `digest`, the file is in doubt, and must still give that working copy. */
export async function viewOfSource(
  ref: PageRef,
  levels: Levels,
  size: Size,
  digest?: string,
): Promise<Uint8Array | null> {
  if (digest !== undefined) {
    const [again] = await decodePages([ref], levels, size);
    return 'copy' in again && digestOf(again.copy.data) === digest ? (again.view ?? null) : null;
  }
  try {
    return await viewOf(
      await finalPixels(await openDocument(ref, levels), ref, levels, { ...size, fit: 'fill' }),
      size,
    );
  } catch {
    return null;
  }
}

export interface Encoding {
  format: 'webp' | 'png';
  /** The longest that either side may be. */
  side: number;
}

/** The page as an image file, with the project's range and bands. */
export async function encodePage(
  ref: PageRef,
  levels: Levels,
  { format, side }: Encoding,
): Promise<Uint8Array | null> {
  try {
    const reduction: Reduction = { rows: side, cols: side, fit: 'inside' };
    const pixels = await finalPixels(await openDocument(ref, levels), ref, levels, reduction);
    const image = reduce(fromRaw(pixels), reduction).toColourspace(pixels.channels === 1 ? 'b-w' : 'srgb');
    return await (format === 'webp' ? image.webp({ quality: 92, effort: 0 }) : image.png()).toBuffer();
  } catch {
    return null;
  }
}
