import { argMax, range, sum } from './arrays';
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

/** One kind of array keeps the inner loop quick. */
type Doubles = Points & { values: Float64Array };

/** The squared distance from point `i` to row `j` of `others`, in four sums that the processor adds side by side. */
function separation({ size, values }: Doubles, i: number, others: Float64Array, j: number): number {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let from = i * size;
  let to = j * size;
  const end = from + size;
  for (; from + 3 < end; from += 4, to += 4) {
    const first = values[from] - others[to];
    const second = values[from + 1] - others[to + 1];
    const third = values[from + 2] - others[to + 2];
    const fourth = values[from + 3] - others[to + 3];
    a += first * first;
    b += second * second;
    c += third * third;
    d += fourth * fourth;
  }
  for (; from < end; from++, to++) {
    const gap = values[from] - others[to];
    a += gap * gap;
  }
  return a + b + (c + d);
}

function separationsFrom(points: Doubles, others: Float64Array, j: number): Float64Array {
  const all = new Float64Array(points.count);
  for (let i = 0; i < all.length; i++) all[i] = separation(points, i, others, j);
  return all;
}

function lesser(a: Float64Array, b: Float64Array): Float64Array {
  const least = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) least[i] = Math.min(a[i], b[i]);
  return least;
}

function placeOfLeast(values: Float64Array, start: number, count: number): number {
  let best = 0;
  for (let i = 1; i < count; i++) if (values[start + i] < values[start + best]) best = i;
  return best;
}

const DRAWS = 3;

/**
 * Greedy k-means++: each new centre is the best of a few draws. The first `given` centres are in place already.
 * Returns every point's distance to every centre, as points × centres.
 */
function seedCentres(points: Doubles, centres: Float64Array, given: number, random: Random): Float64Array {
  const { count, size, values } = points;
  const groupCount = centres.length / size;
  const distances = new Float64Array(count * groupCount);
  let nearest: Float64Array = new Float64Array(count).fill(Infinity);

  function drawCentre(group: number): Float64Array {
    const draws = group === 0 ? [random.below(count)] : range(DRAWS).map(() => drawByWeight(nearest, random));
    const outcomes = draws.map((draw) => separationsFrom(points, values, draw));
    const best = argMax(outcomes.map((outcome) => -sum(lesser(nearest, outcome))));
    centres.set(values.subarray(draws[best] * size, (draws[best] + 1) * size), group * size);
    return outcomes[best];
  }

  for (let group = 0; group < groupCount; group++) {
    const squares = group < given ? separationsFrom(points, centres, group) : drawCentre(group);
    nearest = lesser(nearest, squares);
    for (let i = 0; i < count; i++) distances[i * groupCount + group] = Math.sqrt(squares[i]);
  }
  return distances;
}

/** What is known of the distances without measuring them again, after Elkan (2003). */
interface Bounds {
  /** For each centre, how far it has moved in all. */
  travelled: Float64Array;
  /** Points × centres: the distance when it was last measured, plus how far the centre had moved by then. */
  floors: Float64Array;
  /** For each point, the last distance to its own centre, less how far that had moved by then. */
  ceilings: Float64Array;
}

/** The first of the centres that are nearest to point `i`, which is now in the group `own`. */
function nearestCentre(
  points: Doubles,
  centres: Float64Array,
  bounds: Bounds,
  i: number,
  own: number,
): number {
  const { travelled, floors, ceilings } = bounds;
  const first = i * travelled.length;
  let nearest = own;
  let least = ceilings[i] + travelled[own];
  let isMeasured = false;
  for (let group = 0; group < travelled.length; group++) {
    const floor = floors[first + group] - travelled[group];
    if (floor > least || group === own) continue;
    if (!isMeasured) {
      least = Math.sqrt(separation(points, i, centres, own));
      floors[first + own] = least + travelled[own];
      isMeasured = true;
      if (floor > least) continue;
    }
    const distance = Math.sqrt(separation(points, i, centres, group));
    floors[first + group] = distance + travelled[group];
    if (distance < least || (distance === least && group < nearest)) {
      least = distance;
      nearest = group;
    }
  }
  if (isMeasured) ceilings[i] = least - travelled[nearest];
  return nearest;
}

/** The groups' totals, kept up to date as points move, since few do after the first rounds. */
class GroupTotals {
  private readonly totals: Float64Array;
  private readonly counts: Int32Array;

  constructor(
    private readonly points: Doubles,
    groupCount: number,
  ) {
    this.totals = new Float64Array(groupCount * points.size);
    this.counts = new Int32Array(groupCount);
  }

  /** A `sign` of −1 takes the point out. */
  add(i: number, group: number, sign: number): void {
    const { totals } = this;
    const { size, values } = this.points;
    this.counts[group] += sign;
    for (let e = 0; e < size; e++) totals[group * size + e] += sign * values[i * size + e];
  }

  means(): Float64Array {
    return this.totals.map((total, at) => {
      const count = this.counts[Math.floor(at / this.points.size)];
      return count === 0 ? 0 : total / count;
    });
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
  given: Points,
  groupCount: number,
  random: Random,
  pinned: Int32Array = new Int32Array(given.count).fill(-1),
  maxRounds = 20,
): Clustering {
  const { count, size } = given;
  const values = given.values instanceof Float64Array ? given.values : new Float64Array(given.values);
  const points = { count, size, values };
  let centres = groupMeans(points, pinned, groupCount);
  const floors = seedCentres(
    points,
    centres,
    1 + pinned.reduce((top, group) => Math.max(top, group), -1),
    random,
  );
  const bounds = { floors, travelled: new Float64Array(groupCount), ceilings: new Float64Array(count) };

  const groups = pinned.slice();
  const totals = new GroupTotals(points, groupCount);
  for (let i = 0; i < count; i++) {
    if (pinned[i] < 0) groups[i] = placeOfLeast(floors, i * groupCount, groupCount);
    bounds.ceilings[i] = floors[i * groupCount + groups[i]];
    totals.add(i, groups[i], 1);
  }

  for (let round = 1, moved = true; moved && round < maxRounds; round++) {
    const last = { count: groupCount, size, values: centres };
    centres = totals.means();
    for (let group = 0; group < groupCount; group++)
      bounds.travelled[group] += Math.sqrt(separation(last, group, centres, group));
    moved = false;
    for (let i = 0; i < count; i++) {
      const nearest = pinned[i] < 0 ? nearestCentre(points, centres, bounds, i, groups[i]) : pinned[i];
      if (nearest === groups[i]) continue;
      totals.add(i, groups[i], -1);
      totals.add(i, nearest, 1);
      groups[i] = nearest;
      moved = true;
    }
  }
  const distances = new Float64Array(count);
  for (let i = 0; i < count; i++) distances[i] = separation(points, i, centres, groups[i]);
  return { groups, centres: totals.means(), distances };
}
