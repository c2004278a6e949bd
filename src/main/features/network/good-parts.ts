// Learns a bank of patches from good parts, and compares images with it.

import { randomUUID } from 'node:crypto';
import { INSPECTED_BLOCKS } from '../../../model/features/tokens';
import {
  type Directions,
  type GoodPatches,
  type GrowingPatches,
  joinPatches,
  patchCount,
  strangestOf,
  turnedByQuarters,
} from '../../../model/inspection/patches';
import { chunked, mean, range } from '../../../model/numeric/arrays';
import { renderSources } from '../../originals/source-views';
import { readContents } from '../../store/items/contents';
import type { Project } from '../../store/project/project';
import { mapInOrder } from '../../workers/in-order';
import type { JobContext } from '../../workers/job';
import { type Network, withNetwork } from './networks';
import type { SeenPart } from './tasks';

export interface PatchModel {
  network: Network;
  /** For each block. */
  good: GoodPatches[];
  /** Names `good`, so that a process is sent it once. */
  key: string;
}

/** An item, and its number among the good parts or −1. The shots of one part share a number. */
export interface Part {
  id: number;
  owner: number;
  quarters?: number;
}

/** A few seconds of work. */
export const PARTS_AT_ONCE = 4;
/** In each half of the bank. Searching both then takes under half of the network's own time. */
const MOST_PATCHES = 6144;
/** Of what the network saw, so that a refit need not show it the same images again. About 340 images. */
const REMEMBERED_BYTES = 400e6;
/** Parts that lie at any angle come this much nearer to each other, in log distance, when turned. Screws gain 0.36, and parts that lie one way at most 0.2. */
const TURNING = { leastGain: 0.25, triedOn: 5, mostTurned: 24 };

const memories = new WeakMap<Project, Map<string, { directions: Directions[]; isGood: boolean }>>();

export const lookAt = (job: JobContext, network: Network, images: Uint8Array[]): Promise<Directions[][]> =>
  withNetwork(job, network, null, (child) => child.call('directions', images));

export const distancesOf = (
  job: JobContext,
  { network, ...patches }: PatchModel,
  parts: SeenPart[],
): Promise<Float32Array[]> => withNetwork(job, network, patches, (child) => child.call('compare', parts));

/** Leaves out those whose originals cannot be read. */
async function seeParts(
  project: Project,
  job: JobContext,
  network: Network,
  parts: Part[],
): Promise<(Part & SeenPart)[]> {
  if (!memories.has(project)) memories.set(project, new Map());
  const memory = memories.get(project) as NonNullable<ReturnType<typeof memories.get>>;
  const { keyOf } = readContents(project);
  const keyFor = ({ id, quarters = 0 }: Part): string => `${network.rows} ${quarters} ${keyOf(id)}`;
  const found = new Map(parts.map((part) => [part, memory.get(keyFor(part))?.directions]));
  const unseen = parts.filter((part) => !found.get(part));
  const views = await renderSources(
    job,
    project,
    unseen.map(({ id }) => id),
    { rows: network.rows, cols: network.cols },
  );
  const readable = unseen.flatMap((part, i) =>
    views[i] ? { part, rgb: turnedByQuarters(views[i], part.quarters ?? 0) } : [],
  );
  const seen =
    readable.length > 0
      ? await lookAt(
          job,
          network,
          readable.map(({ rgb }) => rgb),
        )
      : [];
  for (const [i, { part }] of readable.entries()) {
    const directions = seen[i];
    const isGood = part.owner >= 0;
    found.set(part, directions);
    // A good part is needed twice in a fit, so it may take another's place.
    const isFull = (): boolean =>
      memory.size * INSPECTED_BLOCKS.length * directions[0].length > REMEMBERED_BYTES;
    if (isFull() && isGood) memory.delete([...memory].find(([, kept]) => !kept.isGood)?.[0] ?? '');
    if (!isFull()) memory.set(keyFor(part), { directions, isGood });
  }
  return parts.flatMap((part) => {
    const directions = found.get(part);
    return directions ? { ...part, directions } : [];
  });
}

/** Each part's distances, patch by patch. A good part is compared with the others alone. */
export async function* compareParts(
  project: Project,
  job: JobContext,
  model: PatchModel,
  parts: Part[],
): AsyncGenerator<{ id: number; distances: Float32Array }[]> {
  yield* mapInOrder(chunked(parts, PARTS_AT_ONCE), job.cores + 1, async (batch) => {
    const seen = await seeParts(project, job, model.network, batch);
    return (await distancesOf(job, model, seen)).map((distances, i) => ({ id: seen[i].id, distances }));
  });
}

const allTurns = (part: Part): Part[] => range(4).map((quarters) => ({ ...part, quarters }));

/** Turning would hide a part that is mounted the wrong way round, so it is done only where the good parts ask for it. */
async function liesAtAnyAngle(
  project: Project,
  job: JobContext,
  network: Network,
  good: Part[],
): Promise<boolean> {
  const tried = [...new Map(good.map((part) => [part.owner, part])).values()].slice(0, TURNING.triedOn);
  const seen = (
    await Promise.all(tried.map((part) => seeParts(project, job, network, allTurns(part))))
  ).flat();
  const upright = seen.filter(({ quarters }) => quarters === 0);
  if (upright.length < 2) return false;
  /** Of the other parts, against these views of one. */
  async function strangenessBeside(views: SeenPart[]): Promise<number> {
    const others = upright.filter(({ owner }) => owner !== views[0].owner);
    const patches = INSPECTED_BLOCKS.map((_, block) =>
      joinPatches(
        views.map(({ directions }) => ({
          directions: directions[block],
          owners: new Float32Array(patchCount(directions[block])).fill(views[0].owner),
        })),
      ),
    );
    const maps = await distancesOf(job, { network, good: patches, key: randomUUID() }, others);
    return mean(maps.map((map) => Math.log(strangestOf(map))));
  }
  const gainOf = async (part: SeenPart): Promise<number> =>
    (await strangenessBeside([part])) -
    (await strangenessBeside(seen.filter(({ owner }) => owner === part.owner)));
  return mean(await Promise.all(upright.map(gainOf))) > TURNING.leastGain;
}

/**
 * Thinning drops a patch because another part has its like, and leaving that part out would then leave a hole. So the
 * parts are dealt into two halves, each thinned by itself, and one half is always whole.
 */
export async function learnGoodParts(
  project: Project,
  job: JobContext,
  network: Network,
  good: Part[],
): Promise<PatchModel & { isTurned: boolean }> {
  const progress = { stage: 'Learning the good parts', done: 0, total: good.length };
  job.report(progress);
  const isTurned = await liesAtAnyAngle(project, job, network, good);
  const views = good.flatMap((part, i) => (isTurned && i < TURNING.mostTurned ? allTurns(part) : part));
  const halves = await Promise.all(
    [0, 1].map(async (half) => {
      const none = new Float32Array();
      let kept = INSPECTED_BLOCKS.map(
        (): GrowingPatches => ({ directions: new Int8Array(), owners: none, novelties: none }),
      );
      const batches = chunked(
        views.filter(({ owner }) => owner % 2 === half),
        PARTS_AT_ONCE,
      );
      for await (const parts of mapInOrder(batches, Math.ceil(job.cores / 2), (batch) =>
        seeParts(project, job, network, batch),
      )) {
        kept = await withNetwork(job, network, null, (child) =>
          child.call('absorb', { kept, parts, most: MOST_PATCHES }),
        );
        progress.done += parts.filter(({ quarters }) => !quarters).length;
        job.report(progress);
      }
      return kept;
    }),
  );
  return {
    network,
    good: INSPECTED_BLOCKS.map((_, block) => joinPatches(halves.map((half) => half[block]))),
    key: randomUUID(),
    isTurned,
  };
}
