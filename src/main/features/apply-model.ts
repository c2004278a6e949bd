// Scores images with a saved model, prepared exactly as in its fit.
import type { ItemScores } from '../../model/classify/scoring';
import { toMixture } from '../../model/mixture/plain-model';
import { chunked } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { digestOf, readCopy } from '../store/items';
import type { LoadedModel, MatrixRecipe } from '../store/model-file';
import type { Project } from '../store/project';
import type { WorkingCopy } from '../store/working-copy';
import { withFitter } from '../workers/fit-pool';
import { mapInOrder } from '../workers/in-order';
import type { JobContext } from '../workers/job';
import { describeCopies } from './built-in';
import { fitsRecipe, jitterOf, matrixValues } from './matrices';
import { builtInPart } from './project-features';

export interface ModelInput {
  copy: WorkingCopy;
  /** Its source at the scorer's `view`, where that is set. */
  view?: Uint8Array;
}

export interface Scorer {
  /** The size at which it must see each image's source, if the working copy will not do. */
  view?: { rows: number; cols: number };
  /** How many inputs to give it at once. */
  batchSize: number;
  /** Why it cannot score this copy, or null when it can. */
  refusal(copy: WorkingCopy): string | null;
  score(inputs: ModelInput[]): Promise<ItemScores>;
}

const BATCH = 256;

const refusalOf = ({ rows, cols }: WorkingCopy, taken: string): string =>
  `it is a ${rows}×${cols} matrix, and the model takes ${taken}`;

function matrixScorer(job: JobContext, model: LoadedModel, recipe: MatrixRecipe): Scorer {
  const mixture = toMixture(model);
  const { size } = recipe;
  return {
    batchSize: BATCH,
    refusal: (copy) =>
      fitsRecipe(copy, recipe) ? null : refusalOf(copy, recipe.name === 'plain' ? `${size.rows}×${size.cols}` : 'images'),
    async score(inputs) {
      const allImages = inputs.every(({ copy }) => copy.encoding !== 'float64');
      const values = await matrixValues(job, inputs, ({ copy }) => copy, recipe, allImages);
      return withFitter(job, null, 1, (fitter) =>
        fitter.call('scoreNewMatrices', { mixture, data: { ...size, values, jitter: jitterOf(recipe) } }),
      );
    },
  };
}

/** Fails at once, in plain words, when the model needs something that this computer lacks. */
export async function modelScorer(job: JobContext, model: LoadedModel): Promise<Scorer> {
  const { recipe, encoder, discriminant } = model;
  if (recipe.name !== 'auto') return matrixScorer(job, model, recipe);
  if (!encoder) throw new UserError('The model has no encoder for its images.');
  const key = digestOf(JSON.stringify(encoder.variances));
  const auto = { featureSet: recipe.descriptor, mixture: toMixture(model), ridge: discriminant };
  return {
    batchSize: BATCH,
    refusal: (copy) => (copy.encoding === 'float64' ? refusalOf(copy, 'images') : null),
    async score(inputs) {
      const scores = await describeCopies(
        job,
        inputs.map(({ copy }) => copy),
        encoder,
        key,
      );
      const described = { builtIn: builtInPart(scores, encoder) };
      return withFitter(job, null, 1, (fitter) => fitter.call('scoreImages', { described, model: auto }));
    },
  };
}

/** Scores a project's items, a batch at a time. Each batch names the items that it holds: those that the model can take. */
export async function* scoreProjectItems(
  project: Project,
  job: JobContext,
  model: LoadedModel,
  ids: readonly number[],
): AsyncGenerator<{ ids: number[]; scores: ItemScores }> {
  const scorer = await modelScorer(job, model);
  const scoreBatch = async (batch: number[]): Promise<{ ids: number[]; scores: ItemScores } | null> => {
    const inputs = batch.map((id) => ({ id, copy: readCopy(project, id) })).filter(({ copy }) => !scorer.refusal(copy));
    return inputs.length === 0 ? null : { ids: inputs.map(({ id }) => id), scores: await scorer.score(inputs) };
  };
  for await (const scored of mapInOrder(chunked(ids, scorer.batchSize), job.cores, scoreBatch)) if (scored) yield scored;
}
