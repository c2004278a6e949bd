// What the automatic recipe decides from the images and the labels alone.

import { BUILT_IN_SETS, type BuiltInSet } from '../features/built-in-sets';
import {
  type Described,
  type FeatureSet,
  type FeatureSetName,
  type FeatureShare,
  featureSet,
  isBuiltIn,
  pretrainedSetsOf,
  selectImages,
} from '../features/feature-sets';
import { FREE_SCALES, type Scales } from '../mixture/scales/names';
import { bestBy, clamp, mean, sum } from '../numeric/arrays';
import type { Engine } from '../numeric/kernels/engine';
import type { Random } from '../numeric/random';
import {
  BUILT_IN_FAVOUR,
  DETAILS_FAVOUR,
  FEWEST_TO_CHOOSE,
  LABELS_TO_FREE_SCALES,
  LEAST_SHARE,
  MEANING_DISFAVOUR,
} from '../tuning';
import {
  BUILT_IN_RIDGE,
  balancedSample,
  leaveOneOut,
  PRETRAINED_RIDGE,
  type RidgeSettings,
} from './kernel-ridge';
import { weighSets } from './shares';

/** Enough to tell feature sets apart, and few enough to try each in every fold. */
const JUDGING_LABELS = 300;

/** The share of labels that kernel ridge gets right on one set, leaving each out in turn. */
export interface FeatureTrial {
  name: FeatureSetName;
  accuracy: number;
}

export interface FeatureChoice {
  shares: FeatureShare[];
  /** Empty where the labels were too few to try the sets. */
  trials: FeatureTrial[];
}

export const onlySet = (name: FeatureSetName): FeatureChoice => ({
  shares: [{ name, share: 1 }],
  trials: [],
});

const isOneScene = ({ pretrained }: Described): boolean => (pretrained?.repetition ?? 0) > 0.5;

/** Where no labels choose: what each network takes the images to show. In frames of one scene, that is what is rare in each. */
export function joinForNames(described: Described): FeatureShare[] {
  const second = isOneScene(described) ? 'details' : 'meaning';
  const names = pretrainedSetsOf(described).filter((name) => name === 'objects' || name === second);
  return names.map((name) => ({ name, share: 1 / names.length }));
}

export const ridgeFor = (name: FeatureSetName): RidgeSettings =>
  isBuiltIn(name) ? BUILT_IN_RIDGE : PRETRAINED_RIDGE;

/** Where every image shows much the same thing, classes are likely to differ in details. */
function favourOf({ natural, pretrained }: Described, name: FeatureSetName): number {
  if (isBuiltIn(name)) return isBuiltIn(natural) ? BUILT_IN_FAVOUR : -BUILT_IN_FAVOUR;
  if (name === 'meaning') return -MEANING_DISFAVOUR * (pretrained?.repetition ?? 0);
  if (name !== 'details' || isBuiltIn(natural)) return 0;
  return Math.min(DETAILS_FAVOUR.most, DETAILS_FAVOUR.perUniformity * (pretrained?.uniformity ?? 0) ** 2);
}

/** The natural set stands unless the labels prefer another by more than chance would. */
function bestBuiltIn(natural: BuiltInSet, errorsOf: (name: BuiltInSet) => number[]): BuiltInSet {
  return bestBy(BUILT_IN_SETS, (name) => {
    const gains = errorsOf(name).map((error, i) => errorsOf(natural)[i] - error);
    const gain = mean(gains);
    return gain - Math.sqrt(mean(gains.map((each) => (each - gain) ** 2)) / gains.length);
  });
}

/** `labels` has a class index or −1 for each image. */
export function chooseFeatures(
  engine: Engine,
  described: Described,
  labels: Int32Array,
  classes: number,
  random: Random,
): FeatureChoice {
  const { builtIn } = described;
  const judges = balancedSample(labels, clamp(5 * classes, JUDGING_LABELS, 2 * JUDGING_LABELS), random);
  if (classes < 2 || judges.length < FEWEST_TO_CHOOSE * classes)
    return described.embeddings
      ? { shares: joinForNames(described), trials: [] }
      : onlySet(described.natural);
  const images = selectImages(described, judges);
  const known = judges.map((item) => labels[item]);
  const pretrained = pretrainedSetsOf(described);
  const tried = new Map(
    [...(builtIn ? BUILT_IN_SETS : []), ...pretrained].map((name) => {
      const points = featureSet(engine, images, name).wide();
      return [name, { points, ...leaveOneOut(engine, points, known, classes, ridgeFor(name)) }];
    }),
  );
  const of = (name: FeatureSetName) => tried.get(name) as NonNullable<ReturnType<typeof tried.get>>;
  const names = [
    ...pretrained,
    ...(builtIn ? [bestBuiltIn(builtIn.space.natural, (name) => of(name).errors)] : []),
  ];
  const found =
    names.length === 1
      ? [1]
      : weighSets(
          engine,
          names.map((name) => ({ points: of(name).points, favour: favourOf(described, name) })),
          known,
          classes,
          PRETRAINED_RIDGE,
        );
  const kept = names
    .map((name, s) => ({ name, share: found[s] }))
    .filter(({ share }) => share >= LEAST_SHARE);
  const total = sum(kept.map(({ share }) => share));
  return {
    shares: kept.map(({ name, share }) => ({ name, share: share / total })).sort((a, b) => b.share - a.share),
    trials: names.map((name) => ({ name, accuracy: of(name).accuracy })),
  };
}

/** Classes that differ in look, in details or within one scene are not clusters, and a component with a shape of its own drifts off to one that is. */
export function chooseColumnScale(
  described: Described,
  name: FeatureSetName,
  labelled: number,
  classes: number,
): Scales['columnScale'] {
  const isTied =
    name === 'details' ||
    (name === 'objects' && isOneScene(described)) ||
    (name === 'appearance' && labelled < LABELS_TO_FREE_SCALES * classes);
  return classes > 0 && isTied ? 'EE' : FREE_SCALES.columnScale;
}

/** Each group needs several items for each dimension. */
export const chooseDimensions = ({ dimensions }: FeatureSet, items: number, groups: number): number =>
  clamp(Math.floor(items / groups / 4), Math.min(32, dimensions), dimensions);

/** A second component needs labels to keep it within its class, and items to shape it. */
export const chooseComponents = (labelled: number, members: number): number =>
  clamp(Math.min(Math.floor(Math.sqrt(labelled / 6)), Math.floor(members / 100)), 1, labelled < 200 ? 2 : 4);

/** Stopping early is part of the method. Run on, the unlabelled images draw components away from the classes, and the more labels, the better the start was. */
export const chooseIterations = (labelled: number, classes: number): number =>
  clamp(Math.round((150 * classes) / labelled), 3, 12);
