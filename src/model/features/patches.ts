// Responses to patches learned by spherical k-means, after Coates and Ng, whose settings the constants follow.

import { clamp } from '../numeric/arrays';
import { type Dense, denseFrom, heapDense, multiply, rowOf, transposed, unitRows } from '../numeric/dense';
import { type Engine, type ParallelLoop, partStart, perThread } from '../numeric/kernels/engine';
import { columnMeans, eigen, subtractFromRows } from '../numeric/pca';
import type { Random } from '../numeric/random';
import { type Images, poolingWeights, rootAndNormalise } from './images';

export const PATCH_SIDE = 6;
/** Added to a patch's variance, in grey levels squared, so that a flat patch's noise is not blown up. */
const CONTRAST_FLOOR = 10;
/** Added to each eigenvalue in whitening, for the same reason. */
const WHITENING_FLOOR = 0.1;
/** A weaker response counts as none. */
const THRESHOLD = 0.25;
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
  const factor = 1 / Math.sqrt(squares / size - mean * mean + CONTRAST_FLOOR);
  for (let y = 0, at = from, e = to; y < PATCH_SIDE; y++, at += cols * channels) {
    for (let x = 0; x < line; x++) out[e++] = (data[at + x] - mean) * factor;
  }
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
  const white = multiply(engine, patches, whitener);

  let atoms = unitRows(denseFrom(layout.atoms, size, random.normal));
  for (let round = 0; round < TRAINING_ROUNDS; round++) {
    const responses = multiply(engine, white, transposed(atoms)).values;
    for (let i = 0; i < white.rows; i++) {
      const first = i * layout.atoms;
      let best = 0;
      for (let atom = 1; atom < layout.atoms; atom++)
        if (Math.abs(responses[first + atom]) > Math.abs(responses[first + best])) best = atom;
      for (let e = 0; e < size; e++)
        atoms.values[best * size + e] += responses[first + best] * white.values[i * size + e];
    }
    atoms = unitRows(atoms);
  }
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

interface Input {
  images: Images;
  dictionary: Dictionary;
  down: Float32Array;
  across: Float32Array;
  /** The bias, once for each patch of a row. */
  biases: Float32Array;
  scratch: { patches: Float32Array; responses: Float32Array; rectified: Float32Array; bands: Float32Array }[];
  out: Dense;
  parts: number;
}

const positionsAlong = (side: number, stride: number): number => Math.floor((side - PATCH_SIDE) / stride) + 1;

export const patchResponses: ParallelLoop<Input> = {
  name: 'patchResponses',
  run(kernels, { images, dictionary, down, across, biases, scratch, out, parts }, part, thread) {
    const { atoms, cells, stride, filters } = dictionary;
    const { patches, responses, rectified, bands } = scratch[thread];
    const height = positionsAlong(images.rows, stride);
    const width = positionsAlong(images.cols, stride);
    const band = cells * 2 * atoms;
    for (
      let image = partStart(images.count, part, parts);
      image < partStart(images.count, part + 1, parts);
      image++
    ) {
      bands.fill(0);
      for (let y = 0; y < height; y++) {
        const line = (image * images.rows + y * stride) * images.cols;
        for (let x = 0; x < width; x++)
          cutPatch(patches, x * filters.rows, images, (line + x * stride) * images.channels);
        responses.set(biases);
        kernels.addProduct(
          responses.byteOffset,
          patches.byteOffset,
          filters.values.byteOffset,
          width,
          filters.rows,
          atoms,
          filters.rows,
          1,
        );
        kernels.rectifyBothWays(rectified.byteOffset, responses.byteOffset, width, atoms, THRESHOLD);
        kernels.addProduct(
          bands.byteOffset + 4 * y * band,
          across.byteOffset,
          rectified.byteOffset,
          cells,
          width,
          2 * atoms,
          width,
          1,
        );
      }
      const row = rowOf(out, image);
      kernels.addProduct(row.byteOffset, down.byteOffset, bands.byteOffset, cells, height, band, height, 1);
      rootAndNormalise(row);
    }
  },
};

/** Images × `patchesWidth`. The images must be on the heap, and so is the result. */
export function describePatches(engine: Engine, images: Images, learned: Dictionary): Dense {
  const { heap } = engine;
  const { atoms, cells, stride, filters, bias } = learned;
  const height = positionsAlong(images.rows, stride);
  const width = positionsAlong(images.cols, stride);
  const parts = Math.ceil(images.count / 8);
  const input: Input = {
    images,
    dictionary: { ...learned, filters: { ...filters, values: heap.adopt(filters.values) } },
    down: heap.adopt(poolingWeights(height, cells)),
    across: heap.adopt(poolingWeights(width, cells)),
    biases: heap.adopt(denseFrom(width, atoms, (_, atom) => bias[atom]).values),
    scratch: perThread(engine, () => ({
      patches: heap.f32(width * filters.rows),
      responses: heap.f32(width * atoms),
      rectified: heap.f32(2 * width * atoms),
      bands: heap.f32(2 * height * cells * atoms),
    })),
    out: heapDense(heap, images.count, patchesWidth(learned)),
    parts,
  };
  engine.run(patchResponses, input, parts);
  return input.out;
}
