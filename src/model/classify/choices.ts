// What the automatic recipe decides for itself: which feature sets to use, and how large a mixture to fit to them.

import { BUILT_IN_SETS, type BuiltInSet } from '../features/built-in-sets';
import {
  type Described,
  type FeatureSet,
  type FeatureSetName,
  type FeatureShare,
  featureSet,
  idOf,
  inEvenShares,
  isBuiltIn,
  pretrainedSetsOf,
  type SetId,
  selectImages,
  setNamed,
} from '../features/feature-sets';
import { FREE_SCALES, type Scales } from '../mixture/scales/names';
import { bestBy, clamp, mean, sum } from '../numeric/arrays';
import type { Dense } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import type { Random } from '../numeric/random';
import {
  BUILT_IN_FAVOUR,
  BUILT_IN_RIDGE,
  COMPONENTS,
  DETAILS_FAVOUR,
  DIMENSIONS,
  FEWEST_TO_CHOOSE,
  ITERATIONS,
  JUDGING_LABELS,
  LABELS_TO_FREE_SCALES,
  LEAST_SHARE,
  MEANING_DISFAVOUR,
  ONE_SCENE,
  PRETRAINED_RIDGE,
} from '../tuning';
import { balancedSample, leaveOneOut, type RidgeSettings } from './kernel-ridge';
import { weighSets } from './shares';

/** The share of labels that kernel ridge gets right on one set, leaving each out in turn. */
export interface FeatureTrial extends SetId {
  accuracy: number;
}

export interface FeatureChoice {
  shares: FeatureShare[];
  /** Empty where the labels were too few to try the sets. */
  trials: FeatureTrial[];
}

/** The labelled images on which the sets are tried. */
interface Judges {
  images: Described;
  /** A class index for each. */
  labels: number[];
  classes: number;
}

interface TriedSet extends FeatureTrial {
  /** The judges, as this set places them. */
  points: Dense;
  /** Each judge's squared error when it is left out. */
  errors: number[];
}

/**
 * Tries each feature set on some of the labels, and gives the sets shares by how well they predict those together.
 * `labels` has a class index or −1 for each image.
 */
export function chooseFeatures(
  engine: Engine,
  described: Described,
  labels: Int32Array,
  classes: number,
  random: Random,
): FeatureChoice {
  const wanted = clamp(JUDGING_LABELS.aClass * classes, JUDGING_LABELS.fewest, JUDGING_LABELS.most);
  const items = balancedSample(labels, wanted, random);
  const canLabelsChoose = classes >= 2 && items.length >= FEWEST_TO_CHOOSE * classes;
  if (!canLabelsChoose) return chooseWithoutLabels(described);

  const judges = {
    images: selectImages(described, items),
    labels: items.map((item) => labels[item]),
    classes,
  };
  const candidates = pretrainedSetsOf(described).map((set) => trySet(engine, judges, set));
  // The built-in sets overlap, so only the best of them takes part.
  if (described.builtIn) candidates.push(bestBuiltIn(engine, judges, described.builtIn.space.natural));

  return {
    shares: withoutSmallShares(shareOut(engine, judges, candidates)),
    trials: candidates.map((set) => ({ ...idOf(set), accuracy: set.accuracy })),
  };
}

function chooseWithoutLabels(described: Described): FeatureChoice {
  const hasNames = described.embeddings !== undefined;
  return hasNames ? { shares: joinForNames(described), trials: [] } : onlySet(described, described.natural);
}

export const onlySet = (described: Described, name: FeatureSetName): FeatureChoice => ({
  shares: inEvenShares([setNamed(described, name)]),
  trials: [],
});

/** What each network takes the images to show, in even shares. In frames of one scene, that is what is rare in each. */
export function joinForNames(described: Described): FeatureShare[] {
  const wanted = ['objects', isOneScene(described) ? 'details' : 'meaning'];
  return inEvenShares(pretrainedSetsOf(described).filter(({ name }) => wanted.includes(name)));
}

const isOneScene = ({ pretrained }: Described): boolean => (pretrained?.repetition ?? 0) > ONE_SCENE;

export const ridgeFor = (name: FeatureSetName): RidgeSettings =>
  isBuiltIn(name) ? BUILT_IN_RIDGE : PRETRAINED_RIDGE;

function trySet(engine: Engine, { images, labels, classes }: Judges, set: SetId): TriedSet {
  const points = featureSet(engine, images, set).wide();
  const { accuracy, errors } = leaveOneOut(engine, points, labels, classes, ridgeFor(set.name));
  return { ...set, accuracy, points, errors };
}

/** The set that suits this kind of image stands, unless the labels prefer another by more than chance would. */
function bestBuiltIn(engine: Engine, judges: Judges, natural: BuiltInSet): TriedSet {
  const tried = BUILT_IN_SETS.map((name) => trySet(engine, judges, { name }));
  const standing = tried[BUILT_IN_SETS.indexOf(natural)];
  return bestBy(tried, (rival) => gainBeyondChance(standing, rival));
}

/** How much smaller the rival's errors are on average, less the standard error of that. */
function gainBeyondChance(standing: TriedSet, rival: TriedSet): number {
  const gains = rival.errors.map((error, i) => standing.errors[i] - error);
  const meanGain = mean(gains);
  const variance = mean(gains.map((gain) => (gain - meanGain) ** 2));
  return meanGain - Math.sqrt(variance / gains.length);
}

function shareOut(
  engine: Engine,
  { images, labels, classes }: Judges,
  candidates: TriedSet[],
): FeatureShare[] {
  if (candidates.length === 1) return inEvenShares(candidates.map(idOf));
  const sets = candidates.map(({ name, points }) => ({ points, favour: favourOf(images, name) }));
  const shares = weighSets(engine, sets, labels, classes, PRETRAINED_RIDGE);
  return candidates.map((set, s) => ({ ...idOf(set), share: shares[s] }));
}

/** A set's head start, in log odds, from the kind of images alone. */
function favourOf({ natural, pretrained }: Described, name: FeatureSetName): number {
  const suitsBuiltIn = isBuiltIn(natural);
  if (isBuiltIn(name)) return suitsBuiltIn ? BUILT_IN_FAVOUR : -BUILT_IN_FAVOUR;

  const repetition = pretrained?.repetition ?? 0;
  if (name === 'meaning') return -MEANING_DISFAVOUR * repetition;

  // Where every image shows much the same thing, classes are likely to differ in details.
  const uniformity = pretrained?.uniformity ?? 0;
  if (name === 'details' && !suitsBuiltIn)
    return Math.min(DETAILS_FAVOUR.most, DETAILS_FAVOUR.perUniformity * uniformity ** 2);
  return 0;
}

/** The rest add up to 1 again, and the largest comes first. */
function withoutSmallShares(shares: FeatureShare[]): FeatureShare[] {
  const kept = shares.filter(({ share }) => share >= LEAST_SHARE);
  const total = sum(kept.map(({ share }) => share));
  return kept.map((set) => ({ ...set, share: set.share / total })).sort((a, b) => b.share - a.share);
}

/**
 * Whether the components share one shape (`EE`), or each has its own. Where classes are not clusters, a component
 * with a shape of its own drifts away from its class, to something that is a cluster.
 */
export function chooseColumnScale(
  described: Described,
  name: FeatureSetName,
  labelled: number,
  classes: number,
): Scales['columnScale'] {
  if (classes === 0) return FREE_SCALES.columnScale;
  const differInDetails = name === 'details';
  const differWithinScene = name === 'objects' && isOneScene(described);
  const differInLook = name === 'appearance';
  const areLabelsFew = labelled < LABELS_TO_FREE_SCALES * classes;
  const mayDrift = differInDetails || differWithinScene || (differInLook && areLabelsFew);
  return mayDrift ? 'EE' : FREE_SCALES.columnScale;
}

/** As many of the set's dimensions as a group's items can support. */
export function chooseDimensions({ dimensions }: FeatureSet, items: number, groups: number): number {
  const supported = Math.floor(items / groups / DIMENSIONS.itemsForEach);
  return Math.min(dimensions, Math.max(supported, DIMENSIONS.fewest));
}

/** For one class. Another component needs labels to keep it within the class, and members to shape it. */
export function chooseComponents(labelled: number, members: number): number {
  const heldByLabels = Math.floor(Math.sqrt(labelled / COMPONENTS.labels));
  const shapedByMembers = Math.floor(members / COMPONENTS.members);
  const most = labelled < COMPONENTS.manyLabels ? COMPONENTS.mostWithFew : COMPONENTS.mostWithMany;
  return clamp(Math.min(heldByLabels, shapedByMembers), 1, most);
}

/**
 * Stopping early is part of the method, because in a long fit the unlabelled images draw components away from the
 * classes. The more labels there are, the better the start was, and the sooner the fit stops.
 */
export function chooseIterations(labelled: number, classes: number): number {
  const iterations = Math.round((ITERATIONS.timesLabels * classes) / labelled);
  return clamp(iterations, ITERATIONS.fewest, ITERATIONS.most);
}
