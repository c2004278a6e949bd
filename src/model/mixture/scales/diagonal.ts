import { addToDiagonal, diagonalOf } from '../../numeric/symmetric';
import type { ScaleStructure } from './structure';

/** A diagonal shape for each component. */
export const diagonal: ScaleStructure = {
  code: 'VI',
  title: 'Diagonal',
  parameters: (order, components) => components * (order - 1),
  vectorsNeeded: () => 1,
  estimate(components, order) {
    for (const { scatter, scale } of components) addToDiagonal(scale.fill(0), 1, diagonalOf(scatter, order));
    return true;
  },
};
