import { type ClassDirection, patchEvidence } from '../../../model/features/patch-evidence';
import { type Bank, poolTokens, RARITY_BLOCKS } from '../../../model/features/tokens';
import { range } from '../../../model/numeric/arrays';
import { type Dense, joinRows, selectRows, unitRows } from '../../../model/numeric/dense';
import { createRandom, shuffled } from '../../../model/numeric/random';
import { type Dinov2, openDinov2 } from './dinov2';
import { openOwnNetwork } from './own-network';
import { loadRuntime } from './runtime';

/** An image as a network sees it, rows × cols × RGB, and its content key. */
export interface View {
  key: string;
  rgb: Uint8Array;
}

/** `side` is left out for a user's own network, which has its own. */
export interface Opening {
  file: string;
  side?: number;
}

/** What a network process can be asked. It keeps one network open. */
export function createNetworkTasks() {
  let dinov2: Dinov2;
  let describeOne: (view: View) => Promise<Float32Array>;
  let release: (() => Promise<unknown>) | undefined;

  return {
    async open({ file, side }: Opening): Promise<{ rows: number; cols: number }> {
      const runtime = await loadRuntime();
      await release?.();
      release = undefined;
      if (side === undefined) {
        const own = await openOwnNetwork(runtime, file);
        describeOne = ({ rgb }) => own.describe(rgb);
        release = own.release;
        return own.size;
      }
      dinov2 = await openDinov2(runtime, file, side);
      describeOne = async ({ rgb, key }) => {
        const tokens = await dinov2.tokens(rgb);
        return poolTokens(tokens, await dinov2.rarities(tokens, key));
      };
      release = dinov2.release;
      return { rows: side, cols: side };
    },
    /** Up to `each` patches of every image, drawn by its content. */
    async drawPatches({ views, each }: { views: View[]; each: number }): Promise<Bank> {
      const drawn: Dense[][] = [];
      for (const { rgb, key } of views) {
        const tokens = await dinov2.tokens(rgb);
        const patches = range(tokens[RARITY_BLOCKS[0]].rows).slice(1);
        const chosen = shuffled(patches, createRandom(...Buffer.from(key))).slice(0, each);
        drawn.push(RARITY_BLOCKS.map((block) => unitRows(selectRows(tokens[block], chosen))));
      }
      return {
        owners: views.flatMap(({ key }, i) => range(drawn[i][0].rows).map(() => key)),
        patches: RARITY_BLOCKS.map((_, b) => joinRows(drawn.map((blocks) => blocks[b]))),
      };
    },
    useBank: (bank: Bank): void => dinov2.useBank(bank),
    /** A row for each view. */
    async describe(views: View[]): Promise<Dense> {
      const rows: Dense[] = [];
      for (const view of views) {
        const values = await describeOne(view);
        rows.push({ rows: 1, cols: values.length, values });
      }
      return joinRows(rows);
    },
    async evidence({ view, direction }: { view: View; direction: ClassDirection }): Promise<Float32Array> {
      const tokens = await dinov2.tokens(view.rgb);
      return patchEvidence(tokens, await dinov2.rarities(tokens, view.key), direction);
    },
  };
}

export type NetworkTasks = ReturnType<typeof createNetworkTasks>;
