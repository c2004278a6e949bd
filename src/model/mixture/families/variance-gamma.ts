import type { Family } from './family';
import { gammaShape } from './gamma-shape';

/** W ~ gamma(γ, γ). */
export const varianceGamma: Family<{ gamma: number }> = {
  start: { gamma: 10 },
  bounds: { gamma: [0.1, 200] },
  mixing: ({ gamma }) => ({ a: 2 * gamma, b: 0, lambda: gamma }),
  update: ({ mean, meanLog }) => ({ gamma: gammaShape(mean - meanLog - 1) }),
  updateExpanded: ({ mean, meanLog }) => ({ gamma: gammaShape(Math.log(mean) - meanLog) }),
};
