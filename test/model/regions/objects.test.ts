import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sum } from '../../../src/model/numeric/arrays';
import { createRandom } from '../../../src/model/numeric/random';
import { blobsOf, depthsIn, outlineOf } from '../../../src/model/regions/blobs';
import { findObjects } from '../../../src/model/regions/objects';
import {
  areaAdded,
  cornersOf,
  countTiles,
  measure,
  splitOutline,
  tilesOf,
} from '../../../src/model/regions/outlines';
import { thingsOn, tray } from '../../support/trays';

const grid = { rows: 400, cols: 600 };
const usual = { sensitivity: 1, splitting: 1, smallest: 0.2 };
const find = async (image, settings = {}) =>
  findObjects(grid, await image.raw().toBuffer(), { ...usual, ...settings });

test('objects on a shaded background have their true areas', async () => {
  const areas = (await find(tray(thingsOn(1)))).outlines
    .map((outline) => measure(outline).area)
    .sort((a, b) => a - b);
  expect(areas.map((area, i) => Math.round((10 * area) / (Math.PI * (i < 3 ? 400 : 1500))))).toEqual([
    10, 10, 10, 10, 10, 10,
  ]);
});

test('a heap is parted, and a ring is not', async () => {
  const heap = [
    [100, 100],
    [157, 100],
    [128, 149],
  ].map(([x, y]) => ({ x, y, across: 30, down: 30, name: 'berry' }));
  const image = () =>
    tray(heap, '<circle cx="400" cy="200" r="24" fill="none" stroke="#a23" stroke-width="12"/>');
  expect((await find(image())).outlines).toHaveLength(4);
  expect((await find(image(), { splitting: 0 })).outlines).toHaveLength(2);
});

test('a round cell whose pale middle is a slit stays one', async () => {
  const cell =
    '<circle cx="300" cy="200" r="32" fill="#a23"/><ellipse cx="300" cy="200" rx="3" ry="24" fill="#e4e4e4"/>';
  const neighbours = [100, 500].map((x) => ({ x, y: 200, across: 24, down: 24, name: 'berry' }));
  const areas = (await find(tray(neighbours, cell))).outlines.map((outline) => measure(outline).area);
  expect(areas.map((area) => Math.round(Math.sqrt(area / Math.PI))).sort()).toEqual([24, 24, 32]);
});

test('an empty tray has nothing, and a busy one says so', async () => {
  expect(await find(tray([]))).toEqual({ outlines: [], isBusy: false });
  const random = createRandom(1);
  const colours = Array.from({ length: 9000 }, () => random.below(256));
  const busy = new Uint8Array(720_000).map(
    (_, at) => colours[3 * (Math.floor(at / 18_000) * 60 + Math.floor((at % 1800) / 30)) + (at % 3)],
  );
  expect(findObjects(grid, busy, usual).isBusy).toBe(true);
});

test('depths are exact, and every blob has an outline', () => {
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 42, maxLength: 42, max: 3 }), (values) => {
      const small = { rows: 6, cols: 7 };
      const mask = values.map((value, at) => Number(value > 0 && at > 0));
      const nearest = (at) =>
        Math.min(
          ...[...mask.keys()]
            .filter((other) => !mask[other])
            .map((other) => Math.hypot((at % 7) - (other % 7), Math.floor(at / 7) - Math.floor(other / 7))),
        );
      for (const [at, depth] of depthsIn(small, mask).entries()) expect(depth).toBeCloseTo(nearest(at), 5);
      for (const blob of blobsOf(small, mask))
        expect(outlineOf(small, mask, blob[0]).length).toBeGreaterThan(3);
    }),
    { seed: 1 },
  );
});

test('tiles lie inside the picture, and what they add is its area', () => {
  const side = fc.integer({ min: 8, max: 300 });
  fc.assert(
    fc.property(side, side, side, fc.constantFrom(0, 0.25, 0.5), (width, height, own, overlap) => {
      const extent = { width, height };
      const tiling = { side: own, overlap };
      const tiles = tilesOf(extent, tiling);
      expect(tiles).toHaveLength(countTiles(extent, tiling));
      expect(tiles.every(({ x, y, w, h }) => x + w <= width && y + h <= height)).toBe(true);
      expect(sum(tiles.map((tile) => areaAdded(tile, tiling)))).toBe(width * height);
    }),
    { seed: 1 },
  );
});

test('a box is measured along its sides, and split into parts that add up', () => {
  const box = cornersOf({ x: 5, y: 5, w: 40, h: 10 });
  expect(measure(box)).toEqual({ area: 400, length: 40, width: expect.closeTo(10) });
  expect(splitOutline(box, [15, 0], [15, 30]).map((part) => measure(part).area)).toEqual([100, 300]);
});

test('things on a patchy ground are outlined, and said to be in doubt', () => {
  const rippledBy = (ripple) =>
    new Uint8Array(720_000).map((_, at) => {
      const x = Math.floor(at / 3) % 600;
      const y = Math.floor(at / 1800);
      return Math.hypot((x % 200) - 100, (y % 200) - 100) < 40
        ? 55
        : 150 + ripple * Math.sin(x / 9) * Math.sin(y / 11);
    });
  const [patchy, plain] = [28, 6].map((ripple) => findObjects(grid, rippledBy(ripple), usual));
  expect([patchy.outlines.length, patchy.isBusy]).toEqual([6, true]);
  expect([plain.outlines.length, plain.isBusy]).toEqual([6, false]);
});
