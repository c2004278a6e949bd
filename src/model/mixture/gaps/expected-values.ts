import type { Engine } from '../../numeric/kernels/engine';
import type { Stack } from '../../numeric/stack';
import { responsibilities } from '../class-scores';
import { scorePortion } from '../densities';
import type { Mixture } from '../mixture';
import { hasGaps, splitByGaps } from './gap-items';

/** The items with each gap at its expected value, Σ z·(M + R + E[W]·D), given their other cells and `labels` (a class per item, or −1). */
export function expectedValues(engine: Engine, mixture: Mixture, data: Stack, labels: Int32Array): Stack {
  if (!hasGaps(data)) return data;
  const { rows, cols, components } = mixture;
  const values = data.values.slice();
  for (const portion of splitByGaps(data).filter(({ gaps }) => gaps)) {
    const known = Int32Array.from(portion.items, (item) => labels[item]);
    scorePortion(engine, mixture, portion, (joints, gaps) => {
      if (!gaps) return;
      const z = responsibilities(mixture, joints, known);
      for (const [i, item] of portion.items.entries()) {
        for (let at = gaps.starts[i]; at < gaps.starts[i + 1]; at++) {
          let expected = 0;
          for (const [k, { fills, slopes, excess }] of gaps.completions.entries())
            expected += z[i * components.length + k] * (fills[at] + excess[i] * slopes[at]);
          values[(item * rows + gaps.rowOf[at]) * cols + gaps.colOf[at]] = expected;
        }
      }
    });
  }
  return { ...data, values };
}
