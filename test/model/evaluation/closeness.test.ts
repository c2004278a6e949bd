import { expect, test } from 'vitest';
import { measureCloseness } from '../../../src/model/evaluation/closeness';
import { range } from '../../../src/model/numeric/arrays';
import { denseFrom } from '../../../src/model/numeric/dense';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { createRandom, shuffled } from '../../../src/model/numeric/random';

const engine = createEngine();
const ITEMS = 900;
const SHOTS = 5;
const objectOf = (item: number) => Math.floor(item / SHOTS);
const classOf = (item: number) => objectOf(item) % 3;

/** Five close shots of each object, in three classes. */
function closenessOf(seed: number, choose: (order: number[]) => number[], grouped = false) {
  const random = createRandom(seed);
  const objects = denseFrom(
    ITEMS / SHOTS,
    8,
    (object, col) => 3 * Number(col === object % 3) + random.normal(),
  );
  const points = denseFrom(
    ITEMS,
    8,
    (item, col) => objects.values[objectOf(item) * 8 + col] + 0.1 * random.normal(),
  );
  const chosen = new Set(choose(shuffled(range(ITEMS), random)));
  const labels = Int32Array.from(range(ITEMS), (item) => (chosen.has(item) ? classOf(item) : -1));
  return measureCloseness(engine, {
    points,
    labels,
    groups: labels.map((_, item) => (grouped ? objectOf(item) : item)),
  });
}
const wholeObjects = () => range(9 * SHOTS);

test('labels drawn at random pass, even when one class is labelled ten times as densely', () => {
  const uneven = (order: number[]) => order.filter((item, i) => i < (classOf(item) === 0 ? 300 : 30));
  const verdicts = range(40).map(
    (seed) => closenessOf(seed, seed % 2 ? uneven : (order) => order.slice(0, 45)).isUnfair,
  );
  expect(verdicts.filter(Boolean).length).toBeLessThanOrEqual(2);
});

test('all the shots of a few objects fail, and the objects are found', () => {
  const { isUnfair, neighbourhoods } = closenessOf(1, wholeObjects);
  expect(isUnfair).toBe(true);
  for (const shots of range(9).map((object) => range(SHOTS).map((shot) => object * SHOTS + shot)))
    expect(neighbourhoods.some((set) => shots.every((shot) => set.includes(shot)))).toBe(true);
});

test('they pass once the objects are named as groups', () => {
  expect(closenessOf(1, wholeObjects, true).isUnfair).toBe(false);
});
