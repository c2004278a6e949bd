// What people have said of the items, and which of it a fit may know.

import type { CaseRule } from '../../api/cases';
import { areTelling } from '../../api/class-names';
import type { ReadingRules } from '../../api/imports';
import { TEXT_NETWORK } from '../../api/pretrained';
import type { FitSettings } from '../../api/settings';
import { placesWhere, range } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { howToInstall } from '../features/network/networks';
import { isInstalled } from '../features/network/weights';
import { type ClassRow, listClasses, textOf } from '../store/answers/classes';
import { trainingLabel } from '../store/answers/labels';
import { textsDigest } from '../store/answers/questions';
import { readCaseRule, readCases } from '../store/cases/cases';
import { includedIds, placesIn } from '../store/items/contents';
import { fieldValues, requireField } from '../store/items/fields';
import { type CopyShape, copyShapes, inputsDigest, itemCount, markedItems } from '../store/items/items';
import type { Project } from '../store/project/project';
import { readingRules } from '../store/sources/sources';
import { readSightings, type Sighting } from './sightings';

/** All that a fit may know of the items. Truth is not here. */
export interface TrainingSet {
  /** In the order of their content, so that the order of import changes nothing. */
  ids: Int32Array;
  /** The classes that have labels, or that take part through their names. */
  classes: ClassRow[];
  /** An index into `classes`, or −1. */
  labels: Int32Array;
}

export interface Fold {
  /** The training labels, without this fold's. */
  labels: Int32Array;
  items: Int32Array;
  /** The other items of their cases. A case is judged on all its items, so the fold predicts for these too. */
  companions: Int32Array;
}

/** For each of `ids`, a class id or −1. An item that a person has labelled is neither a truth nor a check. */
export interface Answers {
  ids: Int32Array;
  /** From a person or from a named cluster. */
  training: Int32Array;
  person: Int32Array;
  truth: Int32Array;
  checks: Int32Array;
  /** Each item's value of the field by which they are grouped, if there is one. */
  groupValues?: (string | null)[];
  /** The number of each item's case, where the project has cases. */
  cases?: Int32Array;
  /** The cases that a person has said show a class somewhere. Each has one label so far, on the first of its candidates. */
  sightings?: Sighting[];
}

export function readAnswers(project: Project, groupBy?: string): Answers {
  if (groupBy !== undefined) requireField(project, groupBy);
  const ids = includedIds(project);
  if (ids.length === 0)
    throw new UserError(
      itemCount(project) === 0
        ? 'The project has no items yet. Import some images first.'
        : 'Every item is excluded. Bring some back to fit them.',
    );
  const [training, person, truth, checks] = range(4).map(() => new Int32Array(ids.length).fill(-1));
  const placeOf = placesIn(ids);
  for (const item of markedItems(project)) {
    const place = placeOf(item.id);
    if (place < 0) continue;
    training[place] = trainingLabel(item) ?? -1;
    if (item.labelSource === 'person') person[place] = item.label ?? -1;
    else (item.truthSource === 'check' ? checks : truth)[place] = item.truth ?? -1;
  }
  const cases = readCases(project);
  const labelOf = (id: number): number => training[placeOf(id)];
  const sightings = cases ? readSightings(project, cases, (id) => labelOf(id) < 0, labelOf) : [];
  for (const { classId, candidates, isPersons } of sightings) {
    const place = placeOf(candidates[0]);
    training[place] = classId;
    if (isPersons) person[place] = classId;
  }
  return {
    ids,
    training,
    person,
    truth,
    checks,
    cases: cases ? ids.map(cases.placeOf) : undefined,
    sightings,
    groupValues: groupBy === undefined ? undefined : fieldValues(project, groupBy, ids),
  };
}

/** All that a fit reads of a project but the pixels, from one moment. */
export interface Snapshot {
  answers: Answers;
  classes: ClassRow[];
  shapes: CopyShape[];
  rules: ReadingRules;
  cases: CaseRule | undefined;
  /** The digests by which the run is later known to be out of date. */
  inputs: string;
  texts: string;
}

export const takeSnapshot = (project: Project, { groupBy }: FitSettings): Snapshot =>
  project.read(() => ({
    answers: readAnswers(project, groupBy),
    classes: listClasses(project),
    shapes: copyShapes(project),
    rules: readingRules(project),
    cases: readCaseRule(project) ?? undefined,
    inputs: inputsDigest(project),
    texts: textsDigest(project),
  }));

/** The first `count` items, which are a fair sample, and all that have an answer. */
export function firstAnswers(answers: Answers, count: number): Answers {
  const { ids, training, person, truth, checks, groupValues, cases, sightings } = answers;
  const candidates = new Set(sightings?.flatMap((each) => each.candidates));
  const places = placesWhere(
    ids.length,
    (i) => i < count || training[i] >= 0 || checks[i] >= 0 || candidates.has(ids[i]),
  );
  const kept = (values: Int32Array): Int32Array => Int32Array.from(places, (i) => values[i]);
  return {
    ids: kept(ids),
    training: kept(training),
    person: kept(person),
    truth: kept(truth),
    checks: kept(checks),
    cases: cases && kept(cases),
    sightings,
    groupValues: groupValues && places.map((i) => groupValues[i]),
  };
}

function otherRemedy(all: ClassRow[], { names, pretrained, recipe }: FitSettings): string {
  if (all.length < 2 || names === 'none' || pretrained !== 'auto' || recipe !== 'auto') return '';
  if (!isInstalled(TEXT_NETWORK))
    return ` To sort the images by the classes' names, you need the network ${TEXT_NETWORK.name}. ${howToInstall(TEXT_NETWORK)}`;
  const vague = all[areTelling(all.map(textOf)).indexOf(false)];
  return vague
    ? ` A name such as "${vague.name}" tells the network nothing, so rename the classes or describe them.`
    : '';
}

/** The classes that have labels to learn from, and the `unlabelled` ones that take part. Throws if they are too few for a fit. */
export function trainedClasses(
  { answers: { training, truth, checks }, classes: all }: Snapshot,
  settings: FitSettings,
  unlabelled: ClassRow[],
): ClassRow[] {
  const used = new Set([...new Set(training), ...unlabelled.map(({ id }) => id)]);
  const classes = all.filter(({ id }) => used.has(id));
  if (classes.length === 0) {
    const hasTests = [truth, checks].some((column) => column.some((id) => id >= 0));
    throw new UserError(
      `Nothing is labelled yet${hasTests ? ' (withheld truth only scores a fit)' : ''}. Label a few items in at least two classes, or cluster without labels.${otherRemedy(all, settings)}`,
    );
  }
  if (classes.length === 1 && (settings.groups?.to ?? 1) === 1) {
    throw new UserError(
      `Only "${classes[0].name}" has labels. Label a few items of another class, or ask for more groups than classes. To find what is unlike it, name it as the good class.`,
    );
  }
  return classes;
}
