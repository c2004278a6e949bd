import { expect, test } from 'vitest';
import { fit } from '../../../../src/model';
import { edgeNotes } from '../../../../src/model/mixture/families/edges';
import { range } from '../../../../src/model/numeric/arrays';
import { createRandom } from '../../../../src/model/numeric/random';

test.each(['skew-t', 'vg', 'nig'] as const)(
  'a %s fit of light tails says that it ended at its bound',
  (family) => {
    const random = createRandom(1);
    const matrices = range(300).map(() => range(2).map(() => range(3).map(() => random.uniform())));
    expect(fit(matrices, { family, groups: 1 }).notes.join(' ')).toMatch(
      /at its bound of \d00\. .* Read the mean/,
    );
  },
);

test('each kind of bound has its own meaning, and a tail inside the bounds has no note', () => {
  expect(edgeNotes('nig', [{ gammaTilde: 500 }, { gammaTilde: 3 }])[0]).toContain(
    'In 1 of the 2 components, γ̃ is at its bound of 500',
  );
  expect(edgeNotes('skew-t', [{ nu: 0.5 }])[0]).toContain('as heavy as');
  const notes = edgeNotes('gh', [
    { lambda: -100, omega: 3 },
    { lambda: 2, omega: 0.01 },
  ]);
  expect(notes).toEqual([
    expect.stringContaining('λ is at its bound of −100'),
    expect.stringContaining('variance-gamma'),
  ]);
  expect(edgeNotes('vg', [{ gamma: 7 }])).toEqual([]);
  expect(edgeNotes('normal', [{}])).toEqual([]);
});
