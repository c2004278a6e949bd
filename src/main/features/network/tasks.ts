import type { ClassDirection } from '../../../model/features/patch-evidence';
import { type Bank, RARITY_BLOCKS } from '../../../model/features/tokens';
import { range } from '../../../model/numeric/arrays';
import { type Dense, joinRows } from '../../../model/numeric/dense';
import { GRAPHS } from './graphs';
import type { OpenNetwork, View } from './open-network';
import { loadRuntime } from './runtime';

export interface Opening {
  kind: string;
  location: string;
  side: number;
  /** Differs when the file does. */
  sha256: string;
}

async function rowsOf<Input>(inputs: Input[], rowOf: (input: Input) => Promise<Float32Array>): Promise<Dense> {
  const rows: Dense[] = [];
  for (const input of inputs) {
    const values = await rowOf(input);
    rows.push({ rows: 1, cols: values.length, values });
  }
  return joinRows(rows);
}

/** What a network process can be asked. It keeps a network of each kind loaded, and asks the one that was opened last. */
export function createNetworkTasks() {
  const loaded = new Map<string, { as: string; network: OpenNetwork }>();
  let current: Required<OpenNetwork>;

  return {
    build: ({ kind, from, file, out }: { kind: string; from: string; file: string; out: string }): void =>
      GRAPHS[kind].build?.(from, file, out),
    async open(opening: Opening): Promise<OpenNetwork['size']> {
      const [{ kind, location, side }, as] = [opening, JSON.stringify(opening)];
      const runtime = await loadRuntime();
      if (loaded.get(kind)?.as !== as) {
        await loaded.get(kind)?.network.release();
        loaded.delete(kind);
        loaded.set(kind, { as, network: await GRAPHS[kind].open(runtime, location, side) });
      }
      current = loaded.get(kind)?.network as Required<OpenNetwork>;
      return current.size;
    },
    /** A row for each view. */
    describe: (views: View[]): Promise<Dense> => rowsOf(views, current.describe),
    /** A row for each text. */
    read: (texts: string[]): Promise<Dense> => rowsOf(texts, current.read),
    async drawPatches({ views, each }: { views: View[]; each: number }): Promise<Bank> {
      const drawn: Dense[][] = [];
      for (const view of views) drawn.push(await current.patches.draw(view, each));
      return {
        owners: views.flatMap(({ key }, i) => range(drawn[i][0].rows).map(() => key)),
        patches: RARITY_BLOCKS.map((_, b) => joinRows(drawn.map((blocks) => blocks[b]))),
      };
    },
    useBank: (bank: Bank): void => current.patches.useBank(bank),
    evidence: ({ view, direction }: { view: View; direction: ClassDirection }): Promise<Float32Array> =>
      current.patches.evidence(view, direction),
  };
}

export type NetworkTasks = ReturnType<typeof createNetworkTasks>;
