import { expect, test } from 'vitest';
import { onScale, scoreGrades } from '../../../src/model/evaluation/grades';

const tableOf = (text: string) => text.split(' / ').map((row) => row.split(' ').map(Number));

// The kappas are scikit-learn's cohen_kappa_score with quadratic weights. The ranges rest on statsmodels' standard errors.
test.each([
  ['20 5 0 1 / 4 15 6 0 / 0 3 12 4 / 0 0 5 9', 0.8110236220472441, 0.68255929, 0.89087188, 83 / 84],
  ['9 0 2 1 / 0 0 0 0 / 3 0 7 2 / 0 0 4 6', 0.6590257879656161, 0.37095036, 0.83140027, 28 / 34],
  ['1 2 7 / 2 3 1 / 6 1 1', -0.6111111111111112, -0.83297863, -0.21994449, 11 / 24],
  ['8 2 / 3 7', 0.5, 0.04575032, 0.78290417, 1],
])('weighted kappa of %s', (text, kappa, low, high, withinOne) => {
  const scores = scoreGrades(tableOf(text));
  expect(scores.weightedKappa).toBeCloseTo(kappa, 12);
  expect(scores.weightedKappaInterval).toEqual([expect.closeTo(low, 7), expect.closeTo(high, 7)]);
  expect(scores.withinOne).toBe(withinOne);
});

test('a figure that the table cannot give is null', () => {
  expect(scoreGrades(tableOf('4 0 / 0 3'))).toMatchObject({ weightedKappa: 1, weightedKappaInterval: null });
  expect(scoreGrades(tableOf('4 0 / 0 0'))).toMatchObject({ weightedKappa: null, withinOne: 1 });
  expect(scoreGrades(tableOf('0 0 / 0 0'))).toMatchObject({ count: 0, weightedKappa: null, withinOne: null });
});

test('a grade that nothing has keeps its place on the scale', () => {
  expect(onScale(tableOf('5 1 9 / 2 6 9 / 9 9 9'), [0, 2, null], 3)).toEqual(
    tableOf('5 0 1 / 0 0 0 / 2 0 6'),
  );
});
