// Cross-validation is most of a refit. Where that is slow, a fit without it is shown first, and its score follows.

import type { Counts } from '../../../api/projects';
import type { Run } from '../../../api/runs';
import type { FitSettings } from '../../../api/settings';

const SLOW_SECONDS = 2;
/** With fewer labels or more images than these, the folds are the lesser part of a fit, and two fits would only be slower. */
const FEWEST_LABELS = 200;
const MOST_IMAGES = 20_000;

export const wantsFirstAnswer = (
  { items, labelled }: Counts,
  last: Run | null,
  { folds }: FitSettings,
): boolean =>
  folds !== 0 && (last?.seconds ?? 0) > SLOW_SECONDS && labelled >= FEWEST_LABELS && items <= MOST_IMAGES;
