import type { Family } from './family';

/** W ~ inverse-Gaussian(1, γ̃). */
export const normalInverseGaussian: Family<{ gammaTilde: number }> = {
  start: { gammaTilde: 5 },
  bounds: { gammaTilde: [0.001, 500] },
  mixing: ({ gammaTilde }) => ({ a: gammaTilde ** 2, b: 1, lambda: -0.5 }),
  // The paper prints N_g/ā, but ā is a mean already.
  update: ({ mean }) => ({ gammaTilde: 1 / mean }),
  updateExpanded: ({ mean, meanInverse }) => ({ gammaTilde: 1 / Math.max(0, mean * meanInverse - 1) }),
};
