// A dictionary's pooled responses to every patch of an image. No patch is cut out: with its mean taken out of each filter,
// the response to an evened patch is the response to its raw pixels, times a factor for its contrast.
import { mean, range, roundUp, sum } from '../numeric/arrays';
import { type Dense, denseFrom, heapDense, rowOf } from '../numeric/dense';
import { type Engine, type ParallelLoop, partStart, perThread } from '../numeric/kernels/engine';
import { ATOMS_IN_BLOCK } from '../numeric/kernels/kernels';
import { INPUT_MIX, POINTS, RESPONSES, TAP_MIX } from '../numeric/winograd';
import { type ImageShape, type Images, poolingWeights } from './images';
import { contrastFactor, type Dictionary, PATCH_SIDE, patchesWidth } from './patches';

/** A weaker response counts as none. */
const THRESHOLD = 0.25;

/** The patches of an image, in strips. A strip is the three rows of patches that eight rows of pixels hold. */
interface Grid {
  /** In patches. */
  height: number;
  width: number;
  stride: number;
  strips: number;
  /** In pixels, from one strip to the next. */
  pitch: number;
  /** The values in a mixed row of pixels. */
  mixedRow: number;
}

function gridOf({ rows, cols, channels }: ImageShape, stride: number): Grid {
  const positionsAlong = (side: number): number => Math.floor((side - PATCH_SIDE) / stride) + 1;
  const height = positionsAlong(rows);
  const usedInStrip = Math.ceil(RESPONSES / stride);
  return {
    height,
    width: positionsAlong(cols),
    stride,
    strips: Math.ceil(height / usedInStrip),
    pitch: usedInStrip * stride,
    mixedRow: roundUp(cols * channels, 4),
  };
}

/** Strips × cells × responses. A response has no weight if the stride passes over it, or if it reaches below the image. */
function weightsDown({ height, stride, strips, pitch }: Grid, cells: number): Float32Array {
  const weights = poolingWeights(height, cells);
  return denseFrom(strips * cells, RESPONSES, (line, response) => {
    const y = (Math.floor(line / cells) * pitch + response) / stride;
    return Number.isInteger(y) && y < height ? weights[(line % cells) * height + y] : 0;
  }).values;
}

const mixedFilters = new WeakMap<Dense, Float32Array>();

/** Blocks × points × the values in a row of a patch × the atoms of a block. */
function mixFilters(filters: Dense): Float32Array {
  const known = mixedFilters.get(filters);
  if (known) return known;
  const { rows: size, cols: atoms, values } = filters;
  const depth = size / PATCH_SIDE;
  const mixed = new Float32Array(POINTS * depth * atoms);
  for (const atom of range(atoms)) {
    const filter = range(size).map((e) => values[e * atoms + atom]);
    const centre = mean(filter);
    const lane = atom % ATOMS_IN_BLOCK;
    const block = (atom - lane) * POINTS * depth;
    for (const [point, mix] of TAP_MIX.entries())
      for (let k = 0; k < depth; k++)
        mixed[block + (point * depth + k) * ATOMS_IN_BLOCK + lane] = sum(
          mix.map((weight, row) => weight * (filter[row * depth + k] - centre)),
        );
  }
  mixedFilters.set(filters, mixed);
  return mixed;
}

interface Scratch {
  /** (rows + 1) × (cols + 1) × 2: the sum of the values above and to the left of each corner, and of their squares. */
  integrals: Float64Array;
  /** Strips × width × responses. */
  factors: Float32Array;
  /** Strips × points × `mixedRow`. */
  mixed: Float32Array;
  products: Float32Array;
  bands: Float32Array;
}

function integrate(integrals: Float64Array, { rows, cols, channels, data }: Images, image: number): void {
  const line = 2 * (cols + 1);
  let from = image * rows * cols * channels;
  for (let y = 1; y <= rows; y++) {
    let total = 0;
    let squares = 0;
    for (let to = y * line + 2; to < (y + 1) * line; to += 2) {
      for (let c = 0; c < channels; c++) {
        const value = data[from++];
        total += value;
        squares += value * value;
      }
      integrals[to] = integrals[to - line] + total;
      integrals[to + 1] = integrals[to - line + 1] + squares;
    }
  }
}

function findFactors({ integrals, factors }: Scratch, { cols, channels }: Images, grid: Grid): void {
  const { height, width, stride, pitch } = grid;
  const line = 2 * (cols + 1);
  const right = 2 * PATCH_SIDE;
  const below = PATCH_SIDE * line;
  const size = PATCH_SIDE * PATCH_SIDE * channels;
  const inPatch = (corner: number): number =>
    integrals[corner + below + right] -
    integrals[corner + below] -
    integrals[corner + right] +
    integrals[corner];
  for (let top = 0; top < height * stride; top += stride) {
    const first = Math.floor(top / pitch) * width * RESPONSES + (top % pitch);
    for (let x = 0; x < width; x++) {
      const corner = top * line + 2 * x * stride;
      factors[first + x * RESPONSES] = contrastFactor(inPatch(corner), inPatch(corner + 1), size);
    }
  }
}

interface Input {
  images: Images;
  grid: Grid;
  atoms: number;
  cells: number;
  /** Inputs × points. */
  inputMix: Float32Array;
  filters: Float32Array;
  bias: Float32Array;
  down: Float32Array;
  across: Float32Array;
  scratch: Scratch[];
  out: Dense;
  parts: number;
}

const addressIn = (values: Float32Array, place: number): number => values.byteOffset + 4 * place;

export const patchResponses: ParallelLoop<Input> = {
  name: 'patchResponses',
  run(kernels, input, part, thread) {
    const { images, grid, atoms, cells, inputMix, filters, bias, down, across, out, parts } = input;
    const { width, stride, strips, pitch, mixedRow } = grid;
    const { rows, cols, channels, count, data } = images;
    const scratch = input.scratch[thread];
    const { integrals, factors, mixed, products, bands } = scratch;
    const line = cols * channels;
    const depth = PATCH_SIDE * channels;
    const mixedAt = (strip: number): number => addressIn(mixed, strip * POINTS * mixedRow);

    for (let image = partStart(count, part, parts); image < partStart(count, part + 1, parts); image++) {
      integrate(integrals, images, image);
      findFactors(scratch, images, grid);
      for (let strip = 0, top = 0; strip < strips; strip++, top += pitch) {
        const pixels = data.byteOffset + (image * rows + top) * line;
        kernels.mixRows(mixedAt(strip), mixedRow, pixels, line, rows - top, inputMix.byteOffset);
      }
      const row = rowOf(out, image);
      // A block's filters and bands stay in the first-level cache for the whole image.
      for (let atom = 0; atom < atoms; atom += ATOMS_IN_BLOCK) {
        for (let strip = 0; strip < strips; strip++)
          kernels.addStripResponses(
            bands.byteOffset,
            products.byteOffset,
            mixedAt(strip),
            mixedRow,
            stride * channels,
            width,
            addressIn(factors, strip * width * RESPONSES),
            addressIn(filters, atom * POINTS * depth),
            depth,
            addressIn(bias, atom),
            THRESHOLD,
            addressIn(down, strip * cells * RESPONSES),
            cells,
          );
        kernels.poolBands(addressIn(row, atom), atoms, bands.byteOffset, width, across.byteOffset, cells);
      }
      kernels.rootAndNormalise(row.byteOffset, row.length);
    }
  },
};

/** Images × `patchesWidth`. The images must be on the heap, and so is the result. */
export function describePatches(engine: Engine, images: Images, learned: Dictionary): Dense {
  const { heap } = engine;
  const { atoms, cells } = learned;
  const grid = gridOf(images, learned.stride);
  const { width, strips, mixedRow } = grid;
  const parts = Math.ceil(images.count / 8);
  const input: Input = {
    images,
    grid,
    atoms,
    cells,
    inputMix: heap.adopt(denseFrom(POINTS, POINTS, (row, point) => INPUT_MIX[point][row]).values),
    filters: heap.adopt(mixFilters(learned.filters)),
    bias: heap.adopt(learned.bias),
    down: heap.adopt(weightsDown(grid, cells)),
    across: heap.adopt(poolingWeights(width, cells)),
    scratch: perThread(engine, () => ({
      integrals: heap.f64(2 * (images.rows + 1) * (images.cols + 1)),
      factors: heap.f32(strips * width * RESPONSES),
      mixed: heap.f32(strips * POINTS * mixedRow),
      products: heap.f32(POINTS * 2 * ATOMS_IN_BLOCK),
      bands: heap.f32(width * cells * 2 * ATOMS_IN_BLOCK),
    })),
    out: heapDense(heap, images.count, patchesWidth(learned)),
    parts,
  };
  engine.run(patchResponses, input, parts);
  return input.out;
}
