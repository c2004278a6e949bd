// Signed gradient histograms and brightness, pooled on a grid.
import { sum } from '../numeric/arrays';
import { type Dense, denseFrom, heapDense, rowOf } from '../numeric/dense';
import { type Engine, type ParallelLoop, partStart, perThread } from '../numeric/kernels/engine';
import { type Images, poolingWeights } from './images';

/** Four pixels to a cell in a 28-pixel image, and 45° to a bin. */
const CELLS = 7;
const BINS = 8;
/** Per pixel: the bins, then a brightness for each channel, then padding for the product kernel. */
const DEPTH = 16;

export const gradientsWidth = (channels: number): number => CELLS * CELLS * (BINS + channels);

interface Input {
  images: Images;
  down: Float32Array;
  across: Float32Array;
  scratch: { field: Float32Array; bands: Float32Array; cells: Float32Array }[];
  out: Dense;
  parts: number;
}

/** A slope along one side is less than this in size. */
const SLOPES = 256;
let quadrant: Float32Array | undefined;

/** In bins, plus a whole turn. The same few slopes come again and again, and `atan2` is slow. */
function angleOf(dx: number, dy: number): number {
  quadrant ??= denseFrom(SLOPES, SLOPES, (y, x) => (Math.atan2(y, x) / (2 * Math.PI)) * BINS).values;
  const acute = quadrant[Math.abs(dy) * SLOPES + Math.abs(dx)];
  const upper = dx < 0 ? BINS / 2 - acute : acute;
  return dy < 0 ? BINS - upper : BINS + upper;
}

function fillField(field: Float32Array, { rows, cols, channels, data }: Images, image: number): void {
  const start = image * rows * cols * channels;
  for (let y = 0; y < rows; y++) {
    const up = y > 0 ? cols * channels : 0;
    const down = y < rows - 1 ? cols * channels : 0;
    for (let x = 0; x < cols; x++) {
      const pixel = start + (y * cols + x) * channels;
      const to = (y * cols + x) * DEPTH;
      let dx = 0;
      let dy = 0;
      // The channel with the strongest edge speaks for the pixel.
      for (let c = 0; c < channels; c++) {
        const alongX =
          data[pixel + c + (x < cols - 1 ? channels : 0)] - data[pixel + c - (x > 0 ? channels : 0)];
        const alongY = data[pixel + c + down] - data[pixel + c - up];
        if (alongX * alongX + alongY * alongY > dx * dx + dy * dy) {
          dx = alongX;
          dy = alongY;
        }
        field[to + BINS + c] = data[pixel + c] / 255;
      }
      if (dx === 0 && dy === 0) continue;
      const strength = Math.sqrt(dx * dx + dy * dy) / 510;
      const angle = angleOf(dx, dy);
      const bin = Math.floor(angle);
      field[to + (bin % BINS)] = strength * (1 - (angle - bin));
      field[to + ((bin + 1) % BINS)] = strength * (angle - bin);
    }
  }
}

export const gradients: ParallelLoop<Input> = {
  name: 'gradients',
  run(kernels, { images, down, across, scratch, out, parts }, part, thread) {
    const { rows, cols, channels } = images;
    const { field, bands, cells } = scratch[thread];
    const areas = Array.from({ length: CELLS * CELLS }, (_, cell) => {
      const y = Math.floor(cell / CELLS);
      const x = cell % CELLS;
      return sum(down.subarray(y * rows, (y + 1) * rows)) * sum(across.subarray(x * cols, (x + 1) * cols));
    });
    for (
      let image = partStart(images.count, part, parts);
      image < partStart(images.count, part + 1, parts);
      image++
    ) {
      for (const values of [field, bands, cells]) kernels.clear(values.byteOffset, values.byteLength);
      fillField(field, images, image);
      kernels.addProduct(
        bands.byteOffset,
        down.byteOffset,
        field.byteOffset,
        CELLS,
        rows,
        cols * DEPTH,
        rows,
        1,
      );
      for (let band = 0; band < CELLS; band++) {
        kernels.addProduct(
          cells.byteOffset + 4 * band * CELLS * DEPTH,
          across.byteOffset,
          bands.byteOffset + 4 * band * cols * DEPTH,
          CELLS,
          cols,
          DEPTH,
          cols,
          1,
        );
      }
      const row = rowOf(out, image);
      const histograms = row.subarray(0, CELLS * CELLS * BINS);
      areas.forEach((area, cell) => {
        for (let bin = 0; bin < BINS; bin++) histograms[cell * BINS + bin] = cells[cell * DEPTH + bin];
        for (let c = 0; c < channels; c++)
          row[histograms.length + cell * channels + c] = Math.sqrt(cells[cell * DEPTH + BINS + c] / area);
      });
      kernels.rootAndNormalise(histograms.byteOffset, histograms.length);
    }
  },
};

/** Images × `gradientsWidth`. The images must be on the heap, and so is the result. */
export function describeGradients(engine: Engine, images: Images): Dense {
  const { heap } = engine;
  const { rows, cols, count } = images;
  const out = heapDense(heap, count, gradientsWidth(images.channels));
  const parts = Math.ceil(count / 32);
  const scratch = perThread(engine, () => ({
    field: heap.f32(rows * cols * DEPTH),
    bands: heap.f32(CELLS * cols * DEPTH),
    cells: heap.f32(CELLS * CELLS * DEPTH),
  }));
  engine.run(
    gradients,
    {
      images,
      down: heap.adopt(poolingWeights(rows, CELLS)),
      across: heap.adopt(poolingWeights(cols, CELLS)),
      scratch,
      out,
      parts,
    },
    parts,
  );
  return out;
}
