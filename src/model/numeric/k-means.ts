import { argMax, range, squaredDistance, sum } from './arrays';
import { drawByWeight, type Random } from './random';

/** Points as rows of `size` values. */
export interface Points {
  count: number;
  size: number;
  values: Float64Array | Float32Array;
}

/** The mean of each group. Items of group −1 are left out, and an empty group's mean is zero. */
export function groupMeans(
  { count, size, values }: Points,
  groups: ArrayLike<number>,
  groupCount: number,
): Float64Array {
  const means = new Float64Array(groupCount * size);
  const counts = new Int32Array(groupCount);
  for (let i = 0; i < count; i++) {
    const group = groups[i];
    if (group < 0) continue;
    counts[group]++;
    for (let e = 0; e < size; e++) means[group * size + e] += values[i * size + e];
  }
  return means.map((total, at) => total / (counts[Math.floor(at / size)] || 1));
}

/** Greedy k-means++: each new centre is the best of a few draws. The first `given` centres are in place already. */
function seedCentres(points: Points, centres: Float64Array, given: number, random: Random): void {
  const { count, size, values } = points;
  const closer = (distances: Float64Array, from: ArrayLike<number>, index: number): Float64Array =>
    distances.map((distance, i) => Math.min(distance, squaredDistance(values, i, from, index, size)));
  let distances: Float64Array = new Float64Array(count).fill(Infinity);
  for (let group = 0; group < centres.length / size; group++) {
    if (group < given) {
      distances = closer(distances, centres, group);
      continue;
    }
    const draws = group === 0 ? [random.below(count)] : range(3).map(() => drawByWeight(distances, random));
    const outcomes = draws.map((draw) => closer(distances, values, draw));
    const best = argMax(outcomes.map((outcome) => -sum(outcome)));
    centres.set(values.subarray(draws[best] * size, (draws[best] + 1) * size), group * size);
    distances = outcomes[best];
  }
}

export interface Clustering {
  groups: Int32Array;
  centres: Float64Array;
  /** The squared distance from each point to its centre. */
  distances: Float64Array;
}

/** Lloyd's algorithm. Points with a `pinned` group of 0 or more stay in it, and those groups are numbered first. */
export function kMeans(
  points: Points,
  groupCount: number,
  random: Random,
  pinned?: Int32Array,
  maxRounds = 20,
): Clustering {
  const { count, size, values } = points;
  const groups = pinned?.slice() ?? new Int32Array(count).fill(-1);
  const distances = new Float64Array(count);
  let centres = groupMeans(points, groups, groupCount);
  seedCentres(points, centres, 1 + groups.reduce((top, group) => Math.max(top, group), -1), random);
  for (let round = 0, moved = true; moved && round < maxRounds; round++) {
    moved = false;
    for (let i = 0; i < count; i++) {
      const pin = pinned ? pinned[i] : -1;
      let nearest = 0;
      distances[i] = Infinity;
      for (let group = Math.max(pin, 0); group < (pin < 0 ? groupCount : pin + 1); group++) {
        const distance = squaredDistance(values, i, centres, group, size);
        if (distance < distances[i]) {
          distances[i] = distance;
          nearest = group;
        }
      }
      moved ||= groups[i] !== nearest;
      groups[i] = nearest;
    }
    centres = groupMeans(points, groups, groupCount);
  }
  return { groups, centres, distances };
}
