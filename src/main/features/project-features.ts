// The features that a project's images have for one task, whichever extractors gave them.
import { givesSet, kindOf, NETWORKS } from '../../api/pretrained';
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
  uniformityOf,
} from '../../model/features/pretrained-sets';
import { type Dense, joinColumns } from '../../model/numeric/dense';
import { UserError } from '../../model/user-error';
import type { ModelNetwork } from '../formats/model-file/automatic-schema';
import type { Project } from '../store/project/project';
import type { JobContext } from '../workers/job';
import { builtInExtractor } from './built-in';
import { extract } from './cache';
import type { CachedFeatures } from './feature-store';
import { howToInstall, type Network, NetworkUnavailable } from './network/networks';
import {
  featuresOfFew,
  isDescribed,
  type NetworkFeatures,
  namesOwnNetwork,
  networkFeatures,
  networksFor,
  requirePortable,
} from './network/project-network';

export interface FeatureOptions
  extends Pick<FitSettings, 'pretrained' | 'quick' | 'descriptor' | 'relearn' | 'early' | 'portable'> {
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
  modelParts(shares: FeatureShare[], hasNames: boolean): ModelParts;
}

interface ModelParts {
  builtIn?: BuiltInFeatures;
  networks: ModelNetwork[];
}

/** At most 15 MB of features, which is as much as should be sent to a process at once. */
export const IMAGES_AT_ONCE = 4096;

export const readsText = (network: Network): boolean => kindOf(network).textScale !== undefined;

/** Small, centred objects, such as digits, have nothing that a network would see better. */
const suitsBuiltIn = ({ natural, shapes }: BuiltInFeatures): boolean =>
  natural === 'shape+parts' && !isLarge(shapes.large);

/**
 * Chooses the extractors, and has them describe those of `ids` that they have not seen. It borrows fit processes, so call
 * it while none is borrowed.
 */
export async function projectFeatures(
  project: Project,
  job: JobContext,
  ids: Int32Array,
  options: FeatureOptions,
): Promise<ProjectFeatures> {
  const request = { project, job, ids, options };
  const chosen = await chosenNetworks(job, options);
  const inTime = chosen.filter((network) => isInTime(request, network));

  // The built-in features are quick, and stand in for any network that the result can do without.
  const restsOnNetwork = inTime.some((network) => isNeeded(network, options));
  const builtIn = restsOnNetwork
    ? undefined
    : await extract(project, job, builtInExtractor(project, job), ids, options.relearn);

  // With no labels to prefer a network, images that suit the built-in features need nothing else.
  const isBuiltInEnough =
    builtIn !== undefined &&
    suitsBuiltIn(builtIn.learned) &&
    !options.hasLabels &&
    !chosen.some((network) => isNeeded(network, options));
  if (isBuiltInEnough) return featuresFrom({ builtIn, networks: [] }, false, []);

  const { networks, warnings } = await describeWithNetworks(request, inTime, builtIn !== undefined);
  const reader = options.byNames && networks.find(({ network }) => readsText(network));
  const awaitsNetwork = options.areFew === true || inTime.length < chosen.length;
  return featuresFrom({ builtIn, networks, reader }, awaitsNetwork, warnings);
}

interface FeatureRequest {
  project: Project;
  job: JobContext;
  ids: Int32Array;
  options: FeatureOptions;
}

/** The networks that the options ask for. Throws where the descriptor that the user named cannot be had. */
async function chosenNetworks(job: JobContext, options: FeatureOptions): Promise<Network[]> {
  const { pretrained, descriptor, networks } = options;
  requirePortable(options);
  if (descriptor && isBuiltIn(descriptor) && !namesOwnNetwork(pretrained)) return [];

  const offered = await networksFor(job, options);
  const listed = offered.filter(({ name }) => networks?.includes(name) ?? true);
  if (!descriptor) return networks ? listed : offered.slice(0, 1);

  const giver = listed.find((network) => givesSet(network, { name: descriptor }));
  if (!giver) throw missingDescriptor(descriptor, pretrained);
  return [giver];
}

function missingDescriptor(descriptor: FeatureSetName, pretrained: string): UserError {
  const giver = NETWORKS.find((network) => givesSet(network, { name: descriptor }));
  if (giver && pretrained === 'auto')
    return new UserError(
      `The descriptor "${descriptor}" needs the pretrained network ${giver.name}. ${howToInstall(giver)}`,
    );
  const source = pretrained === 'none' ? 'the built-in features' : 'that network';
  return new UserError(
    `The descriptor "${descriptor}" does not come from ${source}. Leave the descriptor out, or change the network.`,
  );
}

/** Nothing can stand in for a network that the user asked for, or for the one that reads a class's only evidence, its name. */
function isNeeded(network: Network, { pretrained, descriptor, portable, byNames }: FeatureOptions): boolean {
  const wasAskedFor = namesOwnNetwork(pretrained) || descriptor !== undefined || portable === true;
  return wasAskedFor || (byNames === 'needed' && readsText(network));
}

/** Whether the result waits for this network. An early result takes only those that have all but finished. */
function isInTime({ project, job, ids, options }: FeatureRequest, network: Network): boolean {
  const { areFew, byNames, early, portable, relearn } = options;
  if (areFew) return isNeeded(network, options);
  if ((byNames === 'needed' || portable) && isNeeded(network, options)) return true;
  const isInHaste = early && !relearn;
  return !isInHaste || isDescribed(project, job, network, ids);
}

/** A network that cannot run here is left out with a warning, unless it is needed. The rest keep their order. */
async function describeWithNetworks(
  { project, job, ids, options }: FeatureRequest,
  networks: Network[],
  hasBuiltIn: boolean,
): Promise<{ networks: NetworkFeatures[]; warnings: Warning[] }> {
  const describe = options.areFew ? featuresOfFew : networkFeatures;
  const needed = networks.filter((network) => isNeeded(network, options));
  const optional = networks.filter((network) => !needed.includes(network));
  const found = new Map<Network, NetworkFeatures>();
  const failures: Warning[] = [];

  // What is needed goes first, so that a result can follow even if the wait is cut short.
  for (const network of [...needed, ...optional]) {
    try {
      found.set(network, await describe(project, job, network, ids, options.relearn));
    } catch (error) {
      if (needed.includes(network) || !(error instanceof NetworkUnavailable)) throw error;
      const standIn = hasBuiltIn && found.size === 0 ? 'built-in' : 'other';
      const message = `${error.message} The ${standIn} features were used instead.`;
      failures.push({ code: 'pretrained-unavailable', message });
    }
  }

  const described = networks.flatMap((network) => found.get(network) ?? []);
  const theirWarnings = new Set(described.flatMap(({ warnings }) => warnings));
  return { networks: described, warnings: [...failures, ...theirWarnings] };
}

/** The extractors that have described the images. */
interface Sources {
  builtIn?: CachedFeatures<BuiltInFeatures>;
  networks: NetworkFeatures[];
  /** The one among them that places images among the classes' names, where those are used. */
  reader?: NetworkFeatures;
}

function featuresFrom(sources: Sources, awaitsNetwork: boolean, warnings: Warning[]): ProjectFeatures {
  const { builtIn, networks, reader } = sources;
  return {
    key: [builtIn?.key, ...networks.map(({ scores }) => scores.key), reader && 'embeddings'].join(' '),
    read: (ids) =>
      describedBy(
        builtIn && [builtIn.learned, builtIn.rows(ids)],
        networks.map(({ network, scores }) => [scores.learned, scores.rows(ids), network.name]),
        reader?.output.rows(ids),
      ),
    awaitsNetwork,
    warnings,
    modelParts: (shares, hasNames) => partsUsed(sources, shares, hasNames),
  };
}

/** A model keeps only the extractors that it uses. */
function partsUsed(
  { builtIn, networks, reader }: Sources,
  shares: FeatureShare[],
  hasNames: boolean,
): ModelParts {
  const usesBuiltIn = shares.some(({ name }) => isBuiltIn(name));
  const isUsed = (each: NetworkFeatures): boolean =>
    shares.some((set) => givesSet(each.network, set)) || (hasNames && each === reader);
  return {
    builtIn: usesBuiltIn ? builtIn?.learned : undefined,
    networks: networks.filter(isUsed).map(({ network, scores, output }) => ({
      network,
      pretrained: scores.learned,
      bank: output.learned.bank,
    })),
  };
}

/** What an extractor learned, and its scores for some images. */
type BuiltInScores = [learned: BuiltInFeatures, scores: Dense];
export type NetworkScores = [learned: PretrainedFeatures, scores: Dense, network: string];

/** Puts several extractors' scores for the same images together. */
export function describedBy(
  builtIn: BuiltInScores | undefined,
  networks: NetworkScores[],
  embeddings?: Dense,
): Described {
  return {
    builtIn: builtIn && builtInPart(builtIn),
    pretrained: networks.length > 0 ? pretrainedPart(networks) : undefined,
    embeddings,
    natural: naturalSet(builtIn?.[0], networks[0]?.[0]),
  };
}

function builtInPart([learned, scores]: BuiltInScores): Described['builtIn'] {
  const { variances, dimensions, joins, natural } = learned;
  return { scores, space: { variances, dimensions, joins, natural } };
}

/** The first network says what kind of collection it is. */
function pretrainedPart(networks: NetworkScores[]): Described['pretrained'] {
  const [first] = networks[0];
  return {
    scores: joinColumns(networks.map(([, scores]) => scores)),
    columns: columnsOf(networks.map(([learned, , network]) => ({ network, learned }))),
    uniformity: uniformityOf(first),
    repetition: repetitionOf(first),
  };
}

/** At least one of the two is given. */
function naturalSet(builtIn?: BuiltInFeatures, network?: PretrainedFeatures): FeatureSetName {
  if (builtIn && (!network || suitsBuiltIn(builtIn))) return builtIn.natural;
  return naturalPretrained(network as PretrainedFeatures);
}
