// Are the labels a fair sample? People label images that look alike: a burst, one patient, the top of a sorted grid.
// Each label then has a near twin among the others, and cross-validation is too easy.

import { groupBy, mean, median, range } from '../numeric/arrays';
import {
  type Dense,
  denseFrom,
  multiply,
  rowSpan,
  selectRows,
  squaredLengths,
  transposed,
} from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { nearestNeighbours } from '../numeric/neighbours';
import { UNFAIR_CHANCE, UNFAIR_Z } from '../tuning';

export interface ClosenessInput {
  /** Items × features: the labelled items, and a fair sample of the rest. */
  points: Dense;
  /** For each item, its class or −1. */
  labels: Int32Array;
  /** For each item. Labels of one group are held out together, so it does no harm that they are close. */
  groups: Int32Array;
}

export interface Closeness {
  /** The chance that a label lies nearer to another label than an unlabelled item does. A fair sample gives one half. */
  chance: number;
  z: number;
  isUnfair: boolean;
  /** When it is unfair, sets of labelled items that are too close to be split. */
  neighbourhoods: number[][];
}

/** With fewer unlabelled items than this, there is nothing to compare the labels with. */
export const FEWEST_PEERS = 20;
/** Bounds the block of products that is held at once. */
const ROWS_AT_ONCE = 512;
/** Longer bursts are joined through their members. */
const LINKED_NEIGHBOURS = 10;

/** For each item, the squared distance to the nearest label. A label's own group does not count. */
function distancesToLabels(
  engine: Engine,
  { points, labels, groups }: ClosenessInput,
  labelled: number[],
): Float64Array {
  const columns = transposed(selectRows(points, labelled));
  const lengths = squaredLengths(points);
  const distances = new Float64Array(points.rows).fill(Infinity);
  for (let from = 0; from < points.rows; from += ROWS_AT_ONCE) {
    const { rows, values } = multiply(
      engine,
      rowSpan(points, from, Math.min(points.rows, from + ROWS_AT_ONCE)),
      columns,
    );
    for (let i = from, at = 0; i < from + rows; i++) {
      for (const other of labelled) {
        const distance = lengths[i] + lengths[other] - 2 * values[at++];
        if (distance < distances[i] && (labels[i] < 0 || groups[i] !== groups[other]))
          distances[i] = distance;
      }
    }
  }
  return distances;
}

/** For each class's labelled members, the unlabelled items nearest to their mean. The nearest label would favour a densely labelled class. */
function peersOfClasses(
  engine: Engine,
  points: Dense,
  classes: number[][],
  unlabelled: number[],
): number[][] {
  const centres = denseFrom(classes.length, points.cols, (c, col) =>
    mean(classes[c].map((i) => points.values[i * points.cols + col])),
  );
  const { indices } = nearestNeighbours(engine, selectRows(points, unlabelled), centres, 1);
  const places = groupBy(unlabelled.keys(), (place) => indices[place]);
  return classes.map((_, c) => (places.get(c) ?? []).map((place) => unlabelled[place]));
}

/** Joins labels of a class that are within `reach` (squared) of each other, nearest first, up to half of the class. */
function neighbourhoodsOf(engine: Engine, points: Dense, members: number[], reach: number): number[][] {
  const own = selectRows(points, members);
  const { count, indices, distances } = nearestNeighbours(engine, own, own, LINKED_NEIGHBOURS);
  const setOf = members.map((_, i) => [i]);
  const edges = range(indices.length).filter((edge) => distances[edge] < reach);
  for (const edge of edges.sort((a, b) => distances[a] - distances[b])) {
    const one = setOf[Math.floor(edge / count)];
    const other = setOf[indices[edge]];
    if (one === other || one.length + other.length > Math.ceil(members.length / 2)) continue;
    for (const i of other) setOf[i] = one;
    one.push(...other);
  }
  return [...new Set(setOf)].filter(({ length }) => length > 1).map((set) => set.map((i) => members[i]));
}

/**
 * Ranks each label's distance to its nearest label among the same distances of unlabelled items. It is ranked among those
 * nearest to its own class, because rare classes are labelled more densely.
 */
export function measureCloseness(engine: Engine, input: ClosenessInput): Closeness {
  const { points, labels } = input;
  const labelled = range(labels.length).filter((i) => labels[i] >= 0);
  const unlabelled = range(labels.length).filter((i) => labels[i] < 0);
  const fair = { chance: 0.5, z: 0, isUnfair: false, neighbourhoods: [] };
  if (labelled.length < 2 || unlabelled.length < FEWEST_PEERS) return fair;
  const distances = distancesToLabels(engine, input, labelled);
  const membersOf = [...groupBy(labelled, (i) => labels[i]).values()];
  const classes = peersOfClasses(engine, points, membersOf, unlabelled).map((peers, c) => ({
    members: membersOf[c],
    peers: peers.map((i) => distances[i]),
  }));
  const ranks = classes.flatMap(({ members, peers }) =>
    members.map((i) => {
      const farther = peers.reduce((count, peer) => count + (1 + Math.sign(peer - distances[i])) / 2, 0);
      return (farther + 0.5) / (peers.length + 1);
    }),
  );
  const chance = mean(ranks);
  // Mann and Whitney's variance. Nearest neighbours come in pairs, so only about half of the labels' ranks are independent.
  const z = (chance - 0.5) / Math.sqrt((2 / labelled.length + 1 / unlabelled.length) / 12);
  if (z < UNFAIR_Z || chance < UNFAIR_CHANCE) return { ...fair, chance, z };
  const neighbourhoods = classes.flatMap(({ members, peers }) =>
    peers.length > 0 ? neighbourhoodsOf(engine, points, members, median(peers)) : [],
  );
  return { chance, z, isUnfair: true, neighbourhoods };
}
