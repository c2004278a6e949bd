import {
  atPlaces,
  byKind,
  type Filter,
  type ForEachKind,
  type ItemList,
  type QueueFilter,
} from '../../api/items';
import type { Reply } from '../../api/requests';
import { clamp, groupBy } from '../../model/numeric/arrays';
import { disagreementQueue } from '../estimates/agreement';
import { closedIds } from '../store/answers/labels';
import { requireQuestion } from '../store/answers/questions';
import { groupValues } from '../store/items/groupings';
import { allIds, excludedIds, itemCount } from '../store/items/items';
import { answeredIds, idsPassing } from '../store/items/listing';
import { itemsOf } from '../store/project/case-view';
import type { Project } from '../store/project/project';
import { finalAnswers } from '../store/runs/final-answers';
import { positionOf } from '../store/runs/run-arrays';
import { readArrays, readRun } from '../store/runs/runs';
import type { JobContext } from '../workers/job';
import { outliers } from './outliers';
import { disputedLabels, duplicates, labelNext, spotCheck, suspectLabels, unfamiliarItems } from './queues';
import { passingRun } from './run-filters';
import { SCORE_QUEUES } from './score-queues';
import { severalObjects } from './several';
import { similarItems } from './similar';
import { matchingWords } from './words';

const BATCH = 30;
const QUEUE = 500;
/** Outliers are a ranking, which is cut at this share of the items: at least a batch, and at most so many. */
const OUTLIER_SHARE = 0.05;
const MOST_OUTLIERS = 100;
/** In a larger project, counting the lists after every edit would slow labelling down. */
const MOST_COUNTED = 20_000;
/** Nobody scrolls further, and by then the images are no longer alike. */
const MOST_SIMILAR = 5000;

export type WithJob = (task: (job: JobContext) => Promise<ItemList>) => Promise<ItemList>;

export interface Query {
  project: Project;
  run: number | null;
  withJob: WithJob;
}

function differences(project: Project, run: number | null, other: number): ItemList {
  if (run === null) return { ids: [] };
  const [ours, theirs] = [run, other].map((each) => {
    const { ids, predicted } = readArrays(project, each);
    const { predicts } = readRun(project, each);
    return (id: number): string | undefined => predicts[predicted[positionOf(ids, id)]]?.name;
  });
  const ids = Array.from(readArrays(project, run).ids.filter((id) => (theirs(id) ?? ours(id)) !== ours(id)));
  return { ids, reasons: ids.map((id) => `#${other} says ${theirs(id)}`) };
}

const outlierCount = (project: Project): number =>
  clamp(Math.round(OUTLIER_SHARE * itemCount(project)), BATCH, MOST_OUTLIERS);

function assignedItems({ project, run }: Query, id: number): ItemList {
  const predicted = passingRun(project, run, idsPassing(project, [{ kind: 'unlabelled' }]), [
    { kind: 'predicted-class', id },
  ]);
  return { ids: [...predicted, ...answeredIds(project, id)] };
}

const QUEUES: ForEachKind<QueueFilter, ItemList | Promise<ItemList>, [Query]> = {
  next: (_, { project, run, withJob }) => withJob((job) => labelNext(project, job, run, BATCH)),
  'spot-check': (_, { project }) => spotCheck(project, BATCH),
  suspect: (_, { project, run }) => suspectLabels(project, run, QUEUE),
  disputed: (_, { project, run }) => disputedLabels(project, run, QUEUE),
  unfamiliar: (_, { project, run }) => unfamiliarItems(project, run, BATCH, QUEUE),
  outliers: (_, { project, withJob }) => withJob((job) => outliers(project, job, outlierCount(project))),
  duplicates: (_, { project, withJob }) => withJob((job) => duplicates(project, job)),
  similar: ({ ids }, { project, run, withJob }) =>
    withJob(async (job) => ({ ids: await similarItems(project, job, ids, run, MOST_SIMILAR) })),
  assigned: ({ id }, query) => assignedItems(query, id),
  period({ name, period, value }, { project }) {
    const ids = Array.from(allIds(project));
    const values = groupValues(project, { field: name, period }, ids);
    return { ids: ids.filter((_, i) => values[i] === value) };
  },
  answer({ name, value }, { project }) {
    const ids = Array.from(allIds(project));
    const answers = finalAnswers(project.asking(requireQuestion(project, name).id), ids);
    return { ids: ids.filter((_, i) => (answers[i]?.name ?? null) === value) };
  },
  disagreements: (_, { project }) => disagreementQueue(project),
  several: (_, { project }) => severalObjects(project),
  words: ({ text }, { project, withJob }) => withJob((job) => matchingWords(project, job, text)),
  differ: ({ other }, { project, run }) => differences(project, run, other),
  ...SCORE_QUEUES,
};

export const isQueue = (filter: Filter): filter is QueueFilter => filter.kind in QUEUES;

/** These look at pixels, or at single answers. A case stands where the first of its items does. */
const OF_ITEMS: QueueFilter['kind'][] = [
  'outliers',
  'duplicates',
  'similar',
  'disagreements',
  'several',
  'words',
];

export async function queueOf(query: Query, filter: QueueFilter): Promise<ItemList> {
  const { project } = query;
  if (!project.cases || !OF_ITEMS.includes(filter.kind)) return byKind(QUEUES, filter, query);
  const ofItems = filter.kind === 'similar' ? { ...filter, ids: itemsOf(project, filter.ids) } : filter;
  const list = await byKind(QUEUES, ofItems, { ...query, project: project.byItem });
  const { ids, placeOf } = project.cases.read();
  const firsts = [...groupBy(list.ids.keys(), (at) => placeOf(list.ids[at])).values()].map(([at]) => at);
  return { ...atPlaces(list, firsts), ids: firsts.map((at) => ids[placeOf(list.ids[at])]) };
}

export async function queueSizes(
  project: Project,
  job: JobContext,
  run: number | null,
): Promise<Reply<'review.sizes'>> {
  const items = itemCount(project);
  const batch = Math.min(BATCH, items - closedIds(project).length);
  const sizes: Reply<'review.sizes'> = {
    next: batch,
    'spot-check': batch,
    outliers: Math.min(outlierCount(project), items - excludedIds(project).length),
  };
  // The frames of a case are near copies by nature, and several outliers can share one case.
  if (project.cases) Object.assign(sizes, { duplicates: 0, outliers: undefined });
  if (itemCount(project.byItem) > MOST_COUNTED || items === 0) return sizes;
  const query: Query = { project, run, withJob: (task) => task(job) };
  for (const kind of ['disagreements', 'duplicates', 'suspect', 'disputed', 'unfamiliar', 'several'] as const)
    sizes[kind] ??= (await queueOf(query, { kind })).ids.length;
  return sizes;
}
