import type { FamilyName } from './family';

export const FAMILY_TITLES: Record<FamilyName, string> = {
  'skew-t': 'Skew-t',
  gh: 'Generalized hyperbolic',
  vg: 'Variance-gamma',
  nig: 'Normal inverse Gaussian',
  normal: 'Matrix normal',
};
