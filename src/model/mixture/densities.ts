import { range } from '../numeric/arrays';
import { type Engine, type ParallelLoop, partStart } from '../numeric/kernels/engine';
import type { Stack } from '../numeric/stack';
import { UserError } from '../user-error';
import { countParts, createChunk, type DensityInput, listMembers } from './fast/chunk';
import { evaluateMembers } from './fast/evaluate';
import { createGaps, type Gaps, refreshCompletions } from './gaps/completion';
import { hasGaps, type Portion, splitByGaps } from './gaps/gap-items';
import type { Mixture } from './mixture';
import { createWhitening, type Whitening, whitenAll } from './whitening';

/** A mixture's components on the heap. Null when a scale matrix is singular. */
export function prepareWhitenings({ heap }: Engine, mixture: Mixture): Whitening[] | null {
  const whitenings = mixture.components.map(() => createWhitening(heap, mixture.rows, mixture.cols));
  return whitenAll(whitenings, mixture) ? whitenings : null;
}

/** Lays items and their `labels` (a class per item, or −1) out on the heap. */
export function prepareDensities(
  engine: Engine,
  { family, rows, cols }: Mixture,
  whitenings: Whitening[],
  { data, gaps }: Omit<Portion, 'items'>,
  labels: Int32Array,
): DensityInput {
  const { heap } = engine;
  const components = whitenings.length;
  const chunks = range(engine.threads).map((thread) => createChunk(heap, rows * cols, components, thread));
  return {
    data: { ...data, values: heap.adopt(data.values) },
    labels: heap.adopt(labels),
    skewed: family !== 'normal',
    gaps: gaps && createGaps(engine, gaps, data, components, chunks[0].maxLanes),
    whitenings,
    chunks,
    parts: countParts(data, components, gaps?.rowOf.length ?? 0),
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

/** Hands `read` a portion's log(π·f), as items × components, and what the components expect in its gaps. Both are freed afterwards. */
export function scorePortion<Result>(
  engine: Engine,
  mixture: Mixture,
  portion: Omit<Portion, 'items'>,
  read: (joints: Float64Array, gaps: Gaps | null) => Result,
): Result {
  const { data } = portion;
  if (data.rows !== mixture.rows || data.cols !== mixture.cols) {
    throw new UserError(
      `The model was fitted to ${mixture.rows}×${mixture.cols} matrices, but these are ${data.rows}×${data.cols}.`,
    );
  }
  const { heap } = engine;
  return heap.scope(() => {
    const whitenings = prepareWhitenings(engine, mixture);
    if (!whitenings) throw new UserError('A scale matrix of the model is not positive definite.');
    const input = prepareDensities(engine, mixture, whitenings, portion, heap.i32(data.count).fill(-1));
    if (input.gaps) refreshCompletions(input.gaps, whitenings, data);
    const out = heap.f64(data.count * whitenings.length);
    engine.run(scoring, { ...input, out }, input.parts);
    return read(out, input.gaps);
  });
}

/** log(π·f) as items × components. For an item with gaps, f is the density of the cells that it has. */
export function logJoints(engine: Engine, mixture: Mixture, data: Stack): Float64Array {
  if (!hasGaps(data)) return scorePortion(engine, mixture, { data, gaps: null }, (joints) => joints.slice());
  const width = mixture.components.length;
  const all = new Float64Array(data.count * width);
  for (const portion of splitByGaps(data))
    scorePortion(engine, mixture, portion, (joints) => {
      for (const [i, item] of portion.items.entries())
        all.set(joints.subarray(i * width, (i + 1) * width), item * width);
    });
  return all;
}
