// What the sums of filled items lack. With the fills of `Completion`, the scatter lacks Σ z·(C + (a − 1/b)·D·D′), and
// the sum of residuals lacks Σ z·(a − 1/b)·D. C is found again for each side, since keeping it would outweigh the data.
import { range } from '../../numeric/arrays';
import { type Engine, type ParallelLoop, partStart } from '../../numeric/kernels/engine';
import { addInto, multiplyTransposing } from '../../numeric/small-matrices';
import type { ColumnPass } from '../fast/column-scatter';
import type { ComponentSums } from '../fast/item-sums';
import { factorGaps, type Gaps, precisionFrom } from './completion';

interface GapPass extends Pick<ColumnPass, 'data' | 'skewed' | 'rootWeights' | 'slices'> {
  gaps: Gaps;
  side: 'rows' | 'cols';
  /** Per component: the inverse of the other side's scale. */
  across: Float64Array[];
  /** By component and then slice. The scatter is each of these (side × side) plus its transpose. */
  halves: Float64Array[];
  /** By component and then slice, rows × cols. Only the pass for the rows sums these. */
  residuals: Float64Array[];
}

export const gapScatter: ParallelLoop<GapPass> = {
  name: 'gapScatter',
  run(kernels, pass, piece, thread) {
    const { data, gaps, skewed, rootWeights, slices, side } = pass;
    const { starts, patterns, rowOf, colOf } = gaps;
    const k = Math.floor(piece / slices);
    const completion = gaps.completions[k];
    const { slopes, meanInverse, excess } = completion;
    const space = gaps.spaces[thread];
    const { covariance } = space;
    const isRows = side === 'rows';
    const lineOf = isRows ? rowOf : colOf;
    const otherOf = isRows ? colOf : rowOf;
    const order = data[side];
    const otherOrder = isRows ? data.cols : data.rows;
    const across = pass.across[k];
    const half = pass.halves[piece].fill(0);
    const residual = pass.residuals[piece].fill(0);

    const end = partStart(data.count, (piece % slices) + 1, slices);
    for (let next = partStart(data.count, piece % slices, slices); next < end; ) {
      // Items with the same gaps share C and D, and differ only in their weights.
      let item = -1;
      let weight = 0;
      let slopeWeight = 0;
      for (const pattern = patterns[next]; next < end && patterns[next] === pattern; next++) {
        const root = rootWeights[k * data.count + next];
        if (root === 0) continue;
        const z = (root * root) / meanInverse[next];
        item = next;
        weight += z;
        slopeWeight += z * excess[next];
      }
      if (item < 0) continue;
      const first = starts[item];
      const count = starts[item + 1] - first;
      factorGaps(kernels, gaps, completion, data, space, item);
      kernels.invertFactored(covariance.byteOffset, space.inverse.byteOffset, space.factor.byteOffset, count);
      for (let g = 0; g < count; g++) {
        const pull = slopeWeight * slopes[first + g];
        const line = lineOf[first + g] * order;
        const other = otherOf[first + g] * otherOrder;
        for (let h = 0; h <= g; h++) {
          const term = weight * covariance[g * count + h] + pull * slopes[first + h];
          half[line + lineOf[first + h]] += (h < g ? term : term / 2) * across[other + otherOf[first + h]];
        }
        if (isRows && skewed) residual[rowOf[first + g] * data.cols + colOf[first + g]] += pull;
      }
    }
  },
};

export interface GapTerms {
  /** After an E-step. The sums are whitened. */
  addToSums(sums: ComponentSums[]): void;
  /** After the step for Σ. */
  addToColumnScatters(scatters: Float64Array[]): void;
}

export function prepareGapTerms(engine: Engine, columns: ColumnPass, gaps: Gaps): GapTerms {
  const { heap } = engine;
  const { data, skewed, rootWeights, slices, whitenings, parts } = columns;
  const { rows, cols } = data;
  const pieces = range(whitenings.length * slices);
  const longer = Math.max(rows, cols) ** 2;
  const halves = pieces.map(() => heap.f64(longer));
  const residuals = pieces.map(() => heap.f64(rows * cols));
  const newRowPrecisions = whitenings.map(() => heap.f64(rows * rows));
  const spare = new Float64Array(longer);
  const white = new Float64Array(longer);

  /** Each component's scatter, side × side, and its sum of residuals. */
  function sum(
    side: GapPass['side'],
    across: Float64Array[],
  ): { scatter: Float64Array; residual: Float64Array }[] {
    const pass: GapPass = { data, skewed, rootWeights, slices, gaps, side, across, halves, residuals };
    if (parts > 1) engine.run(gapScatter, pass, pieces.length);
    else for (const piece of pieces) gapScatter.run(engine.kernels, pass, piece, 0);
    const order = data[side];
    return whitenings.map((_, k) => {
      const half = halves[k * slices];
      const residual = residuals[k * slices];
      for (let slice = 1; slice < slices; slice++) {
        addInto(half, halves[k * slices + slice]);
        addInto(residual, residuals[k * slices + slice]);
      }
      const scatter = new Float64Array(order * order);
      for (let i = 0; i < order; i++)
        for (let j = 0; j < order; j++) scatter[i * order + j] = half[i * order + j] + half[j * order + i];
      return { scatter, residual };
    });
  }

  return {
    addToSums(sums) {
      const colPrecisions = gaps.completions.map(({ colPrecision }) => colPrecision);
      for (const [k, { scatter, residual }] of sum('rows', colPrecisions).entries()) {
        const { rowInverse, colInverse } = whitenings[k];
        multiplyTransposing(spare, rowInverse, scatter, rows, rows);
        multiplyTransposing(white, rowInverse, spare, rows, rows);
        addInto(sums[k].rowScatter, white.subarray(0, rows * rows));
        multiplyTransposing(spare, rowInverse, residual, rows, cols);
        multiplyTransposing(white, colInverse, spare, cols, rows);
        addInto(sums[k].residual, white.subarray(0, rows * cols));
      }
    },
    addToColumnScatters(scatters) {
      for (const [k, { rowInverse }] of whitenings.entries())
        precisionFrom(newRowPrecisions[k], rowInverse, rows);
      for (const [k, { scatter }] of sum('cols', newRowPrecisions).entries()) addInto(scatters[k], scatter);
    },
  };
}
