import type { Stack } from '../../numeric/stack';
import { hasGaps } from './gap-items';

/**
 * The items with each gap at its cell's mean, for what needs only a rough place for each: a start, or a map. No fit sees these.
 * With `groups` (one per item, or −1) it is the mean in the item's own group, where that has the cell.
 */
export function roughlyFilled(data: Stack, groups?: Int32Array): Stack {
  if (!hasGaps(data)) return data;
  const size = data.rows * data.cols;
  const values = data.values.slice();
  const groupCount = 1 + (groups?.reduce((most, group) => Math.max(most, group), -1) ?? -1);
  // The last of these is for all the items.
  const totals = new Float64Array(groupCount + 1);
  const counts = new Int32Array(groupCount + 1);
  for (let e = 0; e < size; e++) {
    totals.fill(0);
    counts.fill(0);
    for (let item = 0; item < data.count; item++) {
      const value = values[item * size + e];
      if (Number.isNaN(value)) continue;
      const group = groups?.[item] ?? -1;
      totals[groupCount] += value;
      counts[groupCount]++;
      if (group < 0) continue;
      totals[group] += value;
      counts[group]++;
    }
    for (let item = 0; item < data.count; item++) {
      if (!Number.isNaN(values[item * size + e])) continue;
      const group = groups?.[item] ?? -1;
      const from = group >= 0 && counts[group] > 0 ? group : groupCount;
      values[item * size + e] = totals[from] / (counts[from] || 1);
    }
  }
  return { ...data, values };
}
