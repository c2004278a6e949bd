import { inverseOf, sumOf } from '../../numeric/symmetric';
import { orientationParameters, type ScaleStructure, writeAtBestVolume } from './structure';

/** One shape and one orientation for all components. */
export const shared: ScaleStructure = {
  code: 'EE',
  title: 'Shared',
  parameters: (order) => order - 1 + orientationParameters(order),
  vectorsNeeded: () => 1,
  estimate(components, order) {
    const pooled = sumOf(components.map(({ scatter }) => scatter));
    const inverse = inverseOf(pooled, order);
    if (!inverse) return false;
    for (const component of components) writeAtBestVolume(component, pooled, inverse, order);
    return true;
  },
};
