// Runs DINOv2 on one image at a time. Its eight-bit layers scale by their whole input, so in a batch an image's
// features would depend on its neighbours.

import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { patchEvidence } from '../../../model/features/patch-evidence';
import {
  type Bank,
  BLOCKS,
  INSPECTED_BLOCKS,
  poolTokens,
  RARITY_BLOCKS,
  type Rarities,
  TOKEN_WIDTH,
  type Tokens,
} from '../../../model/features/tokens';
import { directionsOf } from '../../../model/inspection/patches';
import { range } from '../../../model/numeric/arrays';
import { type Dense, rowSpan, selectRows, transposed, unitRows } from '../../../model/numeric/dense';
import { createRandom, shuffled } from '../../../model/numeric/random';
import { dinov2Graph, PATCH_PIXELS, PATCH_VALUES } from './dinov2-graph';
import { OnnxGraph } from './onnx-graph';
import type { OpenNetwork, View } from './open-network';
import { OUT_OF_REACH } from './patch-search';
import { patchesOf } from './pixels';
import { type Runtime, SESSION_OPTIONS } from './runtime';
import { tensorReader } from './safetensors';

export interface Dinov2 {
  /** `rgb` is side × side × 3. */
  tokens(rgb: Uint8Array): Promise<Tokens>;
  /** `key` names the image, whose own patches in the bank are passed over. */
  rarities(tokens: Tokens, key: string): Promise<Rarities>;
  useBank(bank: Bank): void;
  release(): Promise<unknown>;
}

/** For each patch, its highest cosine with the bank. `handicap` is added to each column first. */
function nearestPatchGraph(): Uint8Array {
  const graph = new OnnxGraph();
  const cosines = graph.node('Add', [graph.node('MatMul', ['patches', 'bank']), 'handicap']);
  graph.node('ReduceMax', [cosines], { axes: [1], keepdims: 0 }, 'nearest');
  return graph.encode(
    { patches: ['patches', TOKEN_WIDTH], bank: [TOKEN_WIDTH, 'bank'], handicap: ['bank'] },
    { nearest: ['patches'] },
  );
}

export async function openDinov2(
  { InferenceSession, Tensor }: Runtime,
  file: string,
  side: number,
  quantised = true,
): Promise<Dinov2> {
  const grid = side / PATCH_PIXELS;
  const handle = openSync(file, 'r');
  const network = await InferenceSession.create(
    dinov2Graph(tensorReader(handle), { grid, blocks: BLOCKS, quantised }),
    SESSION_OPTIONS,
  );
  closeSync(handle);
  const nearestPatch = await InferenceSession.create(nearestPatchGraph(), SESSION_OPTIONS);
  const matrix = ({ rows, cols, values }: Dense) => new Tensor('float32', values, [rows, cols]);
  let owners: string[] = [];
  let columns: Dense[] = [];

  return {
    release: () => Promise.all([network.release(), nearestPatch.release()]),
    async tokens(rgb) {
      const outputs = await network.run({
        patches: new Tensor('float32', patchesOf(rgb, side, PATCH_PIXELS), [1, grid * grid, PATCH_VALUES]),
      });
      const after = (block: number): Dense => ({
        rows: 1 + grid * grid,
        cols: TOKEN_WIDTH,
        values: outputs[`block${block}`].data as Float32Array,
      });
      return Object.fromEntries(BLOCKS.map((block) => [block, after(block)]));
    },
    useBank(bank) {
      owners = bank.owners;
      columns = bank.patches.map(transposed);
    },
    async rarities(tokens, key) {
      // With only its own patches in the bank, they are all that an image can be compared with.
      const isAlone = owners.every((owner) => owner === key);
      const handicap = new Tensor(
        'float32',
        Float32Array.from(owners, (owner) => (owner === key && !isAlone ? OUT_OF_REACH : 0)),
      );
      const rarities: Rarities = {};
      for (const [b, block] of RARITY_BLOCKS.entries()) {
        const patches = matrix(unitRows(rowSpan(tokens[block], 1, tokens[block].rows)));
        const { nearest } = await nearestPatch.run({ patches, bank: matrix(columns[b]), handicap });
        rarities[block] = (nearest.data as Float32Array).map((cosine) => Math.max(0, 1 - cosine));
      }
      return rarities;
    },
  };
}

export async function openDinov2Network(
  runtime: Runtime,
  folder: string,
  side: number,
): Promise<OpenNetwork> {
  const { tokens, rarities, useBank, release } = await openDinov2(
    runtime,
    join(folder, 'model.safetensors'),
    side,
  );
  const look = async ({ rgb, key }: View): Promise<[Tokens, Rarities]> => {
    const seen = await tokens(rgb);
    return [seen, await rarities(seen, key)];
  };
  return {
    size: { rows: side, cols: side },
    release,
    describe: async (view) => poolTokens(...(await look(view))),
    patches: {
      useBank,
      async directions(rgb) {
        const seen = await tokens(rgb);
        return INSPECTED_BLOCKS.map((block) => directionsOf(rowSpan(seen[block], 1, seen[block].rows)));
      },
      evidence: async (view, direction) => patchEvidence(...(await look(view)), direction),
      async draw({ rgb, key }, count) {
        const seen = await tokens(rgb);
        const chosen = shuffled(
          range(seen[RARITY_BLOCKS[0]].rows).slice(1),
          createRandom(...Buffer.from(key)),
        ).slice(0, count);
        return RARITY_BLOCKS.map((block) => unitRows(selectRows(seen[block], chosen)));
      },
    },
  };
}
