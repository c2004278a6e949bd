// The features that a project's images have for one task, whichever extractors gave them.
import { kindOf, NETWORKS } from '../../api/pretrained';
import type { FitSettings } from '../../api/settings';
import type { Warning } from '../../api/warnings';
import { type BuiltInFeatures, isLarge } from '../../model/features/built-in';
import {
  type Described,
  type FeatureSetName,
  type FeatureShare,
  isBuiltIn,
} from '../../model/features/feature-sets';
import {
  columnsOf,
  naturalPretrained,
  type PretrainedFeatures,
  repetitionOf,
  setsOf,
  uniformityOf,
} from '../../model/features/pretrained-sets';
import { type Dense, joinColumns } from '../../model/numeric/dense';
import { UserError } from '../../model/user-error';
import type { ModelNetwork } from '../formats/model-file/automatic-schema';
import type { Project } from '../store/project/project';
import type { JobContext } from '../workers/job';
import { builtInExtractor } from './built-in';
import { extract } from './cache';
import { howToInstall, type Network, NetworkUnavailable } from './network/networks';
import {
  featuresOfFew,
  isDescribed,
  type NetworkFeatures,
  namesOwnNetwork,
  networkFeatures,
  networksFor,
} from './network/project-network';

export interface FeatureOptions
  extends Pick<FitSettings, 'pretrained' | 'quick' | 'descriptor' | 'relearn' | 'early'> {
  /** Labels will choose among the sets. Without them, only the natural set is needed. */
  hasLabels?: boolean;
  /** The names of the networks to use, where they are installed. By default it is the first that is. */
  networks?: string[];
  /** The classes' names guide the fit, or some class has nothing else to go by. */
  byNames?: 'guided' | 'needed';
  /** The images are the first few of the collection, for a first answer by the names. */
  areFew?: boolean;
}

export interface ProjectFeatures {
  /** Differs whenever any image's features may. */
  key: string;
  read(ids: ArrayLike<number>): Described;
  /** A network would have been used, but the result was wanted early. */
  awaitsNetwork: boolean;
  warnings: Warning[];
  /** What a model file needs to place new images in these sets, and among the names. */
  modelParts(
    shares: FeatureShare[],
    hasNames: boolean,
  ): { builtIn?: BuiltInFeatures; networks: ModelNetwork[] };
}

/** Small, centred objects, such as digits, have nothing that a network would see better. */
const suitsBuiltIn = ({ natural, shapes }: BuiltInFeatures): boolean =>
  natural === 'shape+parts' && !isLarge(shapes.large);

/** Each part is what an extractor learned, and its scores for the same images. */
export function describedBy(
  builtIn: [BuiltInFeatures, Dense] | undefined,
  networks: [PretrainedFeatures, Dense][],
  embeddings?: Dense,
): Described {
  const { variances, dimensions, joins, natural } = builtIn?.[0] ?? ({} as BuiltInFeatures);
  const learned = networks.map(([each]) => each);
  const [first] = learned;
  return {
    builtIn: builtIn && { scores: builtIn[1], space: { variances, dimensions, joins, natural } },
    pretrained: first && {
      scores: joinColumns(networks.map(([, scores]) => scores)),
      columns: columnsOf(...learned),
      uniformity: uniformityOf(first),
      repetition: repetitionOf(first),
    },
    embeddings,
    natural: !first || (builtIn && suitsBuiltIn(builtIn[0])) ? natural : naturalPretrained(first),
  };
}

export const readsText = (network: Network): boolean => kindOf(network).textScale !== undefined;
const gives = (network: Pick<Network, 'name' | 'file'>, name: FeatureSetName): boolean =>
  setsOf(kindOf(network).yields).some((set) => set === name);

/** Throws where the descriptor that the user named cannot be had. */
async function chosenNetworks(job: JobContext, options: FeatureOptions): Promise<Network[]> {
  const { pretrained, descriptor, networks } = options;
  if (descriptor && isBuiltIn(descriptor) && !namesOwnNetwork(pretrained)) return [];
  const offered = await networksFor(job, options);
  if (!descriptor) return offered.filter(({ name }, i) => networks?.includes(name) ?? i === 0);
  const found = offered.filter((network) => gives(network, descriptor));
  if (found.length > 0) return found;
  const wanted = pretrained === 'auto' && NETWORKS.find((network) => gives(network, descriptor));
  throw new UserError(
    wanted
      ? `The descriptor "${descriptor}" needs the pretrained network ${wanted.name}. ${howToInstall(wanted)}`
      : `The descriptor "${descriptor}" does not come from ${pretrained === 'none' ? 'the built-in features' : 'that network'}. Leave the descriptor out, or change the network.`,
  );
}

/** Describes those of `ids` that need it. It borrows fit processes, so call it while none is borrowed. */
export async function projectFeatures(
  project: Project,
  job: JobContext,
  ids: Int32Array,
  options: FeatureOptions,
): Promise<ProjectFeatures> {
  const { pretrained, descriptor, relearn, early, hasLabels, byNames, areFew } = options;
  const networks = await chosenNetworks(job, options);
  const isNeeded = (network: Network): boolean =>
    namesOwnNetwork(pretrained) || descriptor !== undefined || (byNames === 'needed' && readsText(network));
  const isLate = (network: Network): boolean =>
    areFew ? !isNeeded(network) : early === true && !relearn && !isDescribed(project, job, network, ids);
  const ready = networks.filter((network) => !isLate(network) || (byNames === 'needed' && isNeeded(network)));
  const builtIn = ready.some(isNeeded)
    ? undefined
    : await extract(project, job, builtInExtractor(project, job), ids, relearn);
  const areWanted = networks.some(isNeeded) || hasLabels || !(builtIn && suitsBuiltIn(builtIn.learned));

  const warnings: Warning[] = [];
  const found = new Map<Network, NetworkFeatures>();
  // What is needed goes first, so that a result can follow even if the wait is cut short.
  for (const network of areWanted
    ? [...ready].sort((a, b) => Number(isNeeded(b)) - Number(isNeeded(a)))
    : []) {
    try {
      found.set(
        network,
        await (areFew ? featuresOfFew : networkFeatures)(project, job, network, ids, relearn),
      );
    } catch (error) {
      if (isNeeded(network) || !(error instanceof NetworkUnavailable)) throw error;
      warnings.push({
        code: 'pretrained-unavailable',
        message: `${error.message} The ${builtIn && found.size === 0 ? 'built-in' : 'other'} features were used instead.`,
      });
    }
  }
  const used = networks.flatMap((network) => found.get(network) ?? []);
  const reader = byNames && used.find(({ network }) => readsText(network));
  return {
    key: [builtIn?.key, ...used.map(({ scores }) => scores.key), reader && 'embeddings'].join(' '),
    read: (some) =>
      describedBy(
        builtIn && [builtIn.learned, builtIn.rows(some)],
        used.map(({ scores }) => [scores.learned, scores.rows(some)]),
        reader?.output.rows(some),
      ),
    awaitsNetwork: areWanted && (areFew === true || ready.length < networks.length),
    warnings: [...warnings, ...new Set(used.flatMap((each) => each.warnings))],
    modelParts: (shares, hasNames) => ({
      builtIn: shares.some(({ name }) => isBuiltIn(name)) ? builtIn?.learned : undefined,
      networks: used
        .filter(
          (each) => (hasNames && each === reader) || shares.some(({ name }) => gives(each.network, name)),
        )
        .map(({ network, scores, output }) => ({
          network,
          pretrained: scores.learned,
          bank: output.learned.bank,
        })),
    }),
  };
}

/** At most 15 MB of features, which is as much as should be sent to a process at once. */
export const IMAGES_AT_ONCE = 4096;
