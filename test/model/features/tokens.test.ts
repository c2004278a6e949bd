import { expect, test } from 'vitest';
import { pieceStart } from '../../../src/model/features/pretrained-sets';
import { BLOCKS, POOLINGS, poolTokens, TOKEN_WIDTH } from '../../../src/model/features/tokens';
import { range, sum } from '../../../src/model/numeric/arrays';
import { denseFrom } from '../../../src/model/numeric/dense';

test('one rare patch is lost in the plain mean, and leads the rare one', () => {
  // The class token is (7, 0, …), patch 5 is (0, 0, 3, …), and the other 63 patches are (0, 2, 0, …).
  const block = denseFrom(65, TOKEN_WIDTH, (i, j) =>
    i === 0 ? 7 * Number(j === 0) : i === 6 ? 3 * Number(j === 2) : 2 * Number(j === 1),
  );
  const rarity = Float32Array.from(range(64), (patch) => (patch === 5 ? 0.8 : 0.1));
  const row = poolTokens(Object.fromEntries(BLOCKS.map((each) => [each, block])), { 8: rarity, 10: rarity });
  const piece = (name: string, count = 3) => [...row.subarray(pieceStart(POOLINGS, name)).subarray(0, count)];
  const near = (values: number[]) => values.map((value) => expect.closeTo(value, 4));
  expect(row).toHaveLength(sum(POOLINGS.map(({ width }) => width)));
  expect(piece('class12')).toEqual([7, 0, 0]);
  expect(piece('mean8')).toEqual(near([0, (2 * 63) / 64, 3 / 64]));
  expect(piece('deviation4')).toEqual(near([0, (2 * Math.sqrt(63)) / 64, (3 * Math.sqrt(63)) / 64]));
  const others = 63 * Math.exp(-64 / Math.sqrt(63));
  expect(piece('rare10')).toEqual(near([0, others / (1 + others), 1 / (1 + others)]));
  expect(piece('levels8', 6)).toEqual(near([0.801, 0.801, 0.101, 0.101, 0.101, 0.101].map(Math.log)));
});
