// What the automatic recipe decides from the images and the labels alone.

import { BUILT_IN_SETS, type FeatureSetName, type FeatureSpace, wideView } from '../features/feature-sets';
import { bestBy, clamp, mean } from '../numeric/arrays';
import { type Dense, selectRows } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import type { Random } from '../numeric/random';
import { balancedSample, leaveOneOutErrors } from './kernel-ridge';

const JUDGING_LABELS = 300;

/** The natural view stands unless the labels prefer another by more than chance would. */
export function chooseView(
  engine: Engine,
  scores: Dense,
  space: FeatureSpace,
  labels: Int32Array,
  classes: number,
  random: Random,
): FeatureSetName {
  const judges = balancedSample(labels, Math.max(JUDGING_LABELS, Math.min(5 * classes, 2 * JUDGING_LABELS)), random);
  if (classes < 2 || judges.length < 3 * classes) return space.natural;
  const rows = selectRows(scores, judges);
  const errors = BUILT_IN_SETS.map((view) =>
    leaveOneOutErrors(
      engine,
      wideView(rows, space, view),
      judges.map((item) => labels[item]),
      classes,
    ),
  );
  const natural = errors[BUILT_IN_SETS.indexOf(space.natural)];
  return bestBy(BUILT_IN_SETS, (view) => {
    const gains = errors[BUILT_IN_SETS.indexOf(view)].map((error, i) => natural[i] - error);
    const gain = mean(gains);
    return gain - Math.sqrt(mean(gains.map((each) => (each - gain) ** 2)) / gains.length);
  });
}

/** Each group needs several items for each dimension. */
export const chooseDimensions = (space: FeatureSpace, items: number, groups: number): number =>
  clamp(Math.floor(items / groups / 4), Math.min(32, space.dimensions), space.dimensions);

/** A second component needs labels to keep it within its class, and items to shape it. */
export const chooseComponents = (labelled: number, members: number): number =>
  clamp(Math.min(Math.floor(Math.sqrt(labelled / 6)), Math.floor(members / 100)), 1, labelled < 200 ? 2 : 4);
