// The orders that the grid can be put in.
import { naturalOrder } from '../../api/class-names';
import type { Sort } from '../../api/items';
import { range } from '../../model/numeric/arrays';
import { ascendingPlaces } from '../../model/numeric/order';
import { placesIn } from '../store/items/contents';
import { sharedValues } from '../store/items/groupings';
import { itemPaths } from '../store/items/items';
import type { Project } from '../store/project/project';
import type { RunArrays } from '../store/runs/run-arrays';
import { readArrays } from '../store/runs/runs';
import { distinctInOrder } from './field-order';

function runSortKeys(arrays: RunArrays, sort: string, ids: number[]): Float64Array {
  const direction = sort.startsWith('most') ? -1 : 1;
  // The margin breaks ties where confidence has saturated.
  const keyAt = sort.endsWith('typical')
    ? (at: number): number => arrays.typicality[at]
    : (at: number): number => arrays.confidence[at] + 1e-9 * Math.min(1e6, arrays.margin[at] || 0);
  const placeOf = placesIn(arrays.ids);
  return new Float64Array(ids).map((id) => {
    const at = placeOf(id);
    const key = at < 0 ? Number.NaN : direction * keyAt(at);
    return Number.isNaN(key) ? Number.POSITIVE_INFINITY : key;
  });
}

/** Items with no value come last. */
function fieldSortKeys(values: (string | null)[]): Float64Array {
  const distinct = distinctInOrder(values);
  const ranks = new Map<string | null, number>(distinct.map((value, rank) => [value, rank]));
  return Float64Array.from(values, (value) => ranks.get(value) ?? distinct.length);
}

/** The places of `ids` in their new order, or null to leave them as they are. */
export function sortedPlaces(
  project: Project,
  run: number | null,
  ids: number[],
  sort: Sort,
): number[] | null {
  if (sort === 'default') return null;
  if (typeof sort === 'object')
    return [...ascendingPlaces(fieldSortKeys(sharedValues(project, sort.field, ids)))];
  if (sort !== 'name')
    return run === null ? null : [...ascendingPlaces(runSortKeys(readArrays(project, run), sort, ids))];
  const paths = itemPaths(project, ids);
  return range(ids.length).sort((a, b) => naturalOrder(paths[a], paths[b]));
}
