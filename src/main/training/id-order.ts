import type { RunArrays } from '../store/runs';

/** A fit sees items in the order of their content, and a run stores them in the order of their ids. */
export function inIdOrder(arrays: RunArrays): RunArrays {
  const { ids } = arrays;
  const order = ids.map((_, at) => at).sort((a, b) => ids[a] - ids[b]);
  const reordered = (values: Float32Array): Float32Array => {
    const width = values.length / ids.length;
    return values.map((_, at) => values[order[Math.floor(at / width)] * width + (at % width)]);
  };
  return Object.fromEntries(
    Object.entries(arrays).map(([name, values]) => [name, values && reordered(values)]),
  ) as unknown as RunArrays;
}
