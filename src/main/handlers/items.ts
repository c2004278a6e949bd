import type { ItemList } from '../../api/replies';
import { fitSettingsSchema } from '../../api/settings';
import { allDuplicates } from '../features/duplicates';
import { chooseRecipe, matrixRecipe } from '../features/matrices';
import { withCollection } from '../review/collection';
import { itemMatrices } from '../review/inspection';
import { describeItems, listItemIds } from '../review/listing';
import { mapLayout, mapMarks } from '../review/map';
import { labelNext, outliers, suspectLabels, viewOfRun } from '../review/queues';
import { classNames } from '../store/classes';
import { allIds, copyShapes, inputsDigest, listItems, readCopy } from '../store/items';
import type { Project } from '../store/project';
import { latestRun, positionOf, readArrays, readRun, runInputs } from '../store/runs';
import { fitProject } from '../training/fit';
import type { JobContext } from '../workers/job';
import { changing, type Handlers } from './handler';

const SIMILAR = 12;

/** From the latest run if it cross-validated today's labels, and otherwise from a new one. */
async function currentSuspects(project: Project, job: JobContext, count: number): Promise<ItemList> {
  if (project.column('SELECT DISTINCT label FROM items WHERE label NOT NULL AND NOT accepted AND NOT excluded').length < 2)
    return { ids: [] };
  const latest = latestRun(project);
  const serves = latest !== null && runInputs(project, latest) === inputsDigest(project) && readRun(project, latest).calibrated;
  return suspectLabels(project, serves ? latest : await fitProject(project, job, fitSettingsSchema.parse({})), count, true);
}

export const itemHandlers: Handlers<'items' | 'map' | 'review'> = {
  'items.list': (session, query) => listItemIds(session.project, (task) => session.perform('explore', task), query),
  'items.get': ({ project }, { ids, run }) => describeItems(project, ids, run),
  'items.probabilities'({ project }, { id, run }) {
    const { ids, probabilities } = readArrays(project, run);
    const [at, width] = [positionOf(ids, id), probabilities.length / ids.length];
    return at < 0 ? [] : Array.from(probabilities.subarray(at * width, (at + 1) * width));
  },
  'items.matrix': (session, { id, settings }) =>
    session.quietly(async (job) => {
      const { project } = session;
      const shapes = copyShapes(project);
      const name = chooseRecipe(shapes, settings.recipe);
      // The automatic recipe has no matrix of pixels, so this stands for its small view of the image.
      const { rows, cols } = readCopy(project, id);
      const size = name === 'auto' ? { rows: Math.min(rows, 32), cols: Math.min(cols, 32) } : settings.size;
      return (
        await itemMatrices(project, job, [id], matrixRecipe(shapes, name === 'auto' ? 'plain' : name, { ...settings, size }))
      )[0];
    }),
  'items.similar': (session, { id, run }) =>
    session.perform('explore', async (job) => {
      const { project } = session;
      const ids = allIds(project);
      const request = { item: Math.max(0, positionOf(ids, id)), count: SIMILAR, view: viewOfRun(project, run) };
      return (await withCollection(project, job, ids, (fitter) => fitter.call('similar', request))).map((i) => ids[i]);
    }),
  'map.layout': (session) => session.perform('explore', (job) => mapLayout(session.project, job)),
  'map.marks': ({ project }, { run }) => mapMarks(project, run),

  'review.suggest': (session, { count }) =>
    session.perform('explore', async (job) => {
      const { project } = session;
      const { ids, reasons = [] } = await labelNext(project, job, latestRun(project), count);
      const paths = new Map(listItems(project).map(({ id, path }) => [id, path]));
      return { items: ids.map((id, i) => ({ path: paths.get(id) as string, reason: reasons[i] })) };
    }),
  'review.audit': changing((session, { count }) =>
    session.perform('fit', async (job) => {
      const { project } = session;
      const { ids, suggestedClasses = [] } = await currentSuspects(project, job, count);
      const [strays, copies] = [await outliers(project, job, count), await allDuplicates(project, job)];
      const items = new Map(listItems(project).map((item) => [item.id, item]));
      const pathOf = (id: number): string => items.get(id)?.path as string;
      const names = classNames(project);
      return {
        suspectLabels: ids.map((id, i) => ({
          path: pathOf(id),
          label: names.get(items.get(id)?.label ?? null) as string,
          suggested: names.get(suggestedClasses[i]) as string,
        })),
        outliers: strays.ids.map((id) => ({ path: pathOf(id) })),
        duplicates: copies.map((set) => set.map(pathOf)),
      };
    }),
  ),
};
