import type { Family, FamilyName } from './family';
import { generalizedHyperbolic } from './generalized-hyperbolic';
import { normalInverseGaussian } from './normal-inverse-gaussian';
import { skewT } from './skew-t';
import { varianceGamma } from './variance-gamma';

/** The matrix normal has no W and no A. */
export const FAMILIES: Record<FamilyName, Family | null> = {
  'skew-t': skewT,
  gh: generalizedHyperbolic,
  vg: varianceGamma,
  nig: normalInverseGaussian,
  normal: null,
};
