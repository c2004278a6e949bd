import { expect, test } from 'vitest';
import { range } from '../../../src/model/numeric/arrays';
import { denseFrom } from '../../../src/model/numeric/dense';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { createRandom, shuffled } from '../../../src/model/numeric/random';
import { findWeakSpots } from '../../../src/model/review/weak-spots';

const engine = createEngine();
const ITEMS = 600;
const KINDS = 6;
const HIDDEN = 4;

/** Six kinds in two classes. One kind is mostly wrong, and the others seldom. */
function draw(seed: number) {
  const random = createRandom(seed);
  const points = denseFrom(ITEMS, 16, (i, j) => random.normal() + (j === i % KINDS ? 5 : 0));
  const actual = Int32Array.from(range(ITEMS), (i) => i % 2);
  const wrong = Uint8Array.from(range(ITEMS), (i) =>
    Number(random.uniform() < (i % KINDS === HIDDEN ? 0.7 : 0.1)),
  );
  return { random, points, actual, wrong };
}

test('one cause gives one spot, whose figures are those of its members', () => {
  for (const seed of range(5)) {
    const { random, points, actual, wrong } = draw(seed);
    const spots = findWeakSpots(engine, points, { actual, wrong }, random);
    expect(spots).toHaveLength(1);
    const [{ members, tested, rest, wrong: errors }] = spots;
    expect(members.filter((i) => i % KINDS === HIDDEN).length / tested).toBeGreaterThan(0.9);
    expect(errors).toBe(members.filter((i) => wrong[i]).length);
    expect(tested + rest.tested).toBe(ITEMS / 4);
  }
});

test('shuffled mistakes seldom give a spot', () => {
  const alarms = range(30).filter((seed) => {
    const { random, points, actual, wrong } = draw(seed);
    const request = { actual, wrong: Uint8Array.from(shuffled(wrong, random)) };
    return findWeakSpots(engine, points, request, random).length > 0;
  });
  expect(alarms.length).toBeLessThanOrEqual(3);
});

test('points that are all the same give none', () => {
  const { random, actual, wrong } = draw(1);
  expect(
    findWeakSpots(
      engine,
      denseFrom(ITEMS, 4, () => 1),
      { actual, wrong },
      random,
    ),
  ).toEqual([]);
});
