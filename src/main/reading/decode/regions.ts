// What a decode process does for regions: it finds objects, cuts regions out, and draws them.

import { range } from '../../../model/numeric/arrays';
import { type FinderSettings, findObjects } from '../../../model/regions/objects';
import {
  type Box,
  boxAround,
  cornersOf,
  type Extent,
  encloses,
  type Outline,
} from '../../../model/regions/outlines';
import {
  fitsInCopy,
  losslessCopy,
  type Pixels,
  REGION_COPY_SIDE,
  type WorkingCopy,
} from '../../formats/working-copy';
import type { Levels } from '../levels';
import type { Document } from '../readers/document';
import { fromRaw, reduce } from '../readers/samples';
import { encodeJpeg } from '../readers/small-jpeg';
import { openDocument, type PageRef } from './documents';
import { finalPixels } from './files';
import { viewOf } from './render';
import { resizeAll } from './resize';
import { traceObject } from './tracing';

export interface OpenPicture {
  ref: PageRef;
  levels: Levels;
  extent: Extent;
}

/** The side at which objects are looked for. */
const FINDING_SIDE = 768;
const PIXELS_AT_ONCE = 40e6;
/** In grey levels, from the darkest hundredth of a tile to the lightest. */
const BLANK_RANGE = 12;

const sizeWithin = ({ width, height }: Extent, side: number): { rows: number; cols: number } => {
  const factor = Math.min(1, side / Math.max(width, height));
  return { rows: Math.max(1, Math.round(factor * height)), cols: Math.max(1, Math.round(factor * width)) };
};

export async function findInPicture({
  ref,
  levels,
  extent,
  settings,
}: OpenPicture & { settings: FinderSettings }): Promise<{ outlines: Outline[]; isBusy: boolean }> {
  const size = sizeWithin(extent, FINDING_SIDE);
  const pixels = await finalPixels(await openDocument(ref, levels), ref, levels, { ...size, fit: 'fill' });
  const { outlines, isBusy } = findObjects(size, await viewOf(pixels, size), settings);
  const across = extent.width / size.cols;
  const down = extent.height / size.rows;
  return { outlines: outlines.map((outline) => outline.map(([x, y]) => [x * across, y * down])), isBusy };
}

/** The pixels of `frame`, from those of `area`. Past the picture's edge, the edge is repeated. */
function cutOut({ rows, cols, channels, data }: Pixels, area: Box, frame: Box): Pixels {
  const scale = cols / area.w;
  const left = Math.round((frame.x - area.x) * scale);
  const top = Math.round((frame.y - area.y) * scale);
  const size = {
    rows: Math.max(1, Math.round(frame.h * scale)),
    cols: Math.max(1, Math.round(frame.w * scale)),
  };
  const out = new Uint8Array(size.rows * size.cols * channels);
  for (let y = 0, to = 0; y < size.rows; y++) {
    const row = Math.min(rows - 1, Math.max(0, top + y)) * cols;
    for (let x = 0; x < size.cols; x++) {
      const from = (row + Math.min(cols - 1, Math.max(0, left + x))) * channels;
      for (let c = 0; c < channels; c++) out[to++] = data[from + c];
    }
  }
  return { ...size, channels, data: out };
}

/** Each frame at no more than `side`. As much of the picture as they cover is decoded at once, if it fits. */
async function* framePixels(
  picture: OpenPicture,
  document: Document,
  frames: Box[],
  side: number,
): AsyncGenerator<Pixels> {
  const { ref, levels, extent } = picture;
  const area = boxAround(frames.flatMap(cornersOf), extent);
  const isLarge = area.w * area.h > PIXELS_AT_ONCE;
  if (isLarge && frames.length > 1) {
    for (const half of [frames.slice(0, frames.length >> 1), frames.slice(frames.length >> 1)])
      yield* framePixels(picture, document, half, side);
    return;
  }
  const wanted = isLarge ? { rows: side, cols: side } : { rows: extent.height, cols: extent.width };
  const pixels = await finalPixels(document, ref, levels, { ...wanted, fit: 'inside', area });
  const covered = pixels.isArea ? area : { x: 0, y: 0, w: extent.width, h: extent.height };
  for (const frame of frames)
    yield (
      await resizeAll([cutOut(pixels, covered, frame)], ({ rows, cols }) =>
        sizeWithin({ width: cols, height: rows }, side),
      )
    )[0];
}

const TRACING_SIDE = 384;

/** The outline of the object in a box, if it stands out. As much again on each side shows what the background is. */
export async function traceInBox({ box, ...picture }: OpenPicture & { box: Box }): Promise<Outline | null> {
  const around = { x: box.x - box.w, y: box.y - box.h, w: 3 * box.w, h: 3 * box.h };
  const frame = boxAround(cornersOf(around), picture.extent);
  const document = await openDocument(picture.ref, picture.levels);
  const pixels: Pixels = (await framePixels(picture, document, [frame], TRACING_SIDE).next()).value;
  const size = { rows: pixels.rows, cols: pixels.cols };
  const across = frame.w / size.cols;
  const down = frame.h / size.rows;
  const outline = traceObject(size, await viewOf(pixels, size), {
    x: (box.x - frame.x) / across,
    y: (box.y - frame.y) / down,
    w: box.w / across,
    h: box.h / down,
  });
  return outline?.map(([x, y]) => [frame.x + x * across, frame.y + y * down]) ?? null;
}

const COLOUR_SAMPLES = 12;

function colourWithin({ rows, cols, channels, data }: Pixels, frame: Box, outline: Outline): string {
  const box = boxAround(outline, { width: Number.POSITIVE_INFINITY, height: Number.POSITIVE_INFINITY });
  const along = range(COLOUR_SAMPLES).map((step) => (step + 0.5) / COLOUR_SAMPLES);
  const grid: Outline = along.flatMap((down) =>
    along.map((across): [number, number] => [box.x + across * box.w, box.y + down * box.h]),
  );
  const inside = grid.filter((point) => encloses(outline, point));
  const places = (inside.length > 0 ? inside : grid).map(
    ([x, y]) =>
      Math.floor(((y - frame.y) * rows) / frame.h) * cols + Math.floor(((x - frame.x) * cols) / frame.w),
  );
  const means = range(3).map(
    (c) =>
      places.reduce((total, at) => total + (data[at * channels + (c % channels)] ?? 0), 0) / places.length,
  );
  return `#${Buffer.from(means.map(Math.round)).toString('hex')}`;
}

function isBlank({ channels, data }: Pixels): boolean {
  return range(channels).every((c) => {
    const levels = new Uint8Array(data.length / channels).map((_, at) => data[at * channels + c]).sort();
    const tail = Math.floor(levels.length / 100);
    return levels[levels.length - 1 - tail] - levels[tail] < BLANK_RANGE;
  });
}

export interface Crop {
  copy: WorkingCopy;
  /** The mean inside its outline, as #rrggbb. */
  colour?: string;
}

/** Null for a blank one, where those are to be left out. */
export async function cropRegions({
  wanted,
  skipsBlank,
  ...picture
}: OpenPicture & { wanted: { frame: Box; outline: Outline | null }[]; skipsBlank: boolean }): Promise<
  (Crop | null)[]
> {
  const crops: (Crop | null)[] = [];
  const frames = wanted.map(({ frame }) => frame);
  for await (const pixels of framePixels(
    picture,
    await openDocument(picture.ref, picture.levels),
    frames,
    REGION_COPY_SIDE,
  )) {
    const { frame, outline } = wanted[crops.length];
    const { rows, cols, channels } = pixels;
    const copyOf = async (): Promise<WorkingCopy> =>
      fitsInCopy(rows, cols)
        ? losslessCopy(pixels)
        : { rows, cols, channels, encoding: 'jpeg', data: await encodeJpeg(pixels) };
    crops.push(
      skipsBlank && isBlank(pixels)
        ? null
        : { copy: await copyOf(), colour: outline ? colourWithin(pixels, frame, outline) : undefined },
    );
  }
  return crops;
}

/** Each frame as a PNG file. */
export async function encodeFrames({
  frames,
  side,
  ...picture
}: OpenPicture & { frames: Box[]; side: number }): Promise<Uint8Array[]> {
  const files: Uint8Array[] = [];
  for await (const pixels of framePixels(
    picture,
    await openDocument(picture.ref, picture.levels),
    frames,
    side,
  ))
    files.push(await fromRaw(pixels).png().toBuffer());
  return files;
}

/** A JPEG of the picture, under some SVG shapes that are in its own pixels. */
export async function drawOver({
  ref,
  levels,
  extent,
  shapes,
  side,
}: OpenPicture & { shapes: string; side: number }): Promise<Uint8Array> {
  const size = { ...sizeWithin(extent, side), fit: 'fill' } as const;
  const pixels = await finalPixels(await openDocument(ref, levels), ref, levels, size);
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${size.cols}" height="${size.rows}" viewBox="0 0 ${extent.width} ${extent.height}" preserveAspectRatio="none">${shapes}</svg>`;
  return reduce(fromRaw(pixels), size)
    .toColourspace('srgb')
    .composite([{ input: Buffer.from(svg), unlimited: true }])
    .jpeg({ quality: 90 })
    .toBuffer();
}
