import { z } from 'zod';
import type { SetId } from '../model/features/feature-sets';
import { setsOf, type Yield } from '../model/features/pretrained-sets';
import { sum } from '../model/numeric/arrays';
import { id, path, reply, request } from './request';
import { fitSettingsSchema } from './settings';
import type { Warning } from './warnings';

export interface NetworkFile {
  file: string;
  bytes: number;
  sha256: string;
}

/** All that the rest of Skewmix may know of a network. Its graph is in `main/features/network/graphs.ts`. */
export interface NetworkKind {
  name: string;
  yields: Yield;
  /** It compares an image's patches with a bank of them, and so can say where it looked. */
  hasPatches?: boolean;
  /** It places texts among the images. A logit is this many times their cosine. */
  textScale?: number;
  /** Roughly, an image's time beside that in the first network. */
  cost: number;
  /** The first version of the model file that could name it. */
  modelVersion: 2 | 3;
}

export interface InstallableNetwork extends NetworkKind {
  title: string;
  maker: string;
  licence: string;
  /** What it is for, after "It". */
  purpose: string;
  repository: string;
  commit: string;
  /** What is downloaded. The first is the weights, by whose hash a model names the network. */
  sources: NetworkFile[];
  /** What is kept. One that is not a source is built from them. */
  files: NetworkFile[];
  /** Of its input, in pixels. A side within a working copy's needs no source. Inspection looks at the close one. */
  sides: { full: number; quick: number; close?: number };
}

const DINOV2_WEIGHTS = {
  file: 'model.safetensors',
  bytes: 88_249_960,
  sha256: 'ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1',
};
const SIGLIP_TOKENIZER = {
  file: 'tokenizer.json',
  bytes: 2_399_357,
  sha256: 'c6e405cb7c670d56636a9402c81023a55bc6c3c53d89cf02b92f5c5005bfe920',
};

/** A fit takes the first that is installed, and a later one only where it helps. */
export const NETWORKS: readonly InstallableNetwork[] = [
  {
    name: 'dinov2-small',
    title: 'DINOv2',
    maker: 'Meta AI',
    licence: 'Apache 2.0',
    purpose: 'classifies photographs far better from labels',
    repository: 'facebook/dinov2-small',
    commit: 'ed25f3a31f01632728cabb09d1542f84ab7b0056',
    sources: [DINOV2_WEIGHTS],
    files: [DINOV2_WEIGHTS],
    sides: { full: 224, quick: 112, close: 448 },
    yields: 'tokens',
    hasPatches: true,
    cost: 1,
    modelVersion: 2,
  },
  {
    name: 'siglip-base',
    title: 'SigLIP',
    maker: 'Google',
    licence: 'Apache 2.0',
    purpose: 'sorts images by the names of their classes, and searches them by words',
    repository: 'google/siglip-base-patch16-224',
    commit: '7fd15f0689c79d79e38b1c2e2e2370a7bf2761ed',
    sources: [
      {
        file: 'model.safetensors',
        bytes: 812_672_320,
        sha256: '2c63cb7d1f2e95ba501893cbb8faeb4ea9a3af295498d35097126228659c2af8',
      },
      SIGLIP_TOKENIZER,
    ],
    files: [
      {
        file: 'image.onnx',
        bytes: 102_979_397,
        sha256: '80a1034869ceb4ef54376d7f5d89745e70b847beec076f87f671e29ef85b84bd',
      },
      {
        file: 'text.onnx',
        bytes: 88_662_685,
        sha256: 'cb9a4d2766ff3977c786e2d7eae6d2fb9aa40c224e6643fdf0f1a0c6f59a9c07',
      },
      {
        file: 'vocabulary.bin',
        bytes: 24_704_000,
        sha256: '713595233b3e9765062a4b8d23e16e38ab16516855863fa748b7b659f49bd51d',
      },
      SIGLIP_TOKENIZER,
    ],
    sides: { full: 224, quick: 224 },
    yields: 'meaning',
    textScale: 117.3308,
    cost: 1.5,
    modelVersion: 3,
  },
];

/** A user's own ONNX file. */
export const OWN_NETWORK: NetworkKind = { name: 'own', yields: 'output', cost: 1, modelVersion: 2 };

export const [DEFAULT_NETWORK] = NETWORKS;
/** The one that reads the names of classes, and words to search for. */
export const TEXT_NETWORK = NETWORKS.find(({ textScale }) => textScale) as InstallableNetwork & {
  textScale: number;
};

export const networkNamed = (name: string): InstallableNetwork | undefined =>
  NETWORKS.find((each) => each.name === name);

/** Of a network as a model records it. */
export const kindOf = ({ name, file }: { name: string; file?: string }): NetworkKind =>
  (!file && networkNamed(name)) || OWN_NETWORK;

/** Where the set names no network, any that has one of its name will do. */
export function givesSet(network: { name: string; file?: string }, set: SetId): boolean {
  const hasSuch = setsOf(kindOf(network).yields).some((name) => name === set.name);
  return hasSuch && (set.network === undefined || set.network === network.name);
}

export const megabytesOf = (files: NetworkFile[]): number =>
  Math.round(sum(files.map(({ bytes }) => bytes)) / 1e6);

/** To be said before it is fetched. */
export function termsOf({ title, maker, licence, sources, files }: InstallableNetwork): string {
  const kept =
    megabytesOf(files) < megabytesOf(sources) ? `, of which ${megabytesOf(files)} MB are kept` : '';
  return `${title} by ${maker}: ${megabytesOf(sources)} MB from huggingface.co${kept}, under the ${licence} licence.`;
}

export interface NetworkStatus {
  installed: boolean;
  name: string;
  /** The folder that holds it, or would. */
  location: string;
  /** Of the download. */
  bytes: number;
  licence: string;
}

/** Of the network that was named, and of them all. */
export type PretrainedStatus = NetworkStatus & { networks: NetworkStatus[] };

const named = z.object({ name: z.enum(NETWORKS.map(({ name }) => name)).default(DEFAULT_NETWORK.name) });

/** How far each patch of an image spoke for its predicted class, from −1 to 1, row by row. */
export interface PatchEvidence {
  side: number;
  values: number[];
}

export const PRETRAINED_REQUESTS = {
  'pretrained.status': request(named, reply<PretrainedStatus>()),
  /** Downloads it, unless `from` names a folder that holds it. */
  'pretrained.install': request(
    named.extend({ from: path.optional() }),
    reply<PretrainedStatus & { warnings: Warning[] }>(),
  ),
  'pretrained.remove': request(named, reply<PretrainedStatus>()),
  /**
   * Has the networks that a fit with these settings would use describe the images that they have not yet seen. With
   * `ignoresLabels`, a network looks only at images for which it is the natural choice.
   */
  'pretrained.describe': request(
    z.object({ settings: fitSettingsSchema.loose(), ignoresLabels: z.boolean().default(false) }),
    reply<{ warnings: Warning[] }>(),
  ),
  /** Null when the run did not use the network, or has no prediction for the item. */
  'pretrained.evidence': request(z.object({ id, run: id }), reply<PatchEvidence | null>()),
};
