import type { Family, FamilyName } from './family';
import { gammaShape } from './gamma-shape';
import { generalizedHyperbolic } from './generalized-hyperbolic';

/** W ~ inverse-gamma(ν/2, ν/2). */
const skewT: Family<{ nu: number }> = {
  start: { nu: 20 },
  bounds: { nu: [0.5, 200] },
  mixing: ({ nu }) => ({ a: 0, b: nu, lambda: -nu / 2 }),
  update: ({ meanInverse, meanLog }) => ({ nu: 2 * gammaShape(Math.log(meanInverse) + meanLog) }),
};

/** W ~ gamma(γ, γ). */
const varianceGamma: Family<{ gamma: number }> = {
  start: { gamma: 10 },
  bounds: { gamma: [0.1, 200] },
  mixing: ({ gamma }) => ({ a: 2 * gamma, b: 0, lambda: gamma }),
  update: ({ mean, meanLog }) => ({ gamma: gammaShape(Math.log(mean) - meanLog) }),
};

/** W ~ inverse-Gaussian(1, γ̃). */
const nig: Family<{ gammaTilde: number }> = {
  start: { gammaTilde: 5 },
  bounds: { gammaTilde: [0.001, 500] },
  mixing: ({ gammaTilde }) => ({ a: gammaTilde ** 2, b: 1, lambda: -0.5 }),
  update: ({ mean, meanInverse }) => ({ gammaTilde: 1 / Math.max(0, mean * meanInverse - 1) }),
};

/** The matrix normal has no W and no A. */
export const FAMILIES: Record<FamilyName, Family | null> = {
  'skew-t': skewT,
  gh: generalizedHyperbolic,
  vg: varianceGamma,
  nig,
  normal: null,
};
