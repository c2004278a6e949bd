// A model as its ONNX file is built from it: plain data, which can be sent to the process that does the building.
import type { Size } from '../../../api/settings';
import type { ClassThreshold } from '../../../model/classify/threshold';
import type { GoodPatches } from '../../../model/inspection/patches';
import type { AlarmRule } from '../../../model/inspection/threshold';
import { networksOf } from '../../formats/model-file/automatic-schema';
import type { LoadedMixture } from '../../formats/model-file/model-file';
import type { NetworkRecord } from '../../formats/model-file/pretrained-schema';

type Network = Omit<NetworkRecord, 'input'>;

interface Inspecting {
  patches: { network: Network; good: GoodPatches[] };
  alarms: AlarmRule;
}

/** How a task's model decides. */
export type PortableRule = ({ mixture: LoadedMixture } | Inspecting) & {
  keptThreshold?: ClassThreshold;
};

export interface PortableQuestion {
  /** Only in a model for several. */
  name?: string;
  classes: string[];
  rule: PortableRule;
}

export interface PortableModel {
  questions: PortableQuestion[];
  /** The size of its items, where they are matrices and not images. */
  matrix?: Size;
  /** Its items are regions, whose working copies are larger, and stand for their sources. */
  isOfRegions: boolean;
  /** Where each of its networks is installed, by name. */
  folders: Record<string, string>;
  metadata: Record<string, string>;
}

export function networksIn(rule: PortableRule): Network[] {
  if ('patches' in rule) return [rule.patches.network];
  const { recipe } = rule.mixture;
  return recipe.name === 'auto' ? networksOf(recipe) : [];
}

/** Of an output or a key of the metadata. The first question also has the plain names. */
export const nameFor = (name: string, question?: string): string =>
  question === undefined ? name : `${name}:${question}`;
