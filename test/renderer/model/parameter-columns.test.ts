import { expect, test } from 'vitest';
import type { ComponentView } from '../../../src/api/runs';
import { parameterColumns } from '../../../src/renderer/model/parameter-columns';
import { describeComponent } from '../../../src/renderer/model/tail-wording';

function component(nu: number, size: number): ComponentView {
  const A = [[size, 3 * size]];
  const M = [[0, 10]];
  const mean = [M[0].map((location, j) => location + (nu / (nu - 2)) * A[0][j])];
  const Psi = [
    [size, 0],
    [0, size],
  ];
  return {
    group: 0,
    name: 'a',
    weight: 0.5,
    tail: { nu },
    typical: [],
    matrices: { M, A, mean, Sigma: [[1]], Psi, draws: [] },
  };
}

const extents = (...components: ComponentView[]) =>
  Object.fromEntries(
    parameterColumns({ family: 'skew-t', components }, 'sequential', 'estimates').map(({ name, extent }) => [
      name,
      extent,
    ]),
  );

test('matrices share a colour scale unless one would be blank on it', () => {
  expect(extents(component(4, 1), component(4, 2))).toMatchObject({ M: [0, 22], mean: [0, 22], A: [-6, 6] });
  expect(extents(component(2.01, 1), component(4, 1))).toMatchObject({ M: [0, 10], mean: null });
  expect(extents(component(4, 1000), component(4, 1))).toMatchObject({ A: null, Psi: null, Sigma: [-1, 1] });
});

test('a component says when its mean, or its M, is not to be read', () => {
  expect(describeComponent('skew-t', component(2.1, 1))).toContain('so read M');
  expect(describeComponent('skew-t', component(200, 1))).toContain('ν = 200. That is its bound.');
  expect(describeComponent('skew-t', component(8, 1))).not.toMatch(/read/i);
});
