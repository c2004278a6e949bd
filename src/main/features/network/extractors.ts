// A network's features are cached in two stages: its output, which is slow to make and is kept, and the scores
// learned from that, which are quick to make again as the collection grows.

import { kindOf, networkNamed } from '../../../api/pretrained';
import type { PretrainedFeatures } from '../../../model/features/pretrained-sets';
import { type Bank, RARITY_BLOCKS } from '../../../model/features/tokens';
import { chunked } from '../../../model/numeric/arrays';
import { type Dense, joinRows } from '../../../model/numeric/dense';
import { UserError } from '../../../model/user-error';
import { rounded } from '../../formats/model-file/bank';
import type { NetworkRecord } from '../../formats/model-file/pretrained-schema';
import type { WorkingCopy } from '../../formats/working-copy';
import { renderSources } from '../../originals/source-views';
import { renderItems } from '../../reading/decode-pool';
import { readContents } from '../../store/items/contents';
import { readCopy } from '../../store/items/items';
import type { Project } from '../../store/project/project';
import { withFitter, withModelPart } from '../../workers/fit-pool';
import { mapInOrder } from '../../workers/in-order';
import type { JobContext } from '../../workers/job';
import type { ProjectExtractor } from '../cache';
import type { CachedFeatures } from '../feature-store';
import type { WaitStage } from '../whole-wait';
import { type Network, withNetwork } from './networks';
import type { View } from './open-network';

export class SourceMissing extends UserError {
  constructor() {
    super(
      'The network needs the original files, and one has moved or changed. Relink its folder, or import it again.',
    );
  }
}

/** Raise it when a change to the graph or the pooling outdates what projects have cached. */
const VERSION = '1';
/** More patches, or more images to draw them from, found rare patches no better. */
const BANK_PATCHES = 2048;
const BANK_IMAGES = 128;
/** A few seconds of work. */
export const NETWORK_BATCH = 16;
/** The principal components and the neighbours are taken from this many images. A model file holds their scores. */
const MAX_SAMPLE = 3000;

function stagesOf(network: Network): Record<'bank' | 'output' | 'scores', string> {
  const title = (!network.file && networkNamed(network.name)?.title) || 'Your network';
  return {
    bank: `${title} is getting ready`,
    output: `${title} is looking at each one`,
    scores: `${title} is comparing them`,
  };
}

/** The cost of comparing is rough, as measured on photographs. */
export function networkStages(network: Network, images: number): WaitStage[] {
  const { bank, output, scores } = stagesOf(network);
  const { hasPatches, cost } = kindOf(network);
  return [
    { stage: bank, cost: hasPatches ? cost * Math.min(images, BANK_IMAGES) : 0, isSteady: true },
    { stage: output, cost: cost * images, isSteady: true },
    { stage: scores, cost: 0.03 * images },
  ];
}

export interface NetworkOutput {
  /** For a network that has patches. */
  bank?: Bank;
}

/** Each copy stretched to the network's size, rows × cols × RGB. */
export async function renderCopies(
  job: JobContext,
  copies: WorkingCopy[],
  { rows, cols }: NetworkRecord,
): Promise<Uint8Array[]> {
  const all = await renderItems(job, copies, (copy) => copy, { rows, cols, channels: 3, resample: 'smooth' });
  const size = 3 * rows * cols;
  return copies.map((_, i) => all.subarray(i * size, (i + 1) * size));
}

/** Null where the network sees sources, and the item's is gone. */
export const renderForNetwork = (
  project: Project,
  job: JobContext,
  network: NetworkRecord,
  ids: number[],
): Promise<(Uint8Array | null)[]> =>
  network.input === 'sources'
    ? renderSources(job, project, ids, { rows: network.rows, cols: network.cols })
    : renderCopies(
        job,
        ids.map((id) => readCopy(project, id)),
        network,
      );

async function viewsOf(
  project: Project,
  job: JobContext,
  network: NetworkRecord,
  ids: number[],
): Promise<View[]> {
  const { keyOf } = readContents(project);
  return (await renderForNetwork(project, job, network, ids)).map((rgb, i) => {
    if (!rgb) throw new SourceMissing();
    return { key: keyOf(ids[i]), rgb };
  });
}

async function drawBank(
  project: Project,
  job: JobContext,
  network: NetworkRecord,
  collection: Int32Array,
): Promise<Bank> {
  const ids = [...collection.subarray(0, BANK_IMAGES)];
  const each = Math.ceil(BANK_PATCHES / ids.length);
  const draw = async (batch: number[]): Promise<Bank> => {
    const views = await viewsOf(project, job, network, batch);
    return withNetwork(job, network, null, (child) => child.call('drawPatches', { views, each }));
  };
  const parts: Bank[] = [];
  const report = (): void =>
    job.report({
      stage: stagesOf(network).bank,
      done: Math.min(ids.length, parts.length * NETWORK_BATCH),
      total: ids.length,
    });
  report();
  for await (const part of mapInOrder(chunked(ids, NETWORK_BATCH), job.cores, draw)) {
    parts.push(part);
    report();
  }
  return {
    owners: parts.flatMap(({ owners }) => owners),
    patches: RARITY_BLOCKS.map((_, b) => rounded(joinRows(parts.map(({ patches }) => patches[b])))),
  };
}

export const outputExtractor = (
  project: Project,
  job: JobContext,
  network: NetworkRecord,
): ProjectExtractor<NetworkOutput> => ({
  name: `${network.sha256} ${network.rows} ${network.input}`,
  version: VERSION,
  stage: stagesOf(network).output,
  chunkSize: NETWORK_BATCH,
  // A new bank means running the network on every image again.
  enoughToLearnFrom: kindOf(network).hasPatches ? BANK_IMAGES : 0,
  learn: async (ids) => ({
    learned: kindOf(network).hasPatches ? { bank: await drawBank(project, job, network, ids) } : {},
  }),
  async describe(ids, { bank }, key) {
    const views = await viewsOf(project, job, network, ids);
    return withNetwork(job, network, { key, bank }, (child) => child.call('describe', views));
  },
});

/** From rows of a network's output to rows of scores. `key` names what was learned. */
export function scoreOutput(
  job: JobContext,
  rows: Dense,
  learned: PretrainedFeatures,
  key: string,
): Promise<Dense> {
  return withModelPart(job, `pretrained ${key}`, learned, (fitter) => fitter.call('scorePretrained', rows));
}

/** `ids` are in random order. */
export function learnScores(
  job: JobContext,
  network: NetworkRecord,
  output: CachedFeatures<NetworkOutput>,
  ids: Int32Array,
): Promise<PretrainedFeatures> {
  const sample = { rows: output.rows(ids.subarray(0, MAX_SAMPLE)), yields: kindOf(network).yields };
  return withFitter(job, null, job.cores, (fitter) => fitter.call('learnPretrained', sample));
}

/** `output` holds every image of `collection`. */
export const scoresExtractor = (
  job: JobContext,
  network: NetworkRecord,
  output: CachedFeatures<NetworkOutput>,
  collection: Int32Array,
): ProjectExtractor<PretrainedFeatures> => ({
  name: `${network.sha256} ${network.rows} ${network.input} scores`,
  version: `${VERSION} ${output.key}`,
  stage: stagesOf(network).scores,
  chunkSize: 250,
  collection,
  async learn(ids) {
    job.report({ stage: stagesOf(network).scores, done: 0, total: ids.length });
    return { learned: await learnScores(job, network, output, ids) };
  },
  describe: (ids, learned, key) => scoreOutput(job, output.rows(ids), learned, key),
});
