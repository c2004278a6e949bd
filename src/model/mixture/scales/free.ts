import { orientationParameters, type ScaleStructure } from './structure';

/** No constraint: the paper's own step. */
export const free: ScaleStructure = {
  code: 'VV',
  title: 'Free',
  parameters: (order, components) => components * (order - 1 + orientationParameters(order)),
  vectorsNeeded: (order) => order,
  estimate(components) {
    for (const { scatter, scale } of components) scale.set(scatter);
    return true;
  },
};
