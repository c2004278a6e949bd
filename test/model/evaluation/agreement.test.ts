import { expect, test } from 'vitest';
import { cohensKappa, krippendorffsAlpha } from '../../../src/model/evaluation/agreement';

test('kappa is that of a table worked by hand', () => {
  expect(
    cohensKappa([
      [20, 5],
      [10, 15],
    ]),
  ).toBeCloseTo(0.4, 12);
  expect(cohensKappa([[7]])).toBeNull();
});

test('alpha is that of Krippendorff’s own example, with four coders and missing answers', () => {
  const items = ['111', '2232', '3333', '3333', '2222', '1234', '4444', '1121', '2222', '555', '11', '3'];
  expect(krippendorffsAlpha(items.map((answers) => [...answers].map(Number))).alpha).toBeCloseTo(0.743, 3);
  expect(krippendorffsAlpha([[1], [2]])).toEqual({ alpha: null, agreement: null });
});
