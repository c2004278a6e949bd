import { mean } from '../../numeric/arrays';
import { addToDiagonal, diagonalOf } from '../../numeric/symmetric';
import type { ScaleStructure } from './structure';

/** A multiple of the identity. */
export const spherical: ScaleStructure = {
  code: 'II',
  title: 'Spherical',
  parameters: () => 0,
  vectorsNeeded: () => 1,
  estimate(components, order) {
    const ones = new Float64Array(order).fill(1);
    for (const { scatter, scale } of components)
      addToDiagonal(scale.fill(0), mean(diagonalOf(scatter, order)), ones);
    return true;
  },
};
