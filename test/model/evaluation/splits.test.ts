import fc from 'fast-check';
import { expect, test } from 'vitest';
import { assignFolds, evidenceWeights, stratifiedShare } from '../../../src/model/evaluation/splits';
import { groupBy, range } from '../../../src/model/numeric/arrays';
import { createRandom } from '../../../src/model/numeric/random';

const items = fc.array(fc.record({ label: fc.integer({ min: -1, max: 3 }), group: fc.nat(12) }), {
  maxLength: 60,
});

test('folds are stratified, and leave a lone label in training', () => {
  const labels = Int32Array.from(range(23), (i) => (i < 20 ? i % 2 : i === 20 ? 2 : -1));
  const foldOf = assignFolds(labels, 5, createRandom(1));
  expect(range(5).map((fold) => foldOf.filter((each, i) => each === fold && labels[i] === 0).length)).toEqual(
    [2, 2, 2, 2, 2],
  );
  expect([...foldOf.slice(20)]).toEqual([-1, -1, -1]);
});

test('classes smaller than the number of folds still fill them evenly', () => {
  const foldOf = assignFolds(
    Int32Array.from(range(10), (i) => i >> 1),
    5,
    createRandom(1),
  );
  expect(range(5).map((fold) => foldOf.filter((each) => each === fold).length)).toEqual([2, 2, 2, 2, 2]);
});

test('no split parts a group, or holds out all of a class', () => {
  fc.assert(
    fc.property(items, fc.nat(), fc.double({ min: 0.05, max: 0.95, noNaN: true }), (drawn, seed, share) => {
      const labels = Int32Array.from(drawn, ({ label }) => label);
      const groups = drawn.map(({ group }) => group);
      const labelled = range(labels.length).filter((i) => labels[i] >= 0);
      const foldOf = assignFolds(labels, 4, createRandom(seed), groups);
      const folds = range(4).map((fold) => range(labels.length).filter((i) => foldOf[i] === fold));
      for (const heldOut of [...folds, stratifiedShare(labels, share, createRandom(seed), groups)]) {
        const training = labelled.filter((i) => !heldOut.includes(i));
        for (const i of heldOut) {
          expect(training.some((j) => groups[j] === groups[i])).toBe(false);
          expect(training.some((j) => labels[j] === labels[i])).toBe(true);
        }
      }
    }),
    { seed: 1 },
  );
});

test('without groups, exactly the share of each class is withheld', () => {
  fc.assert(
    fc.property(items, fc.double({ min: 0.05, max: 0.95, noNaN: true }), (drawn, share) => {
      const labels = drawn.map(({ label }) => label);
      const withheld = stratifiedShare(labels, share, createRandom(1));
      for (const [label, { length }] of groupBy(labels, (each) => each)) {
        const wanted = label < 0 ? 0 : Math.min(length - 1, Math.round(share * length));
        expect(withheld.filter((i) => labels[i] === label)).toHaveLength(wanted);
      }
    }),
    { seed: 1 },
  );
});

test('large and small groups are both withheld in proportion', () => {
  const groups = range(200).map((i) => (i < 100 ? Math.floor(i / 5) : i));
  const withheld = stratifiedShare(new Int32Array(200), 0.2, createRandom(1), groups);
  expect([withheld.filter((i) => i < 100).length, withheld.length]).toEqual([20, 40]);
});

test('three labels of one group and class are worth one and a half', () => {
  expect([...evidenceWeights([0, 0, 0, 1, 0, -1], [7, 7, 7, 7, 8, 8])]).toEqual([0.5, 0.5, 0.5, 1, 1, 0]);
});
