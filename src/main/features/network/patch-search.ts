// Finds each patch's nearest among the good parts', in eight bits. It runs in a network process.

import { TOKEN_WIDTH } from '../../../model/features/tokens';
import {
  type Directions,
  type GoodPatches,
  type GrowingPatches,
  inverseLengths,
  noveltiesOf,
  patchCount,
  selectDirections,
  thinned,
} from '../../../model/inspection/patches';
import { placesWhere } from '../../../model/numeric/arrays';
import { type Dense, rowSpan, transposed } from '../../../model/numeric/dense';
import { OnnxGraph } from './onnx-graph';
import { type Runtime, SESSION_OPTIONS } from './runtime';

export interface PatchSearch {
  /** For each patch, 1 minus its highest cosine with one that is not this owner's. */
  distances(directions: Directions, passedOver: number): Promise<Float32Array>;
  release(): Promise<unknown>;
}

/** Takes any cosine below the least that there can be. */
export const OUT_OF_REACH = -2;
/** The cosines of this many patches stay in the processor's cache until the highest have been found. */
export const PATCHES_AT_ONCE = 128;

function unitVectors(directions: Directions): Dense {
  const scales = inverseLengths(directions);
  const values = new Float32Array(directions);
  for (let patch = 0, at = 0; patch < scales.length; patch++)
    for (let j = 0; j < TOKEN_WIDTH; j++) values[at++] *= scales[patch];
  return { rows: scales.length, cols: TOKEN_WIDTH, values };
}

export function searchGraph(directions: Directions): Uint8Array {
  const graph = new OnnxGraph();
  const count = patchCount(directions);
  const columns = new Int8Array(directions.length);
  for (let patch = 0; patch < count; patch++)
    for (let j = 0; j < TOKEN_WIDTH; j++) columns[j * count + patch] = directions[patch * TOKEN_WIDTH + j];
  const bank = [graph.constant(columns, [TOKEN_WIDTH, count]), graph.constant(inverseLengths(directions))];
  const cosines = graph.node('DynamicQuantizeMatMul', ['patches', ...bank, '', 'handicap'], {}, 'cosines');
  graph.node('ReduceMax', [cosines], { axes: [1], keepdims: 0 }, 'nearest');
  return graph.encode({ patches: ['patches', TOKEN_WIDTH], handicap: [count] }, { nearest: ['patches'] });
}

export async function openPatchSearch(
  { InferenceSession, Tensor }: Runtime,
  good: GoodPatches,
): Promise<PatchSearch> {
  const session = await InferenceSession.create(searchGraph(good.directions), SESSION_OPTIONS);
  return {
    release: () => session.release(),
    async distances(directions, passedOver) {
      const handicap = new Tensor(
        'float32',
        good.owners.map((owner) => (owner === passedOver ? OUT_OF_REACH : 0)),
      );
      const all = unitVectors(directions);
      const cosines = new Float32Array(all.rows);
      for (let first = 0; first < all.rows; first += PATCHES_AT_ONCE) {
        const { rows, cols, values } = rowSpan(all, first, Math.min(all.rows, first + PATCHES_AT_ONCE));
        const { nearest } = await session.run({
          patches: new Tensor('float32', values, [rows, cols]),
          handicap,
        });
        cosines.set(nearest.data as Float32Array, first);
      }
      return cosines.map((cosine) => Math.max(0, 1 - cosine));
    },
  };
}

async function cosinesAmong(
  { InferenceSession, Tensor }: Runtime,
  directions: Directions,
): Promise<Float32Array> {
  const graph = new OnnxGraph();
  graph.node('MatMul', ['rows', 'columns'], {}, 'cosines');
  const shapes = { rows: ['count', TOKEN_WIDTH], columns: [TOKEN_WIDTH, 'count'] };
  const session = await InferenceSession.create(
    graph.encode(shapes, { cosines: ['count', 'count'] }),
    SESSION_OPTIONS,
  );
  const tensor = ({ rows, cols, values }: Dense) => new Tensor('float32', values, [rows, cols]);
  const rows = unitVectors(directions);
  const { cosines } = await session.run({ rows: tensor(rows), columns: tensor(transposed(rows)) });
  await session.release();
  return cosines.data as Float32Array;
}

/** Adds one image's patches, and keeps at most `most`. */
export async function absorb(
  runtime: Runtime,
  kept: GrowingPatches,
  { directions, owner }: { directions: Directions; owner: number },
  most: number,
): Promise<GrowingPatches> {
  const search = kept.owners.length > 0 && (await openPatchSearch(runtime, kept));
  const distances = search
    ? await search.distances(directions, -1)
    : new Float32Array(patchCount(directions)).fill(2);
  if (search) await search.release();
  const leastKept = kept.novelties[most - 1] ?? Number.NEGATIVE_INFINITY;
  const candidates = placesWhere(distances.length, (patch) => distances[patch] > leastKept);
  if (candidates.length === 0) return kept;
  const added = selectDirections(directions, candidates);
  const novelties = noveltiesOf(
    Float32Array.from(candidates, (patch) => distances[patch]),
    await cosinesAmong(runtime, added),
  );
  return thinned(kept, { directions: added, owners: novelties.map(() => owner), novelties }, most);
}
