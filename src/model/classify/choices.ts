// What the automatic recipe decides from the images and the labels alone.

import {
  type Described,
  FEATURE_SETS,
  type FeatureSet,
  type FeatureSetName,
  featureSet,
  selectImages,
} from '../features/feature-sets';
import { bestBy, clamp, mean } from '../numeric/arrays';
import type { Engine } from '../numeric/kernels/engine';
import type { Random } from '../numeric/random';
import { balancedSample, leaveOneOutErrors } from './kernel-ridge';

/** Enough to tell feature sets apart, and few enough to try each in every fold. */
const JUDGING_LABELS = 300;
/** With fewer labels a class, leaving one out says too little. */
const FEWEST_TO_CHOOSE = 3;

/** The natural set stands unless the labels prefer another by more than chance would. `labels` has a class index or −1 for each image. */
export function chooseFeatureSet(
  engine: Engine,
  described: Described,
  labels: Int32Array,
  classes: number,
  random: Random,
): FeatureSetName {
  const { natural } = described.builtIn.space;
  const judges = balancedSample(labels, clamp(5 * classes, JUDGING_LABELS, 2 * JUDGING_LABELS), random);
  if (classes < 2 || judges.length < FEWEST_TO_CHOOSE * classes) return natural;
  const [images, known] = [selectImages(described, judges), judges.map((item) => labels[item])];
  const errors = FEATURE_SETS.map((name) => leaveOneOutErrors(engine, featureSet(engine, images, name).wide(), known, classes));
  return bestBy(FEATURE_SETS, (name) => {
    const gains = errors[FEATURE_SETS.indexOf(name)].map((error, i) => errors[FEATURE_SETS.indexOf(natural)][i] - error);
    const gain = mean(gains);
    return gain - Math.sqrt(mean(gains.map((each) => (each - gain) ** 2)) / gains.length);
  });
}

/** Each group needs several items for each dimension. */
export const chooseDimensions = ({ dimensions }: FeatureSet, items: number, groups: number): number =>
  clamp(Math.floor(items / groups / 4), Math.min(32, dimensions), dimensions);

/** A second component needs labels to keep it within its class, and items to shape it. */
export const chooseComponents = (labelled: number, members: number): number =>
  clamp(Math.min(Math.floor(Math.sqrt(labelled / 6)), Math.floor(members / 100)), 1, labelled < 200 ? 2 : 4);
