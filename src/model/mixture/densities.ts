import { type Engine, type ParallelLoop, partStart, perThread } from '../numeric/kernels/engine';
import type { Stack } from '../numeric/stack';
import { UserError } from '../user-error';
import { countParts, createChunk, type DensityInput, listMembers } from './fast/chunk';
import { evaluateMembers } from './fast/evaluate';
import type { Mixture } from './mixture';
import { createWhitening, whitenAll } from './whitening';

/** Lays a mixture, its data and `labels` (a class per item, or −1) out on the heap. Null when a scale matrix is singular. */
export function prepareDensities(
  engine: Engine,
  mixture: Mixture,
  data: Stack,
  labels: Int32Array,
): DensityInput | null {
  const { heap } = engine;
  const { rows, cols, components } = mixture;
  const whitenings = components.map(() => createWhitening(heap, rows, cols));
  if (!whitenAll(whitenings, mixture)) return null;
  return {
    data: { ...data, values: heap.adopt(data.values) },
    labels: heap.adopt(labels),
    skewed: mixture.family !== 'normal',
    whitenings,
    chunks: perThread(engine, () => createChunk(heap, rows * cols, components.length)),
    parts: countParts(data, components.length),
  };
}

export const scoring: ParallelLoop<DensityInput & { out: Float64Array }> = {
  name: 'scoring',
  run(kernels, input, part, thread) {
    const { data, parts, out, whitenings } = input;
    const chunk = input.chunks[thread];
    const end = partStart(data.count, part + 1, parts);
    for (let start = partStart(data.count, part, parts); start < end; start += chunk.capacity) {
      const count = Math.min(chunk.capacity, end - start);
      for (let k = 0; k < whitenings.length; k++) {
        evaluateMembers(kernels, input, chunk, k, start, listMembers(input, chunk, k, start, count));
        for (let i = 0; i < count; i++)
          out[(start + i) * whitenings.length + k] = chunk.logJoint[k * chunk.capacity + i];
      }
    }
  },
};

/** log(π·f) as items × components. */
export function logJoints(engine: Engine, mixture: Mixture, data: Stack): Float64Array {
  if (data.rows !== mixture.rows || data.cols !== mixture.cols) {
    throw new UserError(
      `The model was fitted to ${mixture.rows}×${mixture.cols} matrices, but these are ${data.rows}×${data.cols}.`,
    );
  }
  const { heap } = engine;
  return heap.scope(() => {
    const input = prepareDensities(engine, mixture, data, heap.i32(data.count).fill(-1));
    if (!input) throw new UserError('A scale matrix of the model is not positive definite.');
    const out = heap.f64(data.count * mixture.components.length);
    engine.run(scoring, { ...input, out }, input.parts);
    return out.slice();
  });
}
