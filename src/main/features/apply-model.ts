// Scores images with a saved model, prepared exactly as in its fit.

import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { kindOf } from '../../api/pretrained';
import { type Predictions, predictionsOf } from '../../model/classify/predictions';
import type { ItemScores } from '../../model/classify/scoring';
import { toMixture } from '../../model/mixture/plain-model';
import { chunked } from '../../model/numeric/arrays';
import type { Dense } from '../../model/numeric/dense';
import { UserError } from '../../model/user-error';
import { bytesOf, digestOf } from '../formats/bytes';
import {
  type AutomaticRecipe,
  type ModelNetwork,
  modelNetworks,
  sharesOf,
} from '../formats/model-file/automatic-schema';
import type { LoadedModel, MatrixRecipe } from '../formats/model-file/model-file';
import { type LoadedMixture, mixtureIn } from '../formats/model-file/model-file';
import type { WorkingCopy } from '../formats/working-copy';
import { renderSources } from '../originals/source-views';
import { contentKey, imagesAmong } from '../store/items/contents';
import { readCopy } from '../store/items/items';
import type { Project } from '../store/project/project';
import { withModelPart } from '../workers/fit-pool';
import { mapInOrder } from '../workers/in-order';
import type { JobContext } from '../workers/job';
import { describeCopies } from './built-in';
import { extract, standingFeatures } from './cache';
import type { CachedFeatures } from './feature-store';
import { fitsRecipe, jitterOf, matrixValues } from './matrices';
import {
  NETWORK_BATCH,
  type NetworkOutput,
  outputExtractor,
  renderCopies,
  SourceMissing,
  scoreOutput,
} from './network/extractors';
import { requireNetwork, withNetwork } from './network/networks';
import { describedBy, type NetworkScores, readsText } from './project-features';

export interface ModelInput {
  copy: WorkingCopy;
  /** Its source at the scorer's `view`, where that is set. */
  view?: Uint8Array;
}

interface Scorer<Scores> {
  /** The networks whose outputs `score` can be given. */
  networks: ModelNetwork[];
  /** The size at which it must see each image's source, if the working copy will not do. */
  view?: { rows: number; cols: number };
  /** How many inputs to give it at once. */
  batchSize: number;
  /** Why it cannot score this copy, or null when it can. */
  refusal(copy: WorkingCopy): string | null;
  /** `outputs` are those of its networks, a row for each input, where they are known already. */
  score(inputs: ModelInput[], outputs?: (Dense | undefined)[]): Promise<Scores>;
}

export type Predictor = Scorer<Predictions>;

const BATCH = 256;

const refusalOf = ({ rows, cols }: WorkingCopy, taken: string): string =>
  `it is a ${rows}×${cols} matrix, and the model takes ${taken}`;

export const imagesOnly = (copy: WorkingCopy): string | null =>
  copy.encoding === 'float64' ? refusalOf(copy, 'images') : null;

function matrixScorer(job: JobContext, model: LoadedMixture, recipe: MatrixRecipe): Scorer<ItemScores> {
  const mixture = toMixture(model);
  const key = randomUUID();
  const { size } = recipe;
  return {
    networks: [],
    batchSize: BATCH,
    refusal: (copy) =>
      fitsRecipe(copy, recipe)
        ? null
        : refusalOf(copy, recipe.name === 'plain' ? `${size.rows}×${size.cols}` : 'images'),
    async score(inputs) {
      const allImages = inputs.every(({ copy }) => copy.encoding !== 'float64');
      const values = await matrixValues(job, inputs, ({ copy }) => copy, recipe, allImages);
      return withModelPart(job, key, mixture, (fitter) =>
        fitter.call('scoreNewMatrices', { data: { ...size, values, jitter: jitterOf(recipe) } }),
      );
    },
  };
}

/** The models of several questions are given the same batch, and a network need look at it only once. */
const outputsByInputs = new WeakMap<ModelInput[], Map<string, Dense>>();

async function automaticScorer(
  job: JobContext,
  model: LoadedMixture,
  recipe: AutomaticRecipe,
): Promise<Scorer<ItemScores>> {
  const builtIn = model.encoder?.builtIn;
  const networks = modelNetworks(recipe, model);
  for (const { network } of networks) await requireNetwork(job, network);
  const key = digestOf(
    JSON.stringify([builtIn?.variances, ...networks.map(({ pretrained }) => pretrained.means)]),
  );
  const { discriminant: ridge, landmarks, names } = model;
  const auto = { shares: sharesOf(recipe), mixture: toMixture(model), ridge, landmarks, names };
  const autoKey = randomUUID();
  // Networks that need the sources all see them at one size.
  const seen = networks.find(({ network }) => network.input === 'sources')?.network;

  async function outputOf({ network, bank }: ModelNetwork, inputs: ModelInput[]): Promise<Dense> {
    const images =
      network.input === 'copies'
        ? await renderCopies(
            job,
            inputs.map(({ copy }) => copy),
            network,
          )
        : inputs.map(({ view }) => view);
    const views = inputs.map(({ copy }, i) => ({
      key: contentKey(digestOf(copy.data), copy),
      rgb: images[i] as Uint8Array,
    }));
    return withNetwork(job, network, { key, bank }, (child) => child.call('describe', views));
  }

  return {
    networks,
    view: seen && { rows: seen.rows, cols: seen.cols },
    batchSize: networks.length > 0 ? NETWORK_BATCH : BATCH,
    refusal: imagesOnly,
    async score(inputs, known) {
      const scores: NetworkScores[] = [];
      let embeddings: Dense | undefined;
      for (const [i, each] of networks.entries()) {
        const outputs = outputsByInputs.get(inputs) ?? new Map<string, Dense>();
        const seenAs = `${each.network.sha256} ${digestOf(bytesOf(each.pretrained.means))}`;
        const output = known?.[i] ?? outputs.get(seenAs) ?? (await outputOf(each, inputs));
        outputsByInputs.set(inputs, outputs.set(seenAs, output));
        const scored = await scoreOutput(job, output, each.pretrained, `${key} ${i}`);
        scores.push([each.pretrained, scored, each.network.name]);
        if (names && readsText(each.network)) embeddings = output;
      }
      const described = describedBy(
        builtIn && [
          builtIn,
          await describeCopies(
            job,
            inputs.map(({ copy }) => copy),
            builtIn,
            key,
          ),
        ],
        scores,
        embeddings,
      );
      return withModelPart(job, autoKey, auto, (fitter) => fitter.call('scoreImages', { described }));
    },
  };
}

export function withNetworkAt(model: LoadedModel, file: string): LoadedModel {
  const recipe = mixtureIn(model.written)?.recipe;
  if (recipe?.name !== 'auto' || !recipe.network?.file)
    throw new UserError('This model was not fitted with a network of your own, so it takes none.');
  const moved = { recipe: { ...recipe, network: { ...recipe.network, file: resolve(file) } } };
  return { ...model, written: { ...model.written, ...moved } };
}

/** Fails at once, in plain words, when the model needs a network that this computer lacks. */
export async function mixturePredictor(
  job: JobContext,
  model: LoadedMixture,
  decide = (scores: ItemScores): Predictions =>
    predictionsOf(scores, model.calibration, model.unfamiliarBeyond),
): Promise<Predictor> {
  const { recipe } = model;
  const scorer =
    recipe.name === 'auto' ? await automaticScorer(job, model, recipe) : matrixScorer(job, model, recipe);
  return { ...scorer, score: async (inputs, outputs) => decide(await scorer.score(inputs, outputs)) };
}

/** The project's own cache of the network, if that has the model's bank. Then no image is shown to the network twice. */
async function sharedOutput(
  project: Project,
  job: JobContext,
  { network, bank }: ModelNetwork,
  ids: number[],
): Promise<CachedFeatures<NetworkOutput> | undefined> {
  const extractor = outputExtractor(project, job, network);
  const standing = standingFeatures(project, extractor);
  if (kindOf(network).hasPatches && (!standing || !isDeepStrictEqual(standing.learned.bank, bank)))
    return undefined;
  return extract(
    project,
    { ...job, report: () => {} },
    extractor,
    imagesAmong(project, Int32Array.from(ids)),
  );
}

/** For each core: some seconds of a network's work, after which their predictions can be shown. */
const DESCRIBED_AT_ONCE = 96;

/** Predicts a batch at a time. Each batch names the items that it holds. It throws at the end if some lacked their sources. */
export async function* predictProjectItems(
  project: Project,
  job: JobContext,
  scorer: Predictor,
  ids: readonly number[],
): AsyncGenerator<{ ids: number[]; predictions: Predictions }> {
  let lacksSource = false;
  const { networks } = scorer;
  for (const part of chunked(ids, networks.length > 0 ? DESCRIBED_AT_ONCE * job.cores : ids.length)) {
    const outputs: (CachedFeatures<NetworkOutput> | undefined)[] = [];
    for (const each of networks) outputs.push(await sharedOutput(project, job, each, part));
    const scoreBatch = async (
      batch: number[],
    ): Promise<{ ids: number[]; predictions: Predictions } | null> => {
      const suited = batch
        .map((id) => ({ id, copy: readCopy(project, id) }))
        .filter(({ copy }) => !scorer.refusal(copy));
      const needsViews = outputs.length === 0 || outputs.includes(undefined);
      const views =
        scorer.view && needsViews
          ? await renderSources(
              job,
              project,
              suited.map(({ id }) => id),
              scorer.view,
            )
          : [];
      lacksSource ||= views.includes(null);
      const inputs = suited.flatMap((input, i) => (views[i] === null ? [] : { ...input, view: views[i] }));
      if (inputs.length === 0) return null;
      const taken = inputs.map(({ id }) => id);
      return {
        ids: taken,
        predictions: await scorer.score(
          inputs,
          outputs.map((output) => output?.rows(taken)),
        ),
      };
    };
    const batchSize = outputs.length === 0 || outputs.includes(undefined) ? scorer.batchSize : BATCH;
    for await (const scored of mapInOrder(chunked(part, batchSize), job.cores, scoreBatch))
      if (scored) yield scored;
  }
  if (lacksSource) throw new SourceMissing();
}
