import type { ClassDirection } from '../../../model/features/patch-evidence';
import { type Bank, RARITY_BLOCKS } from '../../../model/features/tokens';
import {
  type Directions,
  type GoodPatches,
  type GrowingPatches,
  patchDistances,
} from '../../../model/inspection/patches';
import { range } from '../../../model/numeric/arrays';
import { type Dense, joinRows } from '../../../model/numeric/dense';
import { createPortableTasks } from '../portable/tasks';
import { GRAPHS } from './graphs';
import type { OpenNetwork, View } from './open-network';
import { absorb, openPatchSearch, type PatchSearch } from './patch-search';
import { loadRuntime } from './runtime';

export interface SeenPart {
  directions: Directions[];
  /** Its number among the good parts, or −1. */
  owner: number;
}

export interface Opening {
  kind: string;
  location: string;
  side: number;
  /** Differs when the file does. */
  sha256: string;
}

/** Opening one takes about a second, and each holds 100 to 200 MB. */
const MOST_LOADED = 2;

async function rowsOf<Input>(
  inputs: Input[],
  rowOf: (input: Input) => Promise<Float32Array>,
): Promise<Dense> {
  const rows: Dense[] = [];
  for (const input of inputs) {
    const values = await rowOf(input);
    rows.push({ rows: 1, cols: values.length, values });
  }
  return joinRows(rows);
}

/** What a network process can be asked. It keeps a few networks loaded, and asks the one that was opened last. */
export function createNetworkTasks() {
  const loaded = new Map<string, OpenNetwork>();
  const bankKeys = new WeakMap<OpenNetwork, string>();
  let searches: PatchSearch[] = [];
  let current: Required<OpenNetwork>;

  return {
    ...createPortableTasks(),
    build: ({ kind, from, file, out }: { kind: string; from: string; file: string; out: string }): void =>
      GRAPHS[kind].build?.(from, file, out),
    async open(opening: Opening): Promise<OpenNetwork['size']> {
      const { kind, location, side } = opening;
      const as = JSON.stringify(opening);
      const runtime = await loadRuntime();
      for (const [oldest, network] of loaded) {
        if (loaded.has(as) || loaded.size < MOST_LOADED) break;
        loaded.delete(oldest);
        await network.release();
      }
      current = (loaded.get(as) ??
        (await GRAPHS[kind].open(runtime, location, side))) as Required<OpenNetwork>;
      loaded.delete(as);
      loaded.set(as, current);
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
    async directions(images: Uint8Array[]): Promise<Directions[][]> {
      const seen: Directions[][] = [];
      for (const rgb of images) seen.push(await current.patches.directions(rgb));
      return seen;
    },
    /** `kept` and each part's directions have an entry for each block. */
    async absorb({
      kept,
      parts,
      most,
    }: {
      kept: GrowingPatches[];
      parts: SeenPart[];
      most: number;
    }): Promise<GrowingPatches[]> {
      const runtime = await loadRuntime();
      for (const { directions, owner } of parts)
        for (const block of kept.keys())
          kept[block] = await absorb(runtime, kept[block], { directions: directions[block], owner }, most);
      return kept;
    },
    async useGoodPatches(good: GoodPatches[]): Promise<void> {
      const runtime = await loadRuntime();
      await Promise.all(searches.map(({ release }) => release()));
      searches = await Promise.all(good.map((each) => openPatchSearch(runtime, each)));
    },
    /** For each part, its patches' distances from those of the other good parts. */
    async compare(parts: SeenPart[]): Promise<Float32Array[]> {
      const maps: Float32Array[] = [];
      for (const { directions, owner } of parts)
        maps.push(
          patchDistances(
            await Promise.all(searches.map((search, block) => search.distances(directions[block], owner))),
          ),
        );
      return maps;
    },
    /** A network keeps its bank while another is asked, and a model of two asks them in turn for each image. */
    hasBank: (key: string): boolean => bankKeys.get(current) === key,
    useBank({ key, bank }: { key: string; bank: Bank }): void {
      current.patches.useBank(bank);
      bankKeys.set(current, key);
    },
    evidence: ({ view, direction }: { view: View; direction: ClassDirection }): Promise<Float32Array> =>
      current.patches.evidence(view, direction),
  };
}

export type NetworkTasks = ReturnType<typeof createNetworkTasks>;
