import { diagonal } from './diagonal';
import { factors } from './factors';
import { free } from './free';
import { lags } from './lags';
import { shared } from './shared';
import { sharedDiagonal } from './shared-diagonal';
import { sharedOrientation } from './shared-orientation';
import { sharedShape } from './shared-shape';
import { spherical } from './spherical';
import type { ScaleStructure } from './structure';

/** The names, the settings, the help and the stepwise search all follow from this list. */
export const STRUCTURES: ScaleStructure[] = [
  spherical,
  sharedDiagonal,
  diagonal,
  shared,
  sharedOrientation,
  sharedShape,
  free,
  factors,
  lags,
];
