import type { Family } from './family';
import { gammaShape } from './gamma-shape';

/** W ~ inverse-gamma(ν/2, ν/2). */
export const skewT: Family<{ nu: number }> = {
  start: { nu: 20 },
  bounds: { nu: [0.5, 200] },
  mixing: ({ nu }) => ({ a: 0, b: nu, lambda: -nu / 2 }),
  update: ({ meanInverse, meanLog }) => ({ nu: 2 * gammaShape(meanInverse + meanLog - 1) }),
  updateExpanded: ({ meanInverse, meanLog }) => ({ nu: 2 * gammaShape(Math.log(meanInverse) + meanLog) }),
};
