// Items as points, for the tools that compare them: features for images, and values for other matrices.
import { setImmediate } from 'node:timers/promises';
import type { Run } from '../../api/runs';
import { fitSettingsSchema } from '../../api/settings';
import { type Placing, placeImages } from '../../model/features/placing';
import { piecesOf } from '../../model/numeric/arrays';
import { type Dense, joinRows } from '../../model/numeric/dense';
import { createEngine, type Engine } from '../../model/numeric/kernels/engine';
import { UserError } from '../../model/user-error';
import { copyShapes, excludedIds } from '../store/items/items';
import type { Project } from '../store/project/project';
import { latestRun, readRun } from '../store/runs/runs';
import type { Dataset } from '../workers/fit-pool';
import type { JobContext } from '../workers/job';
import { chooseRecipe, itemsKey, matrixDataset, matrixRecipe } from './matrices';
import {
  type FeatureOptions,
  IMAGES_AT_ONCE,
  type ProjectFeatures,
  projectFeatures,
} from './project-features';

let engine: Engine | undefined;

/**
 * A point for each of `ids`. They are made here, because the features are several times as large to send to a fit
 * process. Other requests get a turn before each piece.
 */
export async function imagePoints(
  features: ProjectFeatures,
  ids: Int32Array,
  placing: Placing = {},
): Promise<Dense> {
  engine ??= createEngine();
  const pieces: Dense[] = [];
  for (const piece of piecesOf(ids, IMAGES_AT_ONCE)) {
    await setImmediate();
    pieces.push(placeImages(engine, features.read(piece), placing));
  }
  return joinRows(pieces);
}

/** The same, for a fit process to hold. Its key differs whenever the points may, so it can key what is made from them. */
export const featurePoints = (
  project: Project,
  features: ProjectFeatures,
  ids: Int32Array,
  placing: Placing = {},
): Dataset => ({
  key: `points ${features.key} ${JSON.stringify(placing)} ${itemsKey(project, ids)}`,
  bytes: 0,
  load: async () => ({ points: { rows: ids.length, cols: 0, values: new Float32Array() } }),
  async fill(fitter) {
    let first = 0;
    for (const piece of piecesOf(ids, IMAGES_AT_ONCE)) {
      await fitter.call('addPoints', { ...(await imagePoints(features, piece, placing)), first });
      first += piece.length;
    }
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
  const { settings, features, featureShares, awaitsNetwork } = run;
  const choice = { pretrained: settings.pretrained, quick: settings.quick };
  if (wanted === 'network' || awaitsNetwork) return choice;
  const [{ name, network }] = featureShares;
  return wanted === 'first' || featureShares.length === 1
    ? { ...choice, descriptor: name, networks: network === undefined ? undefined : [network] }
    : { ...choice, hasLabels: true, networks: features };
}

/**
 * The run's features while they can still be had, and otherwise the usual ones. With no run, the latest gives only its
 * network. Unless it `waits`, a network that has yet to describe the images is done without.
 */
export async function reviewFeatures(
  project: Project,
  job: JobContext,
  ids: Int32Array,
  run: number | null,
  waits = false,
): Promise<ProjectFeatures> {
  const latest = run ?? latestRun(project);
  const asRun = runFeatureOptions(
    latest === null ? null : readRun(project, latest),
    run ? 'first' : 'network',
  );
  return projectFeatures(project, job, ids, { ...asRun, early: !waits }).catch((error) =>
    error instanceof UserError && !job.signal.aborted
      ? projectFeatures(project, job, ids, { pretrained: 'auto', early: !waits })
      : Promise.reject(error),
  );
}

/** Whether the project holds images, and no other matrices. */
export const hasFeatures = (project: Project): boolean =>
  copyShapes(project).length > 0 && chooseRecipe(copyShapes(project), undefined) === 'auto';

/** For the command line, whose answers must not depend on how far a network has got. */
export async function awaitNetwork(project: Project, job: JobContext, run: number | null): Promise<void> {
  // A network describes every image that is not excluded, whichever are asked for.
  if (hasFeatures(project))
    await reviewFeatures(project, job, new Int32Array(excludedIds(project)), run, true);
}

export async function pointDataset(
  project: Project,
  job: JobContext,
  ids: Int32Array,
  options: PointOptions = {},
): Promise<Dataset> {
  const shapes = copyShapes(project);
  if (!hasFeatures(project))
    return matrixDataset(
      project,
      job,
      ids,
      shapes,
      matrixRecipe(shapes, 'plain', fitSettingsSchema.parse({})),
    );
  const featureSet = options.run ? readRun(project, options.run).descriptor : undefined;
  return featurePoints(project, await reviewFeatures(project, job, ids, options.run ?? null), ids, {
    featureSet,
    kind: options.kind,
  });
}
