// The two ways in which a person turns a run's predictions into labels.

import { counted } from '../../api/wording';
import { placesWhere } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import type { ClassRow } from '../store/answers/classes';
import { assignNames, labelsFrom, unadoptableIds } from '../store/answers/labels';
import { without } from '../store/items/items';
import { idsOfItems } from '../store/project/case-view';
import type { Project } from '../store/project/project';
import { classesOfRun, readArrays, readRun } from '../store/runs/runs';

/** Returns how many labels this gave or changed, which leaves out the predictions that were accepted before. */
export function acceptPredictions(
  project: Project,
  run: number,
  minConfidence: number,
  chosen?: number[],
): number {
  const classes: (Pick<ClassRow, 'id' | 'name'> | null)[] = classesOfRun(project, run);
  // Accepting the group for the rest makes its class.
  for (const [group, { name, isRest }] of readRun(project, run).predicts.entries())
    if (isRest) classes[group] ??= { id: -1, name };
  const { ids, predicted, confidence } = readArrays(project, run);
  const wanted = chosen && new Set(idsOfItems(project, chosen));
  const closed = new Set(unadoptableIds(project));
  const accepted = labelsFrom(project, 'accepted');
  const isOffered = (at: number): boolean =>
    confidence[at] >= minConfidence &&
    classes[predicted[at]] !== null &&
    !closed.has(ids[at]) &&
    (!wanted || wanted.has(ids[at]));
  const offers = placesWhere(ids.length, isOffered);
  if (offers.length === 0)
    throw new UserError(
      'There is nothing to accept: these items have labels already, or no predicted class.',
    );
  const marks = offers.flatMap((at) => {
    const { id, name } = classes[predicted[at]] as ClassRow;
    return id === accepted.get(ids[at]) ? [] : { id: ids[at], name, as: 'accepted' as const };
  });
  assignNames(project, `accept ${counted(marks.length, 'prediction')}`, marks);
  return marks.length;
}

/** The cluster's unlabelled items become a class. A fit learns from these labels, and is never scored on them. */
export function clusterToClass(project: Project, run: number, cluster: number, name: string): void {
  const { ids, predicted } = readArrays(project, run);
  const members = without(
    ids.filter((_, at) => predicted[at] === cluster),
    unadoptableIds(project),
  );
  if (members.length === 0) throw new UserError('Every item of this cluster has a label already.');
  assignNames(
    project,
    `make “${name}” of ${counted(members.length, 'item')}`,
    Array.from(members, (id) => ({ id, name, as: 'cluster' })),
  );
}
