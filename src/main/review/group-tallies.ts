import type { GroupTally } from '../../api/items';
import { bestBy } from '../../model/numeric/arrays';
import { labelsFrom } from '../store/answers/labels';
import { settledIds } from '../store/items/listing';
import type { Project } from '../store/project/project';
import { positionOf, type RunArrays } from '../store/runs/run-arrays';
import { classesOfRun, readArrays, readRun } from '../store/runs/runs';

function sizesAmong({ ids, predicted }: RunArrays, groups: number, items: number[]): number[] {
  const sizes = new Array<number>(groups).fill(0);
  for (const id of items) {
    const at = positionOf(ids, id);
    if (at >= 0) sizes[predicted[at]]++;
  }
  return sizes;
}

function wholeSizes({ predicted }: RunArrays, groups: number): number[] {
  const sizes = new Array<number>(groups).fill(0);
  for (let at = 0; at < predicted.length; at++) sizes[predicted[at]]++;
  return sizes;
}

/** For each group, how many of its items each class has through the naming of a cluster. */
function namings(project: Project, { ids, predicted }: RunArrays, groups: number): Map<number, number>[] {
  const counts = Array.from({ length: groups }, () => new Map<number, number>());
  for (const [id, label] of labelsFrom(project, 'cluster')) {
    const own = counts[predicted[positionOf(ids, id)]];
    own?.set(label, (own.get(label) ?? 0) + 1);
  }
  return counts;
}

export function tallyGroups(project: Project, run: number): GroupTally[] {
  const arrays = readArrays(project, run);
  const { predicts } = readRun(project, run);
  const sizes = wholeSizes(arrays, predicts.length);
  const settled = sizesAmong(arrays, predicts.length, settledIds(project));
  const names = predicts.some(({ classId }) => classId === null)
    ? namings(project, arrays, predicts.length)
    : [];
  const classes = classesOfRun(project, run);
  return predicts.map(({ classId }, group) => {
    const unlabelled = sizes[group] - settled[group];
    const named = classId === null ? [...names[group]] : [];
    const [commonest, count] = named.length > 0 ? bestBy(named, ([, items]) => items) : [null, 0];
    // A few items named under another run's clusters do not name this one.
    const unnamed = named.reduce((rest, [, items]) => rest + items, unlabelled) - count;
    return {
      classId: classes[group]?.id ?? null,
      isDeleted: classId !== null && !classes[group],
      items: sizes[group],
      unlabelled,

      namedAs: count > unnamed ? commonest : null,
    };
  });
}
