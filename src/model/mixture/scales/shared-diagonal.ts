import { addToDiagonal, diagonalOf, sumOf } from '../../numeric/symmetric';
import { fitVariances, type ScaleStructure } from './structure';

/** One diagonal shape for all components. */
export const sharedDiagonal: ScaleStructure = {
  code: 'EI',
  title: 'Diagonal, shared',
  parameters: (order) => order - 1,
  vectorsNeeded: () => 1,
  estimate(components, order) {
    const variances = components.map(({ scatter }) => diagonalOf(scatter, order));
    const shape = sumOf(variances);
    for (const [k, { scale }] of components.entries())
      addToDiagonal(scale.fill(0), 1, fitVariances(shape, variances[k]));
    return true;
  },
};
