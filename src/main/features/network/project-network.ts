// Has a network describe a project, so that all its images are seen in one way.

import { DEFAULT_NETWORK, NETWORKS } from '../../../api/pretrained';
import type { FitSettings } from '../../../api/settings';
import type { Warning } from '../../../api/warnings';
import { isBuiltIn } from '../../../model/features/feature-sets';
import type { PretrainedFeatures } from '../../../model/features/pretrained-sets';
import { concatenated } from '../../../model/numeric/arrays';
import { selectRows } from '../../../model/numeric/dense';
import { UserError } from '../../../model/user-error';
import { digestOf } from '../../formats/bytes';
import type { NetworkRecord } from '../../formats/model-file/pretrained-schema';
import { MAX_COPY_SIDE } from '../../formats/working-copy';
import { missingSources } from '../../originals/source-views';
import { placesIn } from '../../store/items/contents';
import type { Project } from '../../store/project/project';
import type { JobContext } from '../../workers/job';
import { collectionOf, extract, undescribed } from '../cache';
import type { CachedFeatures, StoredFeatures } from '../feature-store';
import {
  learnScores,
  type NetworkOutput,
  outputExtractor,
  SourceMissing,
  scoreOutput,
  scoresExtractor,
} from './extractors';
import { howToInstall, installedNetwork, type Network, ownNetwork } from './networks';
import { isInstalled } from './weights';

export interface NetworkFeatures {
  network: NetworkRecord;
  output: StoredFeatures<NetworkOutput>;
  scores: CachedFeatures<PretrainedFeatures>;
  warnings: Warning[];
}

/** So few images take only seconds, and an early result waits for them. */
const WORTH_WAITING_FOR = 32;

export const namesOwnNetwork = (pretrained: string): boolean =>
  pretrained !== 'auto' && pretrained !== 'none';

/** Those that a fit with these settings could use, in the order of the list. */
export async function networksFor(
  job: JobContext,
  { pretrained, quick }: Pick<FitSettings, 'pretrained' | 'quick'>,
): Promise<Network[]> {
  if (namesOwnNetwork(pretrained)) return [await ownNetwork(job, pretrained)];
  return pretrained === 'auto'
    ? NETWORKS.filter(isInstalled).map((each) => installedNetwork(each, quick))
    : [];
}

/** Throws where a portable model is asked for, and the other settings or this computer rule one out. */
export function requirePortable({
  portable,
  pretrained,
  descriptor,
}: Pick<FitSettings, 'portable' | 'pretrained' | 'descriptor'>): void {
  if (!portable) return;
  if (namesOwnNetwork(pretrained))
    throw new UserError('A portable model cannot hold a network of your own. Choose one or the other.');
  if (pretrained === 'none' || (descriptor && isBuiltIn(descriptor)))
    throw new UserError('A portable model cannot hold the built-in features. Choose one or the other.');
  if (!NETWORKS.some(isInstalled))
    throw new UserError(
      `A portable model needs a pretrained network, or the recipe "paper" or "plain". ${howToInstall(DEFAULT_NETWORK)}`,
    );
}

const needsSources = ({ rows, cols }: Network): boolean => Math.max(rows, cols) > MAX_COPY_SIDE;

/** What is learned comes from the whole collection, so that is described along with `ids`. */
function withCollection(collection: Int32Array, ids: Int32Array): Int32Array {
  const placeOf = placesIn(collection);
  return concatenated(Int32Array, [collection, ids.filter((id) => placeOf(id) < 0)]);
}

const INPUTS = ['sources', 'copies'] as const;

const unseenBy = (project: Project, job: JobContext, network: NetworkRecord, ids: Int32Array): number[] =>
  undescribed(project, outputExtractor(project, job, network), ids);

/** Sources serve when every image that is still to be described has one. */
function inputFor(
  project: Project,
  job: JobContext,
  network: Network,
  ids: Int32Array,
  relearn = false,
): { record: NetworkRecord; left: number } {
  const leftFor = (input: NetworkRecord['input']): number[] =>
    relearn ? [...ids] : unseenBy(project, job, { ...network, input }, ids);
  const left = needsSources(network) ? leftFor('sources') : null;
  return left && missingSources(project, left) === 0
    ? { record: { ...network, input: 'sources' }, left: left.length }
    : { record: { ...network, input: 'copies' }, left: leftFor('copies').length };
}

/** Whether the network has all but finished with these images. */
export const hasSeen = (project: Project, job: JobContext, network: Network, ids: Int32Array): boolean =>
  // The first test spares a look at every file of a large project.
  INPUTS.some((input) => unseenBy(project, job, { ...network, input }, ids).length <= WORTH_WAITING_FOR) &&
  inputFor(project, job, network, ids).left <= WORTH_WAITING_FOR;

/** The same, with the collection. */
export const isDescribed = (project: Project, job: JobContext, network: Network, ids: Int32Array): boolean =>
  hasSeen(project, job, network, withCollection(collectionOf(project), ids));

const SEEN_SMALL: Warning = {
  code: 'missing-sources',
  message:
    'Some original files have moved or changed, so the network saw every image from its small working copy, which is less accurate. ' +
    'Relink their folder, or remove those images, and classify again.',
};

type NetworkOutputs = Omit<NetworkFeatures, 'scores'>;

/** The network's output for these images alone. */
export function networkOutput(
  project: Project,
  job: JobContext,
  network: Network,
  ids: Int32Array,
  relearn = false,
): Promise<NetworkOutputs> {
  async function describe(record: NetworkRecord): Promise<NetworkOutputs> {
    const output = await extract(project, job, outputExtractor(project, job, record), ids, relearn);
    return {
      network: record,
      output,
      warnings: record.input === 'copies' && needsSources(network) ? [SEEN_SMALL] : [],
    };
  }
  // A file that has changed and kept its size is found out only when it is read.
  return describe(inputFor(project, job, network, ids, relearn).record).catch((error) =>
    error instanceof SourceMissing ? describe({ ...network, input: 'copies' }) : Promise.reject(error),
  );
}

export async function networkFeatures(
  project: Project,
  job: JobContext,
  network: Network,
  wanted: Int32Array,
  relearn = false,
): Promise<NetworkFeatures> {
  // The network takes minutes, in which more items may come.
  const collection = collectionOf(project);
  const ids = withCollection(collection, wanted);
  const found = await networkOutput(project, job, network, ids, relearn);
  const scorer = scoresExtractor(job, found.network, found.output, collection);
  return { ...found, scores: await extract(project, job, scorer, ids, relearn) };
}

/** As if these few images were the whole collection. Their scores are not kept. */
export async function featuresOfFew(
  project: Project,
  job: JobContext,
  network: Network,
  ids: Int32Array,
): Promise<NetworkFeatures> {
  const found = await networkOutput(project, job, network, ids);
  const learned = await learnScores(job, found.network, found.output, ids);
  const key = digestOf(`${found.output.key} ${ids}`);
  const scores = await scoreOutput(job, found.output.rows(ids), learned, key);
  const placeOf = placesIn(ids);
  return {
    ...found,
    scores: { key, learned, rows: (some) => selectRows(scores, Array.from(some, placeOf)) },
  };
}
