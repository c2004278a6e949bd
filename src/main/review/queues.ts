// The review queues. Each is an ordered list of items, with a reason for each.
import type { ItemList } from '../../api/items';
import type { FeatureSetName } from '../../model/features/feature-sets';
import { range } from '../../model/numeric/arrays';
import { mixSeed } from '../../model/numeric/random';
import type { Suggestion } from '../../model/review/suggestions';
import { allDuplicates } from '../features/duplicates';
import { bufferOf, bytesOf } from '../store/bytes';
import { cached } from '../store/caches';
import { classNames } from '../store/classes';
import { allIds, exactDuplicates, type ItemRow, listItems, personLabel } from '../store/items';
import type { Project } from '../store/project';
import { positionOf, readArrays, readRun } from '../store/runs';
import type { JobContext } from '../workers/job';
import { withCollection } from './collection';

const REASONS: Record<Suggestion['why'], string> = {
  typical: 'Typical of its region',
  uncovered: 'No label nearby',
  uncertain: 'The model is unsure',
};

const isOpen = (item: ItemRow): boolean => personLabel(item) === null && !item.excluded;

export const viewOfRun = (project: Project, run: number | null): FeatureSetName | undefined =>
  run === null ? undefined : readRun(project, run).descriptor;

export async function labelNext(project: Project, job: JobContext, run: number | null, count: number): Promise<ItemList> {
  const items = listItems(project);
  const places = range(items.length);
  const unlabelled = places.filter((i) => isOpen(items[i]));
  // Truth is left alone while there is a choice: to label it would take it out of the test set.
  const untested = unlabelled.filter((i) => items[i].truth === null);
  const open = untested.length > 0 ? untested : unlabelled;
  if (open.length === 0) return { ids: [], reasons: [] };
  const labelled = places.filter((i) => personLabel(items[i]) !== null);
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
    view: viewOfRun(project, run),
  };
  const picks = await withCollection(
    project,
    job,
    Int32Array.from(items, ({ id }) => id),
    (fitter) => fitter.call('suggest', request),
  );
  return { ids: picks.map(({ item }) => items[item].id), reasons: picks.map(({ why }) => REASONS[why]) };
}

/** In an order fixed by chance alone, so that any first part of it is a fair sample. */
export function spotCheck(project: Project, count: number): ItemList {
  const open = listItems(project).filter((item) => isOpen(item) && item.truth === null);
  return {
    ids: open
      .map(({ id }) => ({ id, lot: mixSeed([id, id]) }))
      .sort((a, b) => a.lot - b.lot)
      .slice(0, count)
      .map(({ id }) => id),
  };
}

/** Labels that a fit without them would not give, worst first. With `all`, those that it would give follow. */
export function suspectLabels(project: Project, run: number | null, count: number, all = false): ItemList {
  if (run === null) return { ids: [] };
  const { predicts } = readRun(project, run);
  const { ids, trainingLabels, heldOutRival, heldOutDoubt } = readArrays(project, run);
  const names = classNames(project);
  const suspects = listItems(project)
    .map((item) => ({ item, at: positionOf(ids, item.id) }))
    .filter(
      ({ item, at }) =>
        at >= 0 &&
        heldOutRival[at] >= 0 &&
        !item.confirmed &&
        !item.excluded &&
        personLabel(item) === predicts[trainingLabels[at]].classId,
    )
    .map(({ item, at }) => ({ id: item.id, doubt: heldOutDoubt[at], rival: predicts[heldOutRival[at]].classId }))
    .filter(({ doubt, rival }) => names.has(rival) && (all || doubt > 0))
    .sort((a, b) => b.doubt - a.doubt)
    .slice(0, count);
  return {
    ids: suspects.map(({ id }) => id),
    reasons: suspects.map(({ rival }) => `Likelier: ${names.get(rival)}`),
    suggestedClasses: suspects.map(({ rival }) => rival as number),
  };
}

export async function outliers(project: Project, job: JobContext, count: number): Promise<ItemList> {
  const ids = allIds(project);
  if (ids.length === 0) return { ids: [] };
  const measure = async (): Promise<Uint8Array> =>
    bytesOf(await withCollection(project, job, ids, (fitter) => fitter.call('remoteness', undefined)));
  const remoteness = new Float32Array(bufferOf(await cached(project, 'remoteness', project.contents, measure)));
  const excluded = new Set(project.column<number>('SELECT id FROM items WHERE excluded'));
  return {
    ids: range(ids.length)
      .filter((i) => !excluded.has(ids[i]))
      .sort((a, b) => remoteness[b] - remoteness[a])
      .slice(0, count)
      .map((i) => ids[i]),
  };
}

/** Sets whose labels differ come first. */
export async function duplicates(project: Project, job: JobContext): Promise<ItemList> {
  const labels = new Map(listItems(project).map((item) => [item.id, personLabel(item)]));
  const exact = new Map(exactDuplicates(project).flatMap((set) => set.map((id) => [id, set.length] as const)));
  const sets = (await allDuplicates(project, job))
    .map((ids) => ({ ids, differ: new Set(ids.flatMap((id) => labels.get(id) ?? [])).size > 1 }))
    .sort((a, b) => Number(b.differ) - Number(a.differ));
  const reasonOf = ({ ids, differ }: (typeof sets)[number], set: number): string =>
    `Set ${set + 1} · ${differ ? 'labels differ' : exact.get(ids[0]) === ids.length ? 'exact' : 'near'}`;
  return { ids: sets.flatMap(({ ids }) => ids), reasons: sets.flatMap((each, set) => each.ids.map(() => reasonOf(each, set))) };
}
