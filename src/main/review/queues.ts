// The review queues. Each is an ordered list of items, with a reason for each.
import type { ItemList } from '../../api/items';
import { range } from '../../model/numeric/arrays';
import { mixSeed } from '../../model/numeric/random';
import type { Suggestion } from '../../model/review/suggestions';
import { allDuplicates } from '../features/duplicates';
import { type ClassRow, classSuccessors } from '../store/classes';
import { inContentOrder, includedIds, readContents } from '../store/contents';
import { exactDuplicates, type ItemRow, listItems } from '../store/items';
import { isUnanswered, trainingLabel } from '../store/labels';
import type { Project } from '../store/project';
import { positionOf, readArrays, readRun } from '../store/runs';
import type { JobContext } from '../workers/job';
import { measureCollection, withCollection } from './collection';

const REASONS: Record<Suggestion['why'], string> = {
  typical: 'Stands for many images',
  uncovered: 'Unlike any label so far',
  uncertain: 'The model is unsure',
};

/** An item that is a check or a truth is never offered: to label it would take it out of the test. */
const isOpen = (item: ItemRow): boolean => isUnanswered(item) && !item.excluded;

export async function labelNext(project: Project, job: JobContext, run: number | null, count: number): Promise<ItemList> {
  const items = inContentOrder(project, listItems(project));
  const places = range(items.length);
  const open = places.filter((i) => isOpen(items[i]));
  if (open.length === 0) return { ids: [], reasons: [] };
  const labelled = places.filter((i) => items[i].labelSource === 'person');
  let doubtful: number[] = [];
  if (run !== null && labelled.length > 0) {
    const { ids, margin } = readArrays(project, run);
    const margins = items.map(({ id }) => margin[positionOf(ids, id)]);
    doubtful = open
      .filter((i) => Number.isFinite(margins[i]))
      .sort((a, b) => margins[a] - margins[b])
      .slice(0, 10 * count);
  }
  const request = {
    count,
    labelled,
    open,
    doubtful,
    classes: new Set(labelled.map((i) => items[i].label)).size,
  };
  const picks = await withCollection(
    project,
    job,
    Int32Array.from(items, ({ id }) => id),
    { run },
    (fitter) => fitter.call('suggest', request),
  );
  return { ids: picks.map(({ item }) => items[item].id), reasons: picks.map(({ why }) => REASONS[why]) };
}

/** A lottery ticket that owes nothing to the order of import, and differs between copies of one image. */
const lotOf = (path: string): number => mixSeed(Array.from(`${path}/lot`, (letter) => letter.charCodeAt(0)));

/** In an order fixed by chance alone, so that any first part of it is a fair sample. */
export function spotCheck(project: Project, count: number): ItemList {
  const tickets = listItems(project)
    .filter(isOpen)
    .map(({ id, path }) => ({ id, lot: lotOf(path) }))
    .sort((a, b) => a.lot - b.lot);
  return { ids: tickets.slice(0, count).map(({ id }) => id) };
}

/** For each of the run's groups, the class that it stands for today. */
function classesOfRun(project: Project, run: number): (ClassRow | null)[] {
  const successorOf = classSuccessors(project);
  return readRun(project, run).predicts.map(({ classId }) => successorOf(classId));
}

/** Labels that may be wrong, because a fit without them prefers another class; worst first. With `all`, the others follow. */
export function suspectLabels(project: Project, run: number | null, count: number, all = false): ItemList {
  if (run === null) return { ids: [] };
  const classes = classesOfRun(project, run);
  const { ids, trainingLabels, heldOutRival, heldOutDoubt } = readArrays(project, run);
  const suspects = listItems(project)
    .flatMap(({ id, label, labelSource, confirmed, excluded }) => {
      const at = positionOf(ids, id);
      const rival = at >= 0 && classes[heldOutRival[at]];
      const stands = labelSource === 'person' && !confirmed && !excluded && label === classes[trainingLabels[at]]?.id;
      return rival && stands && rival.id !== label && (all || heldOutDoubt[at] > 0) ? { id, rival, doubt: heldOutDoubt[at] } : [];
    })
    .sort((a, b) => b.doubt - a.doubt)
    .slice(0, count);
  return {
    ids: suspects.map(({ id }) => id),
    reasons: suspects.map(({ rival }) => `Looks like ${rival.name}`),
    suggestedClasses: suspects.map(({ rival }) => rival.id),
  };
}

/** Accepted predictions that this run would give another class, its surest first. */
export function disputedLabels(project: Project, run: number | null, count: number): ItemList {
  if (run === null) return { ids: [] };
  const classes = classesOfRun(project, run);
  const { ids, predicted, confidence } = readArrays(project, run);
  const disputed = listItems(project)
    .flatMap(({ id, label, labelSource, truthSource, excluded }) => {
      const at = labelSource === 'accepted' && truthSource !== 'check' && !excluded ? positionOf(ids, id) : -1;
      const rival = at >= 0 && classes[predicted[at]];
      return rival && rival.id !== label ? { id, rival, confidence: confidence[at] } : [];
    })
    .sort((a, b) => b.confidence - a.confidence)
    .slice(0, count);
  return {
    ids: disputed.map(({ id }) => id),
    reasons: disputed.map(({ rival }) => `Now predicted: ${rival.name}`),
    suggestedClasses: disputed.map(({ rival }) => rival.id),
  };
}

/** The items farthest from every label, farthest first. A class that nobody has labelled shows here. */
export function unfamiliarItems(project: Project, run: number | null, count: number): ItemList {
  if (run === null) return { ids: [] };
  const { ids, distance, unfamiliar } = readArrays(project, run);
  const farthest = listItems(project)
    .filter(isOpen)
    .map(({ id }) => positionOf(ids, id))
    .filter((at) => at >= 0 && distance[at] !== 0)
    .sort((a, b) => distance[b] - distance[a])
    .slice(0, count);
  return {
    ids: farthest.map((at) => ids[at]),
    reasons: farthest.map((at) => (unfamiliar[at] ? 'Unlike every label' : 'Far from the labels')),
  };
}

export async function outliers(project: Project, job: JobContext, count: number): Promise<ItemList> {
  if (readContents(project).ids.length === 0) return { ids: [] };
  const { ids, values } = await measureCollection(project, job, 'outliers', { kind: 'full' }, (fitter) =>
    fitter.call('outlierScores', null),
  );
  const included = new Set(includedIds(project));
  return {
    ids: range(ids.length)
      .filter((i) => included.has(ids[i]))
      .sort((a, b) => values[b] - values[a])
      .slice(0, count)
      .map((i) => ids[i]),
  };
}

/** Sets whose labels differ come first. */
export async function duplicates(project: Project, job: JobContext): Promise<ItemList> {
  const labels = new Map(listItems(project).map((item) => [item.id, trainingLabel(item)]));
  const exact = new Map(exactDuplicates(project).flatMap((set) => set.map((id) => [id, set.length] as const)));
  const sets = (await allDuplicates(project, job))
    .map((ids) => ({ ids, differ: new Set(ids.flatMap((id) => labels.get(id) ?? [])).size > 1 }))
    .sort((a, b) => Number(b.differ) - Number(a.differ));
  const reasonOf = ({ ids, differ }: (typeof sets)[number], set: number): string =>
    `Set ${set + 1} · ${differ ? 'labels differ' : exact.get(ids[0]) === ids.length ? 'exact' : 'near'}`;
  return { ids: sets.flatMap(({ ids }) => ids), reasons: sets.flatMap((each, set) => each.ids.map(() => reasonOf(each, set))) };
}
