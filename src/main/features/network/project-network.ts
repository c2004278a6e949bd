// Has a network describe a project, so that all its images are seen in one way.
import type { FitSettings } from '../../../api/settings';
import type { Warning } from '../../../api/warnings';
import type { PretrainedFeatures } from '../../../model/features/pretrained-sets';
import { concatenated } from '../../../model/numeric/arrays';
import type { NetworkRecord } from '../../formats/model-file/pretrained-schema';
import { MAX_COPY_SIDE } from '../../formats/working-copy';
import { missingSources } from '../../import/source-views';
import { placesIn } from '../../store/items/contents';
import type { Project } from '../../store/project/project';
import type { JobContext } from '../../workers/job';
import { collectionOf, extract, undescribed } from '../cache';
import type { CachedFeatures } from '../feature-store';
import { type NetworkOutput, outputExtractor, SourceMissing, scoresExtractor } from './extractors';
import { type Network, ourNetwork, ownNetwork } from './networks';
import { isInstalled } from './weights';

export interface NetworkFeatures {
  network: NetworkRecord;
  output: CachedFeatures<NetworkOutput>;
  scores: CachedFeatures<PretrainedFeatures>;
  warnings: Warning[];
}

/** So few images take only seconds, and an early result waits for them. */
const WORTH_WAITING_FOR = 32;

export const namesOwnNetwork = (pretrained: string): boolean => pretrained !== 'auto' && pretrained !== 'none';

/** Null where the settings ask for none, or ours is not installed. */
export async function networkFor(
  job: JobContext,
  { pretrained, quick }: Pick<FitSettings, 'pretrained' | 'quick'>,
): Promise<Network | null> {
  if (namesOwnNetwork(pretrained)) return ownNetwork(job, pretrained);
  return pretrained === 'auto' && isInstalled() ? ourNetwork(quick) : null;
}

const needsSources = ({ rows, cols }: Network): boolean => Math.max(rows, cols) > MAX_COPY_SIDE;

/** What is learned comes from the whole collection, so that is described along with `ids`. */
function withCollection(project: Project, ids: Int32Array): Int32Array {
  const collection = collectionOf(project);
  const placeOf = placesIn(collection);
  return concatenated(Int32Array, [collection, ids.filter((id) => placeOf(id) < 0)]);
}

/** Sources serve when every image that is still to be described has one. */
function inputFor(
  project: Project,
  job: JobContext,
  network: Network,
  ids: Int32Array,
  relearn = false,
): { record: NetworkRecord; left: number } {
  const leftFor = (input: NetworkRecord['input']): number[] =>
    relearn ? [...ids] : undescribed(project, outputExtractor(project, job, { ...network, input }), ids);
  const left = needsSources(network) ? leftFor('sources') : null;
  return left && missingSources(project, left) === 0
    ? { record: { ...network, input: 'sources' }, left: left.length }
    : { record: { ...network, input: 'copies' }, left: leftFor('copies').length };
}

/** Whether the network has all but finished with these images. */
export const isDescribed = (project: Project, job: JobContext, network: Network, ids: Int32Array): boolean =>
  inputFor(project, job, network, withCollection(project, ids)).left <= WORTH_WAITING_FOR;

const SEEN_SMALL: Warning = {
  code: 'missing-sources',
  message:
    'Some original files have moved or changed, so the network saw every image from its small working copy, which is less accurate. ' +
    'Relink their folder, or remove those images, and classify again.',
};

export async function networkFeatures(
  project: Project,
  job: JobContext,
  network: Network,
  wanted: Int32Array,
  relearn = false,
): Promise<NetworkFeatures> {
  const ids = withCollection(project, wanted);
  async function describe(record: NetworkRecord): Promise<NetworkFeatures> {
    const output = await extract(project, job, outputExtractor(project, job, record), ids, relearn);
    const scores = await extract(project, job, scoresExtractor(job, record, output), ids, relearn);
    return { network: record, output, scores, warnings: record.input === 'copies' && needsSources(network) ? [SEEN_SMALL] : [] };
  }
  // A file that has changed and kept its size is found out only when it is read.
  return describe(inputFor(project, job, network, ids, relearn).record).catch((error) =>
    error instanceof SourceMissing ? describe({ ...network, input: 'copies' }) : Promise.reject(error),
  );
}
