// Dictionaries of patches, learned by spherical k-means, after Coates and Ng, whose settings the constants follow.

import { clamp } from '../numeric/arrays';
import { type Dense, denseFrom, multiply, transposed, unitRows } from '../numeric/dense';
import { type Engine, type ParallelLoop, perThread } from '../numeric/kernels/engine';
import { columnMeans, eigen, subtractFromRows } from '../numeric/pca';
import type { Random } from '../numeric/random';
import { TAPS } from '../numeric/winograd';
import type { Images } from './images';

export const PATCH_SIDE = TAPS;
/** Added to a patch's variance, in grey levels squared, so that a flat patch's noise is not blown up. */
const CONTRAST_FLOOR = 10;
/** Added to each eigenvalue in whitening, for the same reason. */
const WHITENING_FLOOR = 0.1;
/** A few images have few different patches, so they are sampled less. */
const TRAINING_PATCHES = { each: 250, fewest: 8000, most: 50_000 };
const TRAINING_ROUNDS = 10;

export interface PatchLayout {
  /** A multiple of 16. */
  atoms: number;
  /** Pooling cells along each side. */
  cells: number;
  stride: number;
}

export interface Dictionary extends PatchLayout {
  /** A column per atom, with the whitening folded in. */
  filters: Dense;
  bias: Float32Array;
}

export const patchesWidth = ({ atoms, cells }: PatchLayout): number => 2 * atoms * cells * cells;

/** What evens out the contrast of a patch of `size` values, given their sum and the sum of their squares. */
export function contrastFactor(total: number, squares: number, size: number): number {
  const mean = total / size;
  return 1 / Math.sqrt(squares / size - mean * mean + CONTRAST_FLOOR);
}

/** Copies the patch whose corner is at `from`, with its brightness and contrast evened out. */
function cutPatch(out: Float32Array, to: number, { cols, channels, data }: Images, from: number): void {
  const line = PATCH_SIDE * channels;
  const size = PATCH_SIDE * line;
  let total = 0;
  let squares = 0;
  for (let y = 0, at = from; y < PATCH_SIDE; y++, at += cols * channels) {
    for (let x = 0; x < line; x++) {
      const value = data[at + x];
      total += value;
      squares += value * value;
    }
  }
  const mean = total / size;
  const factor = contrastFactor(total, squares, size);
  for (let y = 0, at = from, e = to; y < PATCH_SIDE; y++, at += cols * channels) {
    for (let x = 0; x < line; x++) out[e++] = (data[at + x] - mean) * factor;
  }
}

/** So many patches' responses stay in the cache until the strongest are found. */
const PATCHES_PER_PART = 64;

interface Matching {
  patches: Dense;
  /** A column per atom. */
  atoms: Dense;
  /** For each thread, a part's responses. */
  scratch: Float32Array[];
  /** For each patch, the atom to which it responds most, and that response. */
  best: Int32Array;
  responses: Float32Array;
}

export const matchPatches: ParallelLoop<Matching> = {
  name: 'matchPatches',
  run(kernels, { patches, atoms, scratch, best, responses }, part, thread) {
    const first = part * PATCHES_PER_PART;
    const count = Math.min(PATCHES_PER_PART, patches.rows - first);
    const size = patches.cols;
    const all = scratch[thread];
    const from = patches.values.byteOffset + 4 * first * size;
    kernels.clear(all.byteOffset, all.byteLength);
    kernels.addProduct(all.byteOffset, from, atoms.values.byteOffset, count, size, atoms.cols, size, 1);
    for (let i = 0; i < count; i++) {
      const atom = kernels.strongest(all.byteOffset + 4 * i * atoms.cols, atoms.cols);
      best[first + i] = atom;
      responses[first + i] = all[i * atoms.cols + atom];
    }
  },
};

/** One round of spherical k-means. `patches` must be on the heap, and `atoms` has a row for each. */
function improveAtoms(engine: Engine, patches: Dense, atoms: Dense): Dense {
  const { heap } = engine;
  const { rows: count, cols: size, values } = patches;
  const columns = transposed(atoms);
  const best = heap.i32(count);
  const responses = heap.f32(count);
  const scratch = perThread(engine, () => heap.f32(PATCHES_PER_PART * atoms.rows));
  engine.run(
    matchPatches,
    { patches, atoms: { ...columns, values: heap.adopt(columns.values) }, scratch, best, responses },
    Math.ceil(count / PATCHES_PER_PART),
  );
  const sums = atoms.values.slice();
  for (let i = 0; i < count; i++) {
    const response = responses[i];
    for (let from = i * size, to = best[i] * size; from < (i + 1) * size; from++, to++)
      sums[to] += response * values[from];
  }
  return unitRows({ ...atoms, values: sums });
}

function learnAtoms(engine: Engine, white: Dense, count: number, random: Random): Dense {
  const { heap } = engine;
  return heap.scope(() => {
    const patches = { ...white, values: heap.adopt(white.values) };
    let atoms = unitRows(denseFrom(count, white.cols, random.normal));
    for (let round = 0; round < TRAINING_ROUNDS; round++)
      atoms = heap.scope(() => improveAtoms(engine, patches, atoms));
    return atoms;
  });
}

export function learnDictionary(
  engine: Engine,
  images: Images,
  layout: PatchLayout,
  random: Random,
): Dictionary {
  const { rows, cols, channels, count } = images;
  const size = PATCH_SIDE * PATCH_SIDE * channels;
  const drawn = clamp(count * TRAINING_PATCHES.each, TRAINING_PATCHES.fewest, TRAINING_PATCHES.most);
  const patches = { rows: drawn, cols: size, values: new Float32Array(drawn * size) };
  for (let i = 0; i < patches.rows; i++) {
    const corner =
      (random.below(count) * rows + random.below(rows - PATCH_SIDE + 1)) * cols +
      random.below(cols - PATCH_SIDE + 1);
    cutPatch(patches.values, i * size, images, corner * channels);
  }
  const means = columnMeans(patches);
  subtractFromRows(patches, means);
  const { values, vectors } = eigen(multiply(engine, patches, patches, true));
  const whitener = denseFrom(
    size,
    size,
    (i, j) => vectors.values[i * size + j] / Math.sqrt(values[j] / patches.rows + WHITENING_FLOOR),
  );
  const atoms = learnAtoms(engine, multiply(engine, patches, whitener), layout.atoms, random);
  const filters = multiply(engine, whitener, transposed(atoms));
  return {
    ...layout,
    filters,
    bias: multiply(
      engine,
      denseFrom(1, size, (_, j) => -means[j]),
      filters,
    ).values,
  };
}
