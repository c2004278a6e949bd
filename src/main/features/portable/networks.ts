// The pretrained networks in a portable model. Each is the very graph that Skewmix runs.
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BLOCKS, TOKEN_WIDTH } from '../../../model/features/tokens';
import { range } from '../../../model/numeric/arrays';
import { dinov2Graph, PATCH_PIXELS } from '../network/dinov2-graph';
import { signed, standardised } from '../network/pixels';
import { tensorReader } from '../network/safetensors';
import { PATCH_SIDE, SIDE } from '../network/siglip-graph';
import { once } from './once';
import type { SeenTokens } from './pooling';
import { include } from './standard-operators';
import type { Value } from './value';

/** As `patchesOf` in `network/pixels.ts`. The scaling is looked up, so that it is the same to the last bit. */
export function patchRows(view: Value, side: number, patchSide: number, scaled: typeof standardised): Value {
  const grid = side / patchSide;
  const table = view.floats(
    range(3).flatMap((channel) => range(256).map((level) => scaled(level, channel))),
    [3, 256],
  );
  const planes = view.reshaped(-1, 3).transposed(1, 0).as('int32');
  return table
    .apply('GatherElements', [planes], { axis: 1 })
    .reshaped(3, grid, patchSide, grid, patchSide)
    .transposed(1, 3, 0, 2, 4)
    .reshaped(1, grid * grid, -1);
}

/** A network gives tokens, or one vector. */
export type Seen = SeenTokens | { output: Value };

interface Setting {
  side: number;
  /** Where the network is installed. */
  folder: string;
}

function dinov2(view: Value, { side, folder }: Setting): Seen {
  const grid = side / PATCH_PIXELS;
  const handle = openSync(join(folder, 'model.safetensors'), 'r');
  try {
    const file = dinov2Graph(tensorReader(handle), { grid, blocks: BLOCKS, quantised: true });
    const valueNamed = include(file, { patches: patchRows(view, side, PATCH_PIXELS, standardised) });
    const after = once((block: number) => valueNamed(`block${block}`).reshaped(-1, TOKEN_WIDTH));
    return { patches: grid * grid, after };
  } finally {
    closeSync(handle);
  }
}

function siglip(view: Value, { folder }: Setting): Seen {
  const patches = patchRows(view, SIDE, PATCH_SIDE, signed);
  return {
    output: include(readFileSync(join(folder, 'image.onnx')), { patches })('embedding').reshaped(-1),
  };
}

/** `view` is side × side × RGB. */
export const PORTABLE_NETWORKS: Record<string, (view: Value, setting: Setting) => Seen> = {
  'dinov2-small': dinov2,
  'siglip-base': siglip,
};
