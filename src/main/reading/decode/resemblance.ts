import { bestBy, concatenated, mean, range } from '../../../model/numeric/arrays';
import type { Pixels, WorkingCopy } from '../../formats/working-copy';
import type { Size } from '../readers/document';
import { pixelsOf } from './render';

export interface EditQuestion {
  before: WorkingCopy;
  after: WorkingCopy;
  /** Other pictures from the same place in the collection. */
  neighbours: WorkingCopy[];
}

/** Pictures are compared on a grid of at most this many cells a side, which averages compression away. */
const GRID_SIDE = 32;
/** The curve from old tones to new ones has at most this many straight pieces, each with at least this share of the pixels. */
const TONE_PIECES = { most: 16, share: 1 / 24 };
/** Grey levels. They stand in for the contrast of a flat picture, whose tone is all that tells it from another. */
const LEAST_CONTRAST = 6;
/** As a share of the picture's contrast, what an edit may leave unexplained in its worst cell. Among look-alikes it is less. */
const MOST_UNEXPLAINED = { alone: 0.5, amongAlike: 0.3 };
/** A worst cell that is past `least`, and so many times the typical one, is a thing that has moved and not a flaw of the edit. */
const LOCAL_CHANGE = { least: 0.18, times: 9 };
/** An edit is this many times closer to its own picture than to a neighbour, or the two cannot be told apart. */
const LEAST_LEAD = 2;
const LEAST_CORRELATION = 0.8;

interface Plane extends Size {
  values: Float32Array;
}

/** The means of equal parts of an axis. A sample on a border is shared. */
function averageAlong(
  values: Float32Array,
  outer: number,
  from: number,
  to: number,
  inner: number,
): Float32Array {
  if (from === to) return values;
  const out = new Float32Array(outer * to * inner);
  const span = from / to;
  for (let cell = 0; cell < to; cell++)
    for (let at = Math.floor(cell * span); at < Math.min(from, (cell + 1) * span); at++) {
      const weight = (Math.min(at + 1, (cell + 1) * span) - Math.max(at, cell * span)) / span;
      for (let o = 0; o < outer; o++)
        for (let i = 0; i < inner; i++)
          out[(o * to + cell) * inner + i] += weight * values[(o * from + at) * inner + i];
    }
  return out;
}

const shrunk = (plane: Plane, { rows, cols }: Size): Float32Array =>
  averageAlong(averageAlong(plane.values, 1, plane.rows, rows, plane.cols), rows, plane.cols, cols, 1);

function channelsOf({ rows, cols, channels, data }: Pixels, size: Size): Float32Array[] {
  return range(channels).map((channel) => {
    const values = new Float32Array(rows * cols);
    for (let at = 0; at < values.length; at++) values[at] = data[at * channels + channel];
    return shrunk({ rows, cols, values }, size);
  });
}

const toneOf = (channels: Float32Array[]): Float32Array =>
  channels.length === 1
    ? channels[0]
    : channels[0].map((red, at) => 0.3 * red + 0.59 * channels[1][at] + 0.11 * channels[2][at]);

function meanProduct(a: Float32Array, b: Float32Array): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at];
  return total / a.length;
}

const magnitude = (values: Float32Array): number => Math.sqrt(meanProduct(values, values));
const cosine = (a: Float32Array, b: Float32Array): number =>
  meanProduct(a, b) / (magnitude(a) * magnitude(b));

function centred(values: Float32Array): Float32Array {
  const centre = mean(values);
  return values.map((value) => value - centre);
}

/** What is left of `after` by the best curve through `before`. A piece with few pixels would explain anything. */
function toneResiduals(before: Float32Array, after: Float32Array): Float32Array {
  const counts = new Int32Array(256);
  for (const value of before) counts[Math.floor(value)]++;
  const fewest = Math.max(16, TONE_PIECES.share * before.length);
  const width = 256 / TONE_PIECES.most;
  const pieceOf = new Int32Array(256);
  for (let level = 0, piece = 0, start = 0, held = 0, left = before.length; level < 256; level++) {
    if (level - start >= width && held >= fewest && left >= fewest) {
      piece = piece + 1;
      start = level;
      held = 0;
    }
    pieceOf[level] = piece;
    held += counts[level];
    left -= counts[level];
  }
  const [n, x, y, xx, xy] = range(5).map(() => new Float64Array(TONE_PIECES.most));
  for (let at = 0; at < before.length; at++) {
    const piece = pieceOf[Math.floor(before[at])];
    n[piece]++;
    x[piece] += before[at];
    y[piece] += after[at];
    xx[piece] += before[at] * before[at];
    xy[piece] += before[at] * after[at];
  }
  const slopes = n.map((count, i) =>
    Math.max(0, (count * xy[i] - x[i] * y[i]) / (count * xx[i] - x[i] * x[i] + 1e-3)),
  );
  return after.map((value, at) => {
    const i = pieceOf[Math.floor(before[at])];
    return value - y[i] / n[i] - slopes[i] * (before[at] - x[i] / n[i]);
  });
}

/** How far each cell's red and blue are from its tone. */
function huesOf(cells: Float32Array[]): Float32Array {
  const tone = toneOf(cells);
  return concatenated(
    Float32Array,
    [0, cells.length - 1].map((channel) => cells[channel].map((value, at) => value - tone[at])),
  );
}

/** The same shapes in other colours are another picture. Colour may fade or go, but not appear. */
function haveOtherHues(before: Float32Array[], after: Float32Array[]): boolean {
  const a = huesOf(before);
  const b = huesOf(after);
  const isColourful = Math.min(magnitude(a), magnitude(b)) > LEAST_CONTRAST;
  return (
    (isColourful && cosine(a, b) < LEAST_CORRELATION) || magnitude(b) > 4 * magnitude(a) + LEAST_CONTRAST
  );
}

/** How much of `after` no edit of `before` explains, as a share of its contrast: in the worst cell, and on average. */
function unexplained(before: Pixels, after: Pixels): { worst: number; typical: number } {
  const unlike = { worst: Infinity, typical: Infinity };
  const size = { rows: Math.min(before.rows, after.rows), cols: Math.min(before.cols, after.cols) };
  const stretch = Math.abs(Math.log((before.rows * after.cols) / (before.cols * after.rows)));
  if (stretch > 0.02 + 1 / size.rows + 1 / size.cols) return unlike;
  // Compression, and two ways of resizing, leave only cells of a few pixels alone.
  const scale = Math.min(GRID_SIDE / Math.max(size.rows, size.cols), 0.5);
  const grid = { rows: Math.ceil(scale * size.rows), cols: Math.ceil(scale * size.cols) };
  const onGrid = (values: Float32Array): Float32Array => shrunk({ ...size, values }, grid);
  const a = channelsOf(before, size);
  const b = channelsOf(after, size);
  const cellsA = a.map(onGrid);
  const cellsB = b.map(onGrid);
  const x = centred(toneOf(cellsA));
  const y = centred(toneOf(cellsB));
  const isFlat = Math.min(magnitude(x), magnitude(y)) < LEAST_CONTRAST / 2;
  if ((!isFlat && cosine(x, y) < LEAST_CORRELATION) || haveOtherHues(cellsA, cellsB)) return unlike;

  const toneA = toneOf(a);
  const toneB = toneOf(b);
  // An editor may work on the tone or on each channel, and clips them differently.
  const explanations = isFlat ? [toneB.map((value, at) => value - toneA[at])] : [toneResiduals(toneA, toneB)];
  if (!isFlat && a.length === 3 && b.length === 3)
    explanations.push(toneOf(a.map((channel, i) => toneResiduals(channel, b[i]))));
  const contrast = Math.max(LEAST_CONTRAST, magnitude(y));
  const scores = explanations.map(onGrid).map((cells) => ({
    worst: Math.max(...cells.map(Math.abs)) / contrast,
    typical: magnitude(cells) / contrast,
  }));
  return bestBy(scores, ({ worst }) => -worst);
}

export async function isEdit({ before, after, neighbours }: EditQuestion): Promise<boolean> {
  if (before.encoding === 'float64') return false;
  const now = await pixelsOf(after);
  const own = unexplained(await pixelsOf(before), now);
  if (
    own.worst >
    Math.min(MOST_UNEXPLAINED.alone, Math.max(LOCAL_CHANGE.least, LOCAL_CHANGE.times * own.typical))
  )
    return false;
  for (const neighbour of neighbours.filter(({ encoding }) => encoding !== 'float64')) {
    const other = unexplained(await pixelsOf(neighbour), now);
    if (other.worst < Infinity && own.worst > MOST_UNEXPLAINED.amongAlike) return false;
    if (other.worst <= LEAST_LEAD * own.worst && other.typical <= LEAST_LEAD * own.typical) return false;
  }
  return true;
}
