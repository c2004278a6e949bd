import { ascendingPlaces } from '../../model/numeric/order';
import type { RunArrays } from '../store/runs/run-arrays';

/** A fit sees items in the order of their content, and a run stores them in the order of their ids. */
export function inIdOrder(arrays: RunArrays): RunArrays {
  const order = ascendingPlaces(arrays.ids);
  function reordered(values: Float32Array): Float32Array {
    const width = values.length / order.length;
    const out = values.slice();
    for (let row = 0, to = 0; row < order.length; row++)
      for (let col = 0; col < width; col++) out[to++] = values[order[row] * width + col];
    return out;
  }
  return Object.fromEntries(Object.entries(arrays).map(([name, values]) => [name, reordered(values)])) as unknown as RunArrays;
}
