// The two ways in which a person turns a run's predictions into labels.

import { counted } from '../../api/wording';
import { UserError } from '../../model/user-error';
import { classNames } from '../store/classes';
import { assignNames } from '../store/labels';
import type { Project } from '../store/project';
import { positionOf, readArrays, readRun } from '../store/runs';

const openIds = (project: Project): number[] =>
  project.column("SELECT id FROM items WHERE ifnull(label_source, 'accepted') = 'accepted' AND NOT excluded ORDER BY id");

/** Returns how many were accepted. */
export function acceptPredictions(project: Project, run: number, minConfidence: number, chosen?: number[]): number {
  const { predicts } = readRun(project, run);
  const { ids, predicted, confidence } = readArrays(project, run);
  const names = classNames(project);
  const wanted = chosen && new Set(chosen);
  const marks = openIds(project).flatMap((id) => {
    const at = positionOf(ids, id);
    const name =
      at >= 0 && confidence[at] >= minConfidence && (!wanted || wanted.has(id)) && names.get(predicts[predicted[at]].classId);
    return name ? { id, name, as: 'accepted' as const } : [];
  });
  if (marks.length === 0)
    throw new UserError('There is nothing to accept: these items have labels already, or no predicted class.');
  assignNames(project, `accept ${counted(marks.length, 'prediction')}`, marks);
  return marks.length;
}

/** The group's unlabelled items become a class, with labels that a fit may learn from. */
export function groupToClass(project: Project, run: number, group: number, name: string): void {
  const { ids, predicted } = readArrays(project, run);
  const members = openIds(project).filter((id) => predicted[positionOf(ids, id)] === group);
  if (members.length === 0) throw new UserError('Every item of this group has a label already.');
  assignNames(
    project,
    `make “${name}” of ${counted(members.length, 'item')}`,
    members.map((id) => ({ id, name, as: 'label' })),
  );
}
