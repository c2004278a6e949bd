import { byKind, type Filter, type ForEachKind, type RunFilter } from '../../api/items';
import { placesInCell } from '../scores/run-matrix';
import { placesIn } from '../store/items/contents';
import type { Project } from '../store/project/project';
import type { RunArrays } from '../store/runs/run-arrays';
import { classesOfRun, readArrays } from '../store/runs/runs';

/** Each gives a test of a position in the run's arrays. */
const RUN_TESTS: ForEachKind<
  RunFilter,
  (at: number) => boolean,
  [RunArrays, classOfGroup: (number | null)[], Project, run: number]
> = {
  predicted:
    ({ group }, { predicted }) =>
    (at) =>
      predicted[at] === group,
  'predicted-class':
    ({ id }, { predicted }, classOfGroup) =>
    (at) =>
      classOfGroup[predicted[at]] === id,
  confidence:
    ({ from, below = Number.POSITIVE_INFINITY }, { confidence }) =>
    (at) =>
      confidence[at] >= from && confidence[at] < below,
  cell({ actual, predicted }, _arrays, _classOfGroup, project, run) {
    const places = new Set(placesInCell(project, run, actual, predicted));
    return (at) => places.has(at);
  },
};

export const isRunFilter = (filter: Filter): filter is RunFilter => filter.kind in RUN_TESTS;

export function passingRun(
  project: Project,
  run: number | null,
  ids: number[],
  filters: RunFilter[],
): number[] {
  if (filters.length === 0) return ids;
  if (run === null) return [];
  const arrays = readArrays(project, run);
  const classOfGroup = classesOfRun(project, run).map((each) => each?.id ?? null);
  const tests = filters.map((filter) => byKind(RUN_TESTS, filter, arrays, classOfGroup, project, run));
  const placeOf = placesIn(arrays.ids);
  return ids.filter((id) => {
    const at = placeOf(id);
    return at >= 0 && tests.every((test) => test(at));
  });
}
