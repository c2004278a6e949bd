import type { Project } from '../project/project';
import { positionOf } from '../runs/run-arrays';

/** Finds the item that shows a case best: by the run, or else the middle one. An item stands for itself. */
export function coversOf({ cases }: Project, run: number | null): (id: number) => number {
  if (!cases) return (id) => id;
  const { members, placeOf } = cases.read();
  const arrays = run === null ? null : cases.predictions(run).arrays;
  return (id) => {
    const own = members[placeOf(id)] ?? [id];
    return arrays?.cover[positionOf(arrays.ids, own[0])] ?? own[own.length >> 1];
  };
}
