// Items as points, for the tools that compare them: features for images, and values for other matrices.
import type { Run } from '../../api/runs';
import { fitSettingsSchema } from '../../api/settings';
import { type Dense, joinRows } from '../../model/numeric/dense';
import { UserError } from '../../model/user-error';
import { allIds, copyShapes } from '../store/items';
import type { Project } from '../store/project';
import { latestRun, readRun } from '../store/runs';
import type { Dataset } from '../workers/fit-pool';
import type { Placing } from '../workers/fitter/feature-tasks';
import type { JobContext } from '../workers/job';
import { chooseRecipe, itemsKey, matrixDataset, matrixRecipe } from './matrices';
import { type FeatureOptions, type ProjectFeatures, piecesOf, projectFeatures } from './project-features';

/** A point for each of `ids`. Its key differs whenever the points may, so it can key what is made from them. */
export const featurePoints = (project: Project, features: ProjectFeatures, ids: Int32Array, placing: Placing = {}): Dataset => ({
  key: `points ${features.key} ${JSON.stringify(placing)} ${itemsKey(project, ids)}`,
  bytes: 0,
  async load(fitter) {
    const pieces: Dense[] = [];
    for (const piece of piecesOf(ids))
      pieces.push(await fitter.call('placeImages', { described: features.read(piece), ...placing }));
    return { points: joinRows(pieces) };
  },
});

export interface PointOptions extends Pick<Placing, 'kind'> {
  /** Has the images seen as this run saw them. Without it, they are seen as no labels had chosen. */
  run?: number | null;
}

/** The options that give the features of a run: its first set, its whole join, or only its choice of network. */
export function runFeatureOptions(run: Run | null, wanted: 'first' | 'joined' | 'network'): FeatureOptions {
  // A run of the first release, of another recipe or from a saved model made no choice of network.
  if (!run?.featureShares?.length) return { pretrained: 'auto' };
  const { settings, featureShares, awaitsNetwork } = run;
  const choice = { pretrained: settings.pretrained, quick: settings.quick };
  if (wanted === 'network' || awaitsNetwork) return choice;
  return wanted === 'first' || featureShares.length === 1
    ? { ...choice, descriptor: featureShares[0].name }
    : { ...choice, hasLabels: true };
}

/**
 * The run's features while they can still be had, and otherwise the usual ones. With no run, the latest gives only its
 * network. Unless it `waits`, a network that has yet to describe the images is done without.
 */
async function reviewFeatures(
  project: Project,
  job: JobContext,
  ids: Int32Array,
  run: number | null,
  waits = false,
): Promise<ProjectFeatures> {
  const latest = run ?? latestRun(project);
  const asRun = runFeatureOptions(latest === null ? null : readRun(project, latest), run ? 'first' : 'network');
  return projectFeatures(project, job, ids, { ...asRun, early: !waits }).catch((error) =>
    error instanceof UserError && !job.signal.aborted
      ? projectFeatures(project, job, ids, { pretrained: 'auto', early: !waits })
      : Promise.reject(error),
  );
}

/** For the command line, whose answers must not depend on how far a network has got. */
export async function awaitNetwork(project: Project, job: JobContext, run: number | null): Promise<void> {
  const shapes = copyShapes(project);
  if (shapes.length > 0 && chooseRecipe(shapes, undefined) === 'auto')
    await reviewFeatures(project, job, allIds(project), run, true);
}

export async function pointDataset(
  project: Project,
  job: JobContext,
  ids: Int32Array,
  options: PointOptions = {},
): Promise<Dataset> {
  const shapes = copyShapes(project);
  if (chooseRecipe(shapes, undefined) !== 'auto')
    return matrixDataset(project, job, ids, shapes, matrixRecipe(shapes, 'plain', fitSettingsSchema.parse({})));
  const featureSet = options.run ? readRun(project, options.run).descriptor : undefined;
  return featurePoints(project, await reviewFeatures(project, job, ids, options.run ?? null), ids, {
    featureSet,
    kind: options.kind,
  });
}
