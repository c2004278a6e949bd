// Cross-validation is most of a refit. Where that is slow, a fit without it is shown first, and its score follows.

import type { Counts } from '../../../api/projects';
import type { Run } from '../../../api/runs';
import type { FitSettings } from '../../../api/settings';
import { AUTO_SCALE } from '../../../model/mixture/scales/names';

const SLOW_SECONDS = 2;
/** With fewer labels or more images than these, the folds are the lesser part of a fit, and two fits would only be slower. */
const FEWEST_LABELS = 200;
const MOST_IMAGES = 20_000;

/** A mixture alone sees every item in every fold, so with this many its fit is slow whatever the labels. */
const MANY_MATRICES = 2000;

const isOneModel = ({ groups, rowScale, columnScale }: FitSettings): boolean =>
  groups?.from === groups?.to && rowScale !== AUTO_SCALE && columnScale !== AUTO_SCALE;

/** `settings` has the recipe that the fit will take. */
export function wantsFirstAnswer(
  { items, labelled }: Counts,
  last: Run | null,
  settings: FitSettings,
): boolean {
  const { folds, recipe = 'auto' } = settings;
  if (folds === 0) return false;
  if (recipe !== 'auto' && items >= MANY_MATRICES) return isOneModel(settings);
  return (last?.seconds ?? 0) > SLOW_SECONDS && labelled >= FEWEST_LABELS && items <= MOST_IMAGES;
}
