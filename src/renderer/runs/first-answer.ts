// Cross-validation is most of a refit. Where that is slow, a fit without it is shown first, and its score follows.
import type { ProjectSummary } from '../../api/projects';
import type { Input } from '../../api/requests';
import type { Run } from '../../api/runs';
import { createSignal } from '../backend/signal';

/** The run on show is a first answer, and the run that will replace it is being fitted. */
export const awaitsScore = createSignal(false);

const SLOW_SECONDS = 2;
/** With fewer labels or more images than these, the folds are the lesser part of a fit, and two fits would only be slower. */
const FEWEST_LABELS = 200;
const MOST_IMAGES = 20_000;

export const wantsFirstAnswer = (
  { counts }: ProjectSummary,
  last: Run | undefined,
  { cluster, folds }: Input<'runs.fit'>['settings'],
): boolean =>
  !cluster &&
  folds !== 0 &&
  (last?.seconds ?? 0) > SLOW_SECONDS &&
  counts.labelled >= FEWEST_LABELS &&
  counts.items <= MOST_IMAGES;
