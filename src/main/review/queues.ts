// The review queues. Each is an ordered list of items, with a reason for each.
import { type ItemList, UNSURE, UNSURE_BELOW } from '../../api/items';
import { concatenated, piecesOf, placesWhere } from '../../model/numeric/arrays';
import { ascendingPlaces, lowestBy } from '../../model/numeric/order';
import { mixSeed } from '../../model/numeric/random';
import { MOST_SUGGESTED_FROM, type Suggestion } from '../../model/review/suggestions';
import { allDuplicates } from '../features/duplicates';
import type { ClassRow } from '../store/answers/classes';
import { closedIds, labelsFrom, trainingLabel } from '../store/answers/labels';
import { coversOf } from '../store/cases/covers';
import { placesIn, readContents } from '../store/items/contents';
import { allIds, itemPaths, markedItems, without } from '../store/items/items';
import { derived } from '../store/project/derived';
import type { Project } from '../store/project/project';
import { positionOf } from '../store/runs/run-arrays';
import { classesOfRun, readArrays, readRun } from '../store/runs/runs';
import type { JobContext } from '../workers/job';
import { withCollection } from './collection';

const REASONS: Record<Suggestion['why'], string> = {
  typical: 'Stands for many others',
  uncovered: 'No label near it yet',
  uncertain: UNSURE,
};
/** For a run whose confidences are not calibrated, and say only which calls are closer than others. */
const CLOSE_CALL = { reason: 'Among the closest calls', share: 0.1 };

/** Those of `ids` that may be offered for labelling or for a spot check. */
const openAmong = (project: Project, ids: Int32Array): Int32Array => without(ids, closedIds(project));

function leastSure(project: Project, run: number, open: Int32Array, count: number): number[] {
  const { ids, margin, confidence } = readArrays(project, run);
  const { calibrated } = readRun(project, run);
  const placeOf = placesIn(ids);
  const marginOf = (id: number): number => margin[placeOf(id)];
  const scored = open.filter((id) => Number.isFinite(marginOf(id)));
  if (!calibrated)
    return lowestBy(scored, marginOf, Math.min(count, Math.ceil(CLOSE_CALL.share * scored.length)));
  return lowestBy(
    scored.filter((id) => confidence[placeOf(id)] < UNSURE_BELOW),
    marginOf,
    count,
  );
}

/** A case stands where its cover does, so that a long one is no likelier to be drawn. */
function inOrderOfContent(project: Project, coverOf: (id: number) => number): Int32Array {
  const { ids } = readContents(project.byItem);
  if (!project.cases) return ids;
  const { ids: cases, placeOf } = project.cases.read();
  return ids.filter((id) => coverOf(cases[placeOf(id)]) === id).map((id) => cases[placeOf(id)]);
}

export async function labelNext(
  project: Project,
  job: JobContext,
  run: number | null,
  count: number,
): Promise<ItemList> {
  const coverOf = coversOf(project, run);
  const all = inOrderOfContent(project, coverOf);
  const open = openAmong(project, all);
  if (open.length === 0) return { ids: [], reasons: [] };
  const labels = labelsFrom(project, 'person');
  const labelled = all.filter((id) => labels.has(id));
  const doubtful =
    run !== null && (labels.size > 0 || readRun(project, run).namesWeight)
      ? leastSure(project, run, open, 10 * count)
      : [];
  // Any first part of the items is a fair sample, and only these need be placed.
  const sample = open.subarray(0, Math.max(count, MOST_SUGGESTED_FROM));
  const known = labelled.subarray(0, MOST_SUGGESTED_FROM);
  const wanted = new Set([...sample, ...known, ...doubtful]);
  const ids = all.filter((id) => wanted.has(id));
  const placeOf = placesIn(ids);
  const request = {
    count,
    labelled: Array.from(known, placeOf),
    open: Array.from(sample, placeOf),
    doubtful: doubtful.map(placeOf),
    classes: new Set(labels.values()).size,
  };
  const picks = await withCollection(project.byItem, job, ids.map(coverOf), { run }, (fitter) =>
    fitter.call('suggest', request),
  );
  const reasons =
    run !== null && readRun(project, run).calibrated ? REASONS : { ...REASONS, uncertain: CLOSE_CALL.reason };
  return { ids: picks.map(({ item }) => ids[item]), reasons: picks.map(({ why }) => reasons[why]) };
}

/** A lottery ticket that owes nothing to the order of import, and differs between copies of one image. */
const lotOf = (path: string): number => mixSeed(Array.from(`${path}/lot`, (letter) => letter.charCodeAt(0)));

const PATHS_AT_ONCE = 20_000;

/** Every item, in an order fixed by chance alone. */
const inOrderOfLots = derived(['pictures', 'paths'], (project) => {
  const ids = allIds(project);
  const lots = piecesOf(ids, PATHS_AT_ONCE).map((piece) => itemPaths(project, [...piece]).map(lotOf));
  return ascendingPlaces(concatenated(Int32Array, lots)).map((place) => ids[place]);
});

/** Any first part of it is a fair sample. */
export const spotCheck = (project: Project, count: number): ItemList => ({
  ids: [...openAmong(project, inOrderOfLots(project)).subarray(0, count)],
});

/** An item whose label a run would replace. */
interface Rivalry {
  id: number;
  rival: ClassRow;
  strength: number;
}

function strongestFirst(found: Rivalry[], count: number, verdict: string): ItemList {
  const strongest = found.sort((a, b) => b.strength - a.strength).slice(0, count);
  return {
    ids: strongest.map(({ id }) => id),
    reasons: strongest.map(({ rival }) => `${verdict} ${rival.name}`),
    suggestedClasses: strongest.map(({ rival }) => rival.id),
  };
}

/** Labels that may be wrong, because a fit without them prefers another class; worst first. With `all`, the others follow. */
export function suspectLabels(project: Project, run: number | null, count: number, all = false): ItemList {
  if (run === null) return { ids: [] };
  const classes = classesOfRun(project, run);
  const { ids, trainingLabels, heldOutRival, heldOutDoubt } = readArrays(project, run);
  const found: Rivalry[] = [];
  for (const { id, label, labelSource, confirmed, excluded } of markedItems(project)) {
    const at = positionOf(ids, id);
    const rival = at >= 0 && classes[heldOutRival[at]];
    const stands =
      labelSource === 'person' && !confirmed && !excluded && label === classes[trainingLabels[at]]?.id;
    if (rival && stands && rival.id !== label && (all || heldOutDoubt[at] > 0))
      found.push({ id, rival, strength: heldOutDoubt[at] });
  }
  return strongestFirst(found, count, 'Looks like');
}

/** Accepted predictions that this run would give another class, its surest first. */
export function disputedLabels(project: Project, run: number | null, count: number): ItemList {
  if (run === null) return { ids: [] };
  const classes = classesOfRun(project, run);
  const { ids, predicted, confidence } = readArrays(project, run);
  const found: Rivalry[] = [];
  for (const { id, label, labelSource, truthSource, excluded } of markedItems(project)) {
    const at = labelSource === 'accepted' && truthSource !== 'check' && !excluded ? positionOf(ids, id) : -1;
    const rival = at >= 0 && classes[predicted[at]];
    if (rival && rival.id !== label) found.push({ id, rival, strength: confidence[at] });
  }
  return strongestFirst(found, count, 'Now predicted:');
}

/** The items farthest from every label, farthest first. A class that nobody has labelled shows here. Past the `fewest`, only those unlike every label follow. */
export function unfamiliarItems(
  project: Project,
  run: number | null,
  fewest: number,
  most: number,
): ItemList {
  if (run === null) return { ids: [] };
  const { ids, distance, unfamiliar } = readArrays(project, run);
  const hasLabels = !readRun(project, run).unlabelledClasses?.length;
  const closed = new Set(closedIds(project));
  const open = placesWhere(ids.length, (at) => distance[at] !== 0 && !closed.has(ids[at]));
  const farthest = lowestBy(open, (at) => -distance[at], most).filter(
    (at, place) => place < fewest || unfamiliar[at],
  );
  return {
    ids: farthest.map((at) => ids[at]),
    reasons: farthest.map((at) =>
      hasLabels
        ? unfamiliar[at]
          ? 'Unlike every label'
          : 'Far from the labels'
        : 'Farthest from the classes',
    ),
  };
}

/** Sets whose labels differ come first. */
export async function duplicates(project: Project, job: JobContext): Promise<ItemList> {
  const labels = new Map(Array.from(markedItems(project), (item) => [item.id, trainingLabel(item)]));
  const exact = new Map(
    readContents(project).duplicates.flatMap((set) => set.map((id) => [id, set.length] as const)),
  );
  const sets = (await allDuplicates(project, job))
    .map((ids) => ({ ids, differ: new Set(ids.flatMap((id) => labels.get(id) ?? [])).size > 1 }))
    .sort((a, b) => Number(b.differ) - Number(a.differ));
  const reasonOf = ({ ids, differ }: (typeof sets)[number], set: number): string =>
    `Set ${set + 1} · ${differ ? 'labels differ' : exact.get(ids[0]) === ids.length ? 'exact' : 'near'}`;
  return {
    ids: sets.flatMap(({ ids }) => ids),
    reasons: sets.flatMap((each, set) => each.ids.map(() => reasonOf(each, set))),
  };
}
