// The features that a project's images have for one task, whichever extractors gave them.
import type { FitSettings } from '../../api/settings';
import type { Warning } from '../../api/warnings';
import { type BuiltInFeatures, isLarge } from '../../model/features/built-in';
import { type Described, type FeatureShare, isBuiltIn } from '../../model/features/feature-sets';
import { columnsOf, naturalPretrained, type PretrainedFeatures, samenessOf, setsOf } from '../../model/features/pretrained-sets';
import type { Dense } from '../../model/numeric/dense';
import { UserError } from '../../model/user-error';
import type { NetworkRecord } from '../formats/model-file/pretrained-schema';
import { pack } from '../formats/packing';
import type { Project } from '../store/project/project';
import type { JobContext } from '../workers/job';
import { builtInExtractor } from './built-in';
import { extract } from './cache';
import { NetworkUnavailable } from './network/networks';
import { isDescribed, type NetworkFeatures, namesOwnNetwork, networkFeatures, networkFor } from './network/project-network';

export interface FeatureOptions extends Pick<FitSettings, 'pretrained' | 'quick' | 'descriptor' | 'relearn' | 'early'> {
  /** Labels will choose among the sets. Without them, only the natural set is needed. */
  hasLabels?: boolean;
}

export interface ProjectFeatures {
  /** Differs whenever any image's features may. */
  key: string;
  read(ids: ArrayLike<number>): Described;
  pretrained?: NetworkFeatures;
  /** The network would have been used, but the result was wanted early. */
  awaitsNetwork: boolean;
  warnings: Warning[];
  /** What a model file needs to place new images in these sets. */
  modelParts(shares: FeatureShare[]): { encoder: unknown; network?: NetworkRecord };
}

/** Small, centred objects, such as digits, have nothing that a network would see better. */
const suitsBuiltIn = ({ natural, shapes }: BuiltInFeatures): boolean => natural === 'shape+parts' && !isLarge(shapes.large);

/** Each part is what an extractor learned, and its scores for the same images. */
export function describedBy(builtIn?: [BuiltInFeatures, Dense], pretrained?: [PretrainedFeatures, Dense]): Described {
  const { variances, dimensions, joins, natural } = builtIn?.[0] ?? ({} as BuiltInFeatures);
  return {
    builtIn: builtIn && { scores: builtIn[1], space: { variances, dimensions, joins, natural } },
    pretrained: pretrained && { scores: pretrained[1], columns: columnsOf(pretrained[0]), sameness: samenessOf(pretrained[0]) },
    natural: !pretrained || (builtIn && suitsBuiltIn(builtIn[0])) ? natural : naturalPretrained(pretrained[0]),
  };
}

/** Whether the user named a network or one of its sets, which is then the only choice. */
function insistsOnNetwork({ pretrained, descriptor }: FeatureOptions): boolean {
  const isOwn = namesOwnNetwork(pretrained);
  if (descriptor && (isBuiltIn(descriptor) ? isOwn : pretrained === 'none' || !setsOf(isOwn).includes(descriptor)))
    throw new UserError(
      `The descriptor "${descriptor}" does not come from ${pretrained === 'none' ? 'the built-in features' : 'that network'}. Leave the descriptor out, or change the network.`,
    );
  return isOwn || (descriptor !== undefined && !isBuiltIn(descriptor));
}

/** Describes those of `ids` that need it. It borrows fit processes, so call it while none is borrowed. */
export async function projectFeatures(
  project: Project,
  job: JobContext,
  ids: Int32Array,
  options: FeatureOptions,
): Promise<ProjectFeatures> {
  const { descriptor, relearn, early, hasLabels } = options;
  const insists = insistsOnNetwork(options);
  const network = descriptor && isBuiltIn(descriptor) ? null : await networkFor(job, options);
  if (insists && !network)
    throw new UserError(
      `The descriptor "${descriptor}" needs the pretrained network. Install it in the app, or with "skewmix pretrained install".`,
    );
  const isLate = network !== null && early === true && !relearn && !isDescribed(project, job, network, ids);
  const builtIn = insists && !isLate ? undefined : await extract(project, job, builtInExtractor(project, job), ids, relearn);
  const wanted = network && (insists || hasLabels || !(builtIn && suitsBuiltIn(builtIn.learned))) ? network : null;

  const warnings: Warning[] = [];
  let pretrained: NetworkFeatures | undefined;
  try {
    if (wanted && !isLate) pretrained = await networkFeatures(project, job, wanted, ids, relearn);
  } catch (error) {
    if (insists || !(error instanceof NetworkUnavailable)) throw error;
    warnings.push({ code: 'pretrained-unavailable', message: `${error.message} The built-in features were used instead.` });
  }
  const scores = pretrained?.scores;
  return {
    key: `${builtIn?.key} ${scores?.key}`,
    read: (some) => describedBy(builtIn && [builtIn.learned, builtIn.rows(some)], scores && [scores.learned, scores.rows(some)]),
    pretrained,
    awaitsNetwork: wanted !== null && isLate,
    warnings: [...warnings, ...(pretrained?.warnings ?? [])],
    modelParts(shares) {
      if (!pretrained || shares.every(({ name }) => isBuiltIn(name))) return { encoder: pack(builtIn?.learned) };
      const learned = shares.some(({ name }) => isBuiltIn(name)) ? builtIn?.learned : undefined;
      return {
        network: pretrained.network,
        encoder: pack({ builtIn: learned, pretrained: scores?.learned, bank: pretrained.output.learned.bank }),
      };
    },
  };
}

/** At most 15 MB of features, which is as much as should be sent to a process at once. */
export const IMAGES_AT_ONCE = 4096;
