// Items that are far from every label. The labels say how far is too far, and many such items together may be a missing class.

import { bestBy, groupBy, range } from '../numeric/arrays';
import { type Dense, unitRows } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { nearestNeighbours } from '../numeric/neighbours';
import { mergeSets } from '../review/duplicates';
import { MARKED_BY_CHANCE, UNFAMILIAR_REGION } from '../tuning';

/** What a model makes of each item. Where it has no labels to measure a distance to, the log density stands in. */
export interface Familiarity {
  distance?: Float32Array;
  typicality: Float32Array;
}

/** An item is unfamiliar above this distance, or below this log density. */
export interface UnfamiliarLimit {
  distance?: number;
  typicality?: number;
}

/** With fewer labels than this, even the farthest would be passed too often. */
const FEWEST_LABELS = 8;

/** For each item; larger is less familiar. */
export const unfamiliarity = ({ distance, typicality }: Familiarity): Float32Array =>
  distance ?? typicality.map((value) => -value);

/** `ofLabels` has the unfamiliarity of each label, as seen without it. */
export function unfamiliarLimit(ofLabels: number[], byDistance: boolean): UnfamiliarLimit | undefined {
  if (ofLabels.length < FEWEST_LABELS) return undefined;
  const farthestFirst = Float64Array.from(ofLabels).sort().reverse();
  const limit = farthestFirst[Math.max(0, Math.round(MARKED_BY_CHANCE * (ofLabels.length + 1)) - 1)];
  return byDistance ? { distance: limit } : { typicality: -limit };
}

/** 1 for each item that is beyond the limit. */
export function markUnfamiliar(
  { distance, typicality }: Familiarity,
  limit: UnfamiliarLimit = {},
): Uint8Array {
  return new Uint8Array(typicality.length).map((_, i) =>
    Number(
      (distance?.[i] ?? 0) > (limit.distance ?? Infinity) || typicality[i] < (limit.typicality ?? -Infinity),
    ),
  );
}

export interface RegionRequest {
  /** For each point, whether it is unfamiliar. The points are a fair sample of the unlabelled items. */
  marks: Uint8Array;
  /** For each point, its class index. */
  predicted: Int32Array;
  /** For each class, what its labels are worth. */
  labelCounts: number[];
}

/** The chance that every label would fall outside the region. People label each class apart, so a large class has large gaps. */
function chanceOfNoLabel(region: number[], { predicted, labelCounts }: RegionRequest): number {
  const members = groupBy(predicted, (group) => group);
  return [...groupBy(region, (i) => predicted[i])].reduce(
    (chance, [group, { length }]) =>
      chance * (1 - length / (members.get(group)?.length ?? 0)) ** (labelCounts[group] ?? 0),
    1,
  );
}

/** The share of the points in the largest connected region of unfamiliar ones, or 0 if chance could have left it without labels. */
export function unlabelledRegion(engine: Engine, points: Dense, request: RegionRequest): number {
  const { marks } = request;
  const directions = unitRows(points);
  const { count, indices } = nearestNeighbours(engine, directions, directions, UNFAMILIAR_REGION.neighbours);
  const markedNear = (i: number): number[] =>
    [...indices.subarray(i * count, (i + 1) * count)].filter((j) => marks[j]);
  const cores = range(points.rows).filter(
    (i) => marks[i] && markedNear(i).length >= UNFAMILIAR_REGION.marked,
  );
  const largest = bestBy(mergeSets(cores.map((i) => [i, ...markedNear(i)])), ({ length }) => length) ?? [];
  const share = largest.length / points.rows;
  return chanceOfNoLabel(largest, request) < UNFAMILIAR_REGION.byChance * share ? share : 0;
}
