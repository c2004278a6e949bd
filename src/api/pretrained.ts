import { z } from 'zod';
import { id, nothing, path, reply, request } from './request';
import { fitSettingsSchema } from './settings';
import type { Warning } from './warnings';

/** The one network that Skewmix can install. */
export const NETWORK = {
  name: 'dinov2-small',
  title: 'DINOv2',
  maker: 'Meta AI',
  licence: 'Apache 2.0',
  repository: 'facebook/dinov2-small',
  file: 'model.safetensors',
  bytes: 88_249_960,
  sha256: 'ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1',
} as const;

/** In pixels. The quick side is within a working copy's, so it needs no source. */
export const NETWORK_SIDES = { full: 224, quick: 112 };

export interface PretrainedStatus {
  installed: boolean;
  name: string;
  /** The folder that holds it, or would. */
  location: string;
  bytes: number;
  licence: string;
}

/** How far each patch of an image spoke for its predicted class, from −1 to 1, row by row. */
export interface PatchEvidence {
  side: number;
  values: number[];
}

export const PRETRAINED_REQUESTS = {
  'pretrained.status': request(nothing, reply<PretrainedStatus>()),
  /** Downloads it, unless `from` names a folder that holds it. */
  'pretrained.install': request(z.object({ from: path.optional() }), reply<PretrainedStatus & { warnings: Warning[] }>()),
  'pretrained.remove': request(nothing, reply<PretrainedStatus>()),
  /** Has the network that a fit with these settings would use describe the images that it has not yet seen. */
  'pretrained.describe': request(z.object({ settings: fitSettingsSchema }), reply<{ warnings: Warning[] }>()),
  /** Null when the run did not use the network, or has no prediction for the item. */
  'pretrained.evidence': request(z.object({ id, run: id }), reply<PatchEvidence | null>()),
};
