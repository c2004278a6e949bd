// Divides the answers into what a fit learns from and what it is scored on.

import type { FitSettings } from '../../api/settings';
import { assignFolds, evidenceWeights, stratifiedShare } from '../../model/evaluation/splits';
import { placesWhere, range } from '../../model/numeric/arrays';
import { createRandom } from '../../model/numeric/random';
import { UserError } from '../../model/user-error';
import type { ClassRow } from '../store/answers/classes';
import type { Project } from '../store/project/project';
import { requireRoomForRun } from '../store/runs/runs';
import type { JobContext } from '../workers/job';
import { type Grouping, groupItems, type PointSource } from './grouping';
import { type Answers, type Fold, type Snapshot, type TrainingSet, trainedClasses } from './training-set';
import { withWitnesses } from './witnesses';

/** Each array has a value for each of the training set's ids. */
export interface Supervision {
  trainingSet: TrainingSet;
  folds: Fold[];
  /** The class id against which the families are compared, or −1. With none, the folds compare them. */
  truth: Int32Array;
  /** 1 for a label that the fit withholds from itself. */
  withheld: Uint8Array;
  /** 1 where a person has labelled the item, whether or not the fit is told. */
  labelled: Uint8Array;
  /** What the item's answer is worth as evidence. */
  weight: Float32Array;
  labelsAlike: boolean;
  truthAlike: boolean;
}

const countAnswers = (classes: Int32Array): number => classes.filter((id) => id >= 0).length;
export const either = (first: Int32Array, second: Int32Array): Int32Array =>
  first.map((id, i) => (id >= 0 ? id : second[i]));

/** Places of the labels to withhold. Only a person's label can be: a cluster's would let the machine grade itself. */
export function chooseWithheld(
  { person }: Answers,
  { groups }: Pick<Grouping, 'groups'>,
  share: number,
  seed: number,
): number[] {
  const withheld = stratifiedShare(person, share, createRandom(seed), groups);
  if (withheld.length > 0) return withheld;
  if (countAnswers(person) === 0)
    throw new UserError(
      'Only labels that a person gave can be withheld, and there are none. Do a spot check instead.',
    );
  const areGrouped = stratifiedShare(person, share, createRandom(seed)).length > 0;
  throw new UserError(
    areGrouped
      ? 'The labels fall into too few groups to withhold that share and keep each group together. Label items of other groups, or raise the share.'
      : 'There are too few labels to withhold that share. Label more items, or raise the share.',
  );
}

/** Hides every label in the groups of the held-out places, which includes those that clusters gave. */
function hideGroups(
  labels: Int32Array,
  groups: Int32Array,
  heldOut: ArrayLike<number>,
  scorable: Int32Array,
): Int32Array {
  const isHidden = new Uint8Array(labels.length);
  for (let i = 0; i < heldOut.length; i++) isHidden[groups[heldOut[i]]] = 1;
  const kept = new Set(labels.filter((label, i) => label >= 0 && !isHidden[groups[i]]));
  // A class that only a cluster gave stays, or the fit would lose it.
  return labels.map((label, i) =>
    !isHidden[groups[i]] || (scorable[i] < 0 && !kept.has(label)) ? label : -1,
  );
}

/** The other items of these items' cases. */
function companionsOf(items: Int32Array, cases: Int32Array = new Int32Array()): Int32Array {
  const held = new Set(items.map((i) => cases[i]));
  const isItem = new Set(items);
  return new Int32Array(placesWhere(cases.length, (i) => held.has(cases[i]) && !isItem.has(i)));
}

function planFolds(
  labels: Int32Array,
  { person, cases }: Answers,
  groups: Int32Array,
  { folds, seed }: FitSettings,
): Fold[] {
  if (folds === 0) return [];
  const scorable = labels.map((label, i) => (person[i] >= 0 ? label : -1));
  const foldOf = assignFolds(scorable, folds, createRandom(seed, folds), groups);
  return range(folds)
    .map((fold) => new Int32Array(placesWhere(labels.length, (i) => foldOf[i] === fold)))
    .filter(({ length }) => length > 0)
    .map((items) => ({
      items,
      companions: companionsOf(items, cases),
      labels: hideGroups(labels, groups, items, scorable),
    }));
}

/** A handful of checks would make a worse confusion matrix than many labels do. The estimate weighs them together. */
function scoredAnswers({ person, truth, checks }: Answers, hasFairFolds: boolean): Int32Array {
  const checksServe =
    countAnswers(truth) > 0 || countAnswers(checks) >= (hasFairFolds ? countAnswers(person) : 0);
  return checksServe ? either(truth, checks) : truth;
}

/** The fit is told of no label. */
export function unsupervised({ ids, person }: Answers, truth: Int32Array): Supervision {
  return {
    trainingSet: { ids, classes: [], labels: ids.map(() => -1) },
    folds: [],
    truth,
    withheld: new Uint8Array(ids.length),
    labelled: new Uint8Array(ids.length).map((_, i) => Number(person[i] >= 0)),
    weight: new Float32Array(ids.length).fill(1),
    labelsAlike: false,
    truthAlike: false,
  };
}

export async function supervise(
  project: Project,
  job: JobContext,
  snapshot: Snapshot,
  settings: FitSettings,
  pointsOf: PointSource,
  unlabelled: ClassRow[],
): Promise<Supervision> {
  requireRoomForRun(
    snapshot.answers.ids.length,
    settings.groups?.to ??
      new Set(snapshot.answers.training.filter((id) => id >= 0)).size + unlabelled.length,
  );
  const classes = trainedClasses(snapshot, settings, unlabelled);
  const answers = await withWitnesses(job, snapshot.answers, pointsOf);
  const { ids, person } = answers;
  const labelled = new Uint8Array(ids.length).map((_, i) => Number(person[i] >= 0));
  const withheld = new Uint8Array(ids.length);
  const ungrouped = { groups: ids.map((_, i) => i), labelsAlike: false, truthAlike: false };
  const splits = settings.folds > 0 || settings.withhold > 0;
  const grouping = splits ? await groupItems(project, job, answers, pointsOf) : ungrouped;
  const { groups, labelsAlike } = grouping;
  const indexOf = new Map(classes.map(({ id }, c) => [id, c]));
  let labels: Int32Array = answers.training.map((id) => indexOf.get(id) ?? -1);
  let truth = scoredAnswers(answers, settings.folds > 0);
  if (settings.withhold > 0) {
    const places = chooseWithheld(answers, grouping, settings.withhold, settings.seed);
    labels = hideGroups(labels, groups, places, person);
    truth = ids.map(() => -1);
    for (const i of places) {
      truth[i] = person[i];
      withheld[i] = 1;
    }
  }
  const [ofLabels, ofTruth] = [person, answers.truth].map((own) => evidenceWeights(own, groups));
  return {
    trainingSet: { ids, classes, labels },
    folds: planFolds(labels, answers, groups, settings),
    truth,
    withheld,
    labelled,
    weight: ofLabels.map((weight, i) => weight || ofTruth[i] || 1),
    labelsAlike,
    truthAlike: labelsAlike && (settings.withhold > 0 || grouping.truthAlike),
  };
}
