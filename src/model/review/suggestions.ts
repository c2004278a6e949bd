import { bestBy, clamp, groupBy, range, sum } from '../numeric/arrays';
import { type Dense, selectRows } from '../numeric/dense';
import { kMeans } from '../numeric/k-means';
import { type Random, shuffled } from '../numeric/random';

export interface Suggestion {
  item: number;
  why: 'typical' | 'uncovered' | 'uncertain';
}

export interface SuggestionRequest {
  count: number;
  labelled: number[];
  /** The items that may be suggested. */
  open: number[];
  /** Those of them that a run is least sure of, least sure first. */
  doubtful: number[];
  classes: number;
}

/** No more open items than this are looked at, and half as many labelled ones. */
export const MOST_SUGGESTED_FROM = 5000;
const MAX_REGIONS = 150;
const LABELS_PER_CLASS_TO_TRUST = 15;

/** Splits the items into regions, largest first, each with its members nearest the centre first. */
function regions(points: Dense, items: number[], count: number, random: Random): number[][] {
  const { values, cols } = selectRows(points, items);
  const tries = range(count <= 50 ? 3 : 1).map(() =>
    kMeans({ count: items.length, size: cols, values }, Math.min(count, items.length), random),
  );
  const { groups, distances } = bestBy(tries, (clustering) => -sum(clustering.distances));
  const nearestFirst = range(items.length).sort((a, b) => distances[a] - distances[b]);
  return [...groupBy(nearestFirst, (i) => groups[i]).values()]
    .sort((a, b) => b.length - a.length)
    .map((members) => members.map((i) => items[i]));
}

/** Early on, covering the collection matters most; a model's doubts become worth following as labels grow. */
export function suggest(
  points: Dense,
  { count, labelled, open, doubtful, classes }: SuggestionRequest,
  random: Random,
): Suggestion[] {
  const picks = new Map<number, Suggestion['why']>();
  const doubtfulCount = Math.min(
    doubtful.length,
    Math.round(count * clamp(labelled.length / (LABELS_PER_CLASS_TO_TRUST * classes || 1), 0.1, 0.7)),
  );
  if (doubtfulCount > 0) {
    // Doubts that are alike have one answer, so each region sends one. Its middle taught more than its least sure did.
    const sent = new Set(
      regions(points, doubtful.slice(0, 10 * doubtfulCount), doubtfulCount, random).map(([item]) => item),
    );
    for (const item of doubtful) if (sent.has(item)) picks.set(item, 'uncertain');
  }
  const known = new Set(shuffled(labelled, random).slice(0, MOST_SUGGESTED_FROM / 2));
  const sample = shuffled(open, random).slice(0, Math.max(MOST_SUGGESTED_FROM, count));
  const found =
    sample.length === 0
      ? []
      : regions(points, [...known, ...sample], Math.min(known.size + count, MAX_REGIONS), random);
  const isDoubtful = new Set(doubtful);
  const queues = found
    .map((members) => ({
      labels: members.filter((item) => known.has(item)).length,
      free: members
        .filter((item) => !known.has(item) && !picks.has(item))
        .sort((a, b) => Number(isDoubtful.has(b)) - Number(isDoubtful.has(a))),
    }))
    .sort((a, b) => a.labels - b.labels);
  for (let depth = 0; picks.size < count && queues.some(({ free }) => depth < free.length); depth++) {
    for (const { labels, free } of queues) {
      if (picks.size < count && depth < free.length)
        picks.set(
          free[depth],
          isDoubtful.has(free[depth])
            ? 'uncertain'
            : known.size > 0 && labels === 0
              ? 'uncovered'
              : 'typical',
        );
    }
  }
  return [...picks].map(([item, why]) => ({ item, why }));
}
