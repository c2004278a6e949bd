// The two ways in which a person turns a run's predictions into labels.

import { counted } from '../../api/wording';
import { UserError } from '../../model/user-error';
import { classSuccessors } from '../store/classes';
import { type ItemRow, listItems } from '../store/items';
import { assignNames } from '../store/labels';
import type { Project } from '../store/project';
import { positionOf, readArrays, readRun } from '../store/runs';

/** A person's label or check stands, and so does a label that a fit learns from. */
const adoptable = (project: Project): ItemRow[] =>
  listItems(project).filter(
    ({ labelSource, truthSource, excluded }) =>
      (labelSource ?? 'accepted') === 'accepted' && truthSource !== 'check' && !excluded,
  );

/** Returns how many labels this gave or changed, which leaves out the predictions that were accepted before. */
export function acceptPredictions(project: Project, run: number, minConfidence: number, chosen?: number[]): number {
  const successorOf = classSuccessors(project);
  const classes = readRun(project, run).predicts.map(({ classId }) => successorOf(classId));
  const { ids, predicted, confidence } = readArrays(project, run);
  const wanted = chosen && new Set(chosen);
  const offers = adoptable(project).flatMap(({ id, label }) => {
    const at = positionOf(ids, id);
    const offered = at >= 0 && confidence[at] >= minConfidence && (!wanted || wanted.has(id)) && classes[predicted[at]];
    return offered ? { id, name: offered.name, isNew: offered.id !== label } : [];
  });
  if (offers.length === 0)
    throw new UserError('There is nothing to accept: these items have labels already, or no predicted class.');
  const marks = offers.filter(({ isNew }) => isNew).map(({ id, name }) => ({ id, name, as: 'accepted' as const }));
  assignNames(project, `accept ${counted(marks.length, 'prediction')}`, marks);
  return marks.length;
}

/** The cluster's unlabelled items become a class. A fit learns from these labels, and is never scored on them. */
export function clusterToClass(project: Project, run: number, cluster: number, name: string): void {
  const { ids, predicted } = readArrays(project, run);
  const members = adoptable(project).filter(({ id }) => predicted[positionOf(ids, id)] === cluster);
  if (members.length === 0) throw new UserError('Every item of this cluster has a label already.');
  assignNames(
    project,
    `make “${name}” of ${counted(members.length, 'item')}`,
    members.map(({ id }) => ({ id, name, as: 'cluster' })),
  );
}
