// Negative mining (Siva, Russell and Xiang, 2012): of a set that shows a class somewhere, the member most likely to show
// it is the one that lies farthest from everything that does not.

import { argMax, groupBy, placesWhere, range, sum } from '../numeric/arrays';
import { type Dense, selectRows } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { nearestNeighbours } from '../numeric/neighbours';

export interface WitnessRequest {
  /** How many points each set has. The sets come first among the points, one after another. */
  sizes: number[];
  /** For each point, the class of its set or, after the sets, its own. */
  classes: Int32Array;
}

/** For each set, the place in it of its witness. */
export function pickWitnesses(engine: Engine, points: Dense, { sizes, classes }: WitnessRequest): number[] {
  const distances = new Float32Array(sum(sizes));
  for (const [shown, members] of groupBy(range(distances.length), (i) => classes[i])) {
    const others = placesWhere(classes.length, (i) => classes[i] !== shown);
    if (others.length === 0) continue;
    const nearest = nearestNeighbours(engine, selectRows(points, members), selectRows(points, others), 1);
    for (const [i, point] of members.entries()) distances[point] = nearest.distances[i];
  }
  let end = 0;
  return sizes.map((size) => {
    end += size;
    return argMax(distances.subarray(end - size, end));
  });
}
