import type { FitSettings } from '../../api/settings';
import { assignFolds, stratifiedShare } from '../../model/evaluation/splits';
import { createRandom } from '../../model/numeric/random';
import { UserError } from '../../model/user-error';
import { type ClassRow, listClasses } from '../store/classes';
import { inContentOrder } from '../store/contents';
import { listItems, personLabel } from '../store/items';
import type { Project } from '../store/project';

/** All that a fit may know of the items. Truth is not here. */
export interface TrainingSet {
  /** In the order of their content, so that the order of import changes nothing. */
  ids: Int32Array;
  /** The classes that have labels. */
  classes: ClassRow[];
  /** An index into `classes`, or −1. */
  labels: Int32Array;
}

export interface Supervision {
  trainingSet: TrainingSet;
  /** The class id against which each item is scored, or −1. */
  truth: Int32Array;
}

function checkLabels(project: Project, classes: ClassRow[], settings: FitSettings): void {
  if (classes.length === 0) {
    const hasTruth = project.one('SELECT 1 FROM items WHERE truth NOT NULL LIMIT 1');
    throw new UserError(
      `Nothing is labelled yet${hasTruth ? ' (withheld truth only scores a fit)' : ''}. Label a few items in at least two classes, or cluster without labels.`,
    );
  }
  if (classes.length === 1 && (settings.groups?.to ?? 1) === 1) {
    throw new UserError(
      `Only "${classes[0].name}" has labels. Label a few items of another class, or ask for more groups than classes.`,
    );
  }
}

export function readSupervision(project: Project, settings: FitSettings): Supervision {
  const items = inContentOrder(project, listItems(project)).filter(({ excluded }) => !excluded);
  if (items.length === 0) throw new UserError('Every item is excluded. Bring some back to fit them.');
  const ids = Int32Array.from(items, ({ id }) => id);
  const given = Int32Array.from(items, (item) => personLabel(item) ?? -1);
  if (settings.cluster) {
    return {
      trainingSet: { ids, classes: [], labels: given.map(() => -1) },
      truth: given.map((label, i) => items[i].truth ?? label),
    };
  }
  let truth = given.map((label, i) => (label < 0 ? (items[i].truth ?? -1) : -1));
  const used = new Set(given);
  const classes = listClasses(project).filter(({ id }) => used.has(id));
  checkLabels(project, classes, settings);
  if (settings.withhold > 0) {
    const withheld = stratifiedShare(given, settings.withhold, createRandom(settings.seed));
    if (withheld.length === 0)
      throw new UserError('There are too few labels to withhold that share. Label more items, or raise the share.');
    truth = given.map(() => -1);
    for (const i of withheld) [truth[i], given[i]] = [given[i], -1];
  }
  const places = new Map(classes.map(({ id }, c) => [id, c]));
  return { trainingSet: { ids, classes, labels: given.map((id) => places.get(id) ?? -1) }, truth };
}

export interface Fold {
  /** The training labels, without this fold's. */
  labels: Int32Array;
  items: Int32Array;
}

/** Copies of one image share a fold, or a fit would be tested on what it was taught. */
export function planFolds({ ids, labels }: TrainingSet, duplicates: number[][], { folds, seed }: FitSettings): Fold[] {
  if (folds === 0) return [];
  const foldGroups = ids.map((_, i) => i);
  const placeOf = new Map(Array.from(ids, (id, place) => [id, place]));
  for (const copies of duplicates) {
    const places = copies.flatMap((id) => placeOf.get(id) ?? []);
    for (const place of places) foldGroups[place] = places[0];
  }
  const foldOf = assignFolds(labels, folds, createRandom(seed, folds), foldGroups);
  return Array.from({ length: folds }, (_, fold) => ({
    labels: labels.map((label, i) => (foldOf[i] === fold ? -1 : label)),
    items: ids.map((_, i) => i).filter((i) => foldOf[i] === fold),
  })).filter(({ items }) => items.length > 0);
}
