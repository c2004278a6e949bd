import { expect, test } from 'vitest';
import { estimateTable } from '../../../src/model/evaluation/estimates';
import { mean, range, sum } from '../../../src/model/numeric/arrays';
import { createRandom, drawByWeight } from '../../../src/model/numeric/random';

const zeros = (rows: number, cols: number) => range(rows).map(() => range(cols).map(() => 0));
const evidenceOf = (unseen: number[], given: object) => {
  const none = zeros(unseen.length, unseen.length);
  return { binClasses: range(unseen.length), unseen, chosen: none, checked: none, expected: none, ...given };
};
const holds = ({ interval: [low, high] }: { interval: number[] }, value: number) =>
  low <= value && value <= high;

test('checks alone give the range of a binomial share', () => {
  const checked = [
    [160, 40],
    [40, 160],
  ];
  const { right } = estimateTable(evidenceOf([5e5, 5e5], { checked }), createRandom(1));
  expect(right.value / 1e6).toBeCloseTo(0.8, 2);
  // Wilson's bounds, at the normal quantiles of 2% and 99%.
  for (const [end, z] of [-2.0537, 2.3263].entries()) {
    const bound = (0.8 + z ** 2 / 800 + (z * Math.sqrt(0.16 * 400 + z ** 2 / 4)) / 400) / (1 + z ** 2 / 400);
    expect(right.interval[end] / 1e6).toBeCloseTo(bound, 2);
  }
});

test('many labels give the adjusted count of Rogan and Gladen, however many of each class were labelled', () => {
  // With 90% sensitivity and 80% specificity, a class at 10% is predicted for 27%, and a third of those are right.
  for (const rareLabels of [1, 5]) {
    const chosen = [
      [9000 * rareLabels, 1000 * rareLabels],
      [2000, 8000],
    ];
    const { counts, rightOfClass } = estimateTable(evidenceOf([27_000, 73_000], { chosen }), createRandom(2));
    expect(counts[0].value / 1e5).toBeCloseTo(0.1, 2);
    expect(rightOfClass[0].value / 27_000).toBeCloseTo(1 / 3, 1);
    expect(counts[0].value + counts[1].value).toBeCloseTo(1e5, 3);
  }
});

test('with few labels it agrees with integration on a grid', () => {
  // Sensitivity s, specificity t and share p, of which the known column total leaves two free.
  // The prior adds 4.2 right answers and one wrong one to each class.
  const chosen = [
    [16, 4],
    [3, 17],
  ];
  const grid = range(200).map((i) => (i + 0.5) / 200);
  let mass = 0;
  let share = 0;
  for (const s of grid) {
    for (const t of grid) {
      const p = (0.4 - (1 - t)) / (s + t - 1);
      if (!(p > 0 && p < 1)) continue;
      const likelihood = s ** 19.2 * (1 - s) ** 4 * t ** 20.2 * (1 - t) ** 3;
      const weight = likelihood / Math.sqrt(p * (1 - p)) / Math.abs(s + t - 1);
      mass += weight;
      share += weight * p;
    }
  }
  const { counts } = estimateTable(evidenceOf([4e5, 6e5], { chosen }), createRandom(3));
  expect(Math.abs(counts[0].value / 1e6 - share / mass)).toBeLessThan(0.015);
});

test('ranges hold the truth in simulated collections with a rare class', () => {
  const random = createRandom(4);
  const shares = [0.02, 0.38, 0.6];
  const binning = range(3).map((c) => range(3).map((b) => (b === c ? 0.8 : 0.1)));
  const tabulate = (classes: number[]) => {
    const table = zeros(3, 3);
    for (const c of classes) table[c][drawByWeight(binning[c], random)]++;
    return table;
  };
  const atRandom = (count: number) => tabulate(range(count).map(() => drawByWeight(shares, random)));
  const widths = [];
  const verdicts = range(20).flatMap(() => {
    const truth = atRandom(2000);
    const unseen = range(3).map((b) => sum(truth.map((row) => row[b])));
    const chosen = tabulate(range(30).map((i) => i % 3));
    const { right, counts } = estimateTable(evidenceOf(unseen, { chosen, checked: atRandom(30) }), random);
    widths.push((right.interval[1] - right.interval[0]) / 2000);
    return [
      holds(right, sum(range(3).map((c) => truth[c][c]))),
      ...counts.map((count, c) => holds(count, sum(truth[c]))),
    ];
  });
  expect(mean(verdicts.map(Number))).toBeGreaterThan(0.92);
  // Any range holds the truth if it is wide enough. Thirty checks alone would give 0.29.
  expect(mean(widths)).toBeLessThan(0.29);
});

test('a class that only the checks name is counted', () => {
  const checked = [
    [35, 0],
    [0, 35],
    [15, 15],
  ];
  const evidence = {
    binClasses: [0, 1],
    unseen: [500, 500],
    chosen: zeros(3, 2),
    checked,
    expected: zeros(3, 2),
  };
  const { counts, right } = estimateTable(evidence, createRandom(5));
  expect(Math.abs(counts[2].value - 300)).toBeLessThan(15);
  expect(Math.abs(right.value - 700)).toBeLessThan(15);
});

test('after no mistakes the range reaches every item, and its ends are whole items', () => {
  const checked = [
    [100, 0],
    [0, 100],
  ];
  const { interval } = estimateTable(evidenceOf([200, 200], { checked }), createRandom(7)).right;
  expect(interval[1]).toBe(400);
  expect(interval[0]).toBeLessThan(398);
  expect(Number.isInteger(interval[0])).toBe(true);
});
