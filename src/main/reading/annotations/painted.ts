// Outlines of objects that a file gives pixel by pixel.
import { blobsOf, type Grid, outlineAround } from '../../../model/regions/blobs';
import type { Outline, Point } from '../../../model/regions/outlines';
import { joinedOutline } from './geometry';

/** A few bytes can claim any size. */
const MOST_PIXELS = 2e8;

/** Pixels that follow each other along a row. */
type Span = [row: number, from: number, to: number];

function outlineOfSpans(spans: Span[]): Outline {
  if (spans.length === 0) return [];
  // With a margin of one pixel, all that is outside is the first empty blob, and the others are holes.
  const top = spans[0][0] - 1;
  const left = spans.reduce((least, [, from]) => Math.min(least, from), Number.POSITIVE_INFINITY) - 1;
  const grid = {
    rows: spans[spans.length - 1][0] + 2 - top,
    cols: spans.reduce((most, [, , to]) => Math.max(most, to), 0) + 1 - left,
  };
  const pixels = new Uint8Array(grid.rows * grid.cols);
  for (const [row, from, to] of spans) {
    const start = (row - top) * grid.cols - left;
    pixels.fill(1, start + from, start + to);
  }
  const around = (blob: Int32Array): Outline => outlineAround(grid, blob);
  const parts = blobsOf(grid, pixels).sort((a, b) => b.length - a.length);
  const holes = blobsOf(grid, pixels, 1).slice(1);
  return joinedOutline(parts.map(around), holes.map(around)).map(([x, y]) => [x + left, y + top]);
}

/** Runs are empty and painted by turns, row by row. It is empty where they do not fit the grid. */
export function outlineOfRuns(runs: number[], { rows, cols }: Grid, [left, top]: Point = [0, 0]): Outline {
  if (![rows, cols, ...runs].every((each) => Number.isInteger(each) && each >= 0)) return [];
  if (rows * cols > MOST_PIXELS) return [];
  const spans: Span[] = [];
  let at = 0;
  for (const [i, length] of runs.entries()) {
    const end = at + length;
    if (end > rows * cols) return [];
    while (i % 2 === 1 && at < end) {
      const row = Math.floor(at / cols);
      const stop = Math.min(end, (row + 1) * cols);
      spans.push([row, at - row * cols, stop - row * cols]);
      at = stop;
    }
    at = end;
  }
  return outlineOfSpans(spans).map(([x, y]) => [x + left, y + top]);
}

/** COCO packs each run into letters of five bits, as its difference from the run two before. */
export function runsOfLetters(letters: string): number[] {
  const runs: number[] = [];
  for (let at = 0; at < letters.length; ) {
    let value = 0;
    let scale = 1;
    let code: number;
    do {
      code = letters.charCodeAt(at++) - 48;
      value += (code & 31) * scale;
      scale *= 32;
    } while (code & 32);
    if (code & 16) value -= scale;
    runs.push(value + (runs.length > 2 ? runs[runs.length - 2] : 0));
  }
  return runs;
}

/** Label Studio packs the four channels of each pixel into a stream of bits. The last channel says what is painted. */
export function runsOfBrush(bytes: number[]): number[] {
  let bit = 0;
  function take(count: number): number {
    let value = 0;
    for (const end = bit + count; bit < end; bit++)
      value = 2 * value + ((bytes[bit >> 3] >> (7 - (bit & 7))) & 1);
    return value;
  }
  const total = take(32);
  const wordBits = take(5) + 1;
  const lengthBits = [0, 1, 2, 3].map(() => take(4) + 1);
  const runs = [0];
  let at = 0;
  function add(value: number, count: number): void {
    const pixels = Math.floor((at + count) / 4) - Math.floor(at / 4);
    at += count;
    if (pixels === 0) return;
    if (value > 0 === (runs.length % 2 === 0)) runs[runs.length - 1] += pixels;
    else runs.push(pixels);
  }
  while (at < total && bit < 8 * bytes.length) {
    const isRepeat = take(1);
    const count = take(lengthBits[take(2)]) + 1;
    if (isRepeat) add(take(wordBits), count);
    else for (let i = 0; i < count && bit < 8 * bytes.length; i++) add(take(wordBits), 1);
  }
  return at < total ? [] : runs;
}

/** `isPainted` is asked about each pixel's place, row by row. */
export function runsOfPixels({ rows, cols }: Grid, isPainted: (at: number) => boolean): number[] {
  const runs = [0];
  for (let at = 0; at < rows * cols; at++)
    if (isPainted(at) === (runs.length % 2 === 0)) runs[runs.length - 1]++;
    else runs.push(1);
  return runs;
}
