// How each network of `api/pretrained.ts` is opened, and how its files are built where they are not the published ones.
import { openDinov2Network } from './dinov2';
import type { OpenNetwork } from './open-network';
import { openOwnNetwork } from './own-network';
import type { Runtime } from './runtime';
import { buildSiglip, openSiglip } from './siglip';

interface Graph {
  /** `location` is its folder, or a user's own file. */
  open(runtime: Runtime, location: string, side: number): Promise<OpenNetwork>;
  build?(from: string, file: string, out: string): void;
}

export const GRAPHS: Record<string, Graph> = {
  'dinov2-small': { open: openDinov2Network },
  'siglip-base': { open: openSiglip, build: buildSiglip },
  own: { open: openOwnNetwork },
};
