import type { LABEL_REQUESTS } from '../../api/labels';
import { acceptPredictions, clusterToClass } from '../review/adoption';
import { orderClasses } from '../store/answers/grades';
import {
  addClass,
  assignNames,
  confirmLabels,
  nameClasses,
  removeClass,
  renameClass,
  revealTruth,
  setExcluded,
  setLabels,
} from '../store/answers/labels';
import { type Direction, nextStepLeavesItems, undoOrRedo } from '../store/history/history';
import { afterSlowEdits, slowEdit } from '../store/history/writer';
import { withholdShare } from '../training/withholding';
import { changing, type Handlers } from './handler';
import type { Session } from './session';

/** A step that concerns items counts as an import, so that it cannot take them from under one that is running. */
async function takeStep(session: Session, direction: Direction): Promise<{ ids: number[] }> {
  const { project } = session;
  await afterSlowEdits(project);
  const take = async (): Promise<number[]> => undoOrRedo(project, direction);
  return { ids: await (nextStepLeavesItems(project, direction) ? take() : session.perform('import', take)) };
}

export const labelHandlers: Handlers<typeof LABEL_REQUESTS> = {
  'labels.set': changing(({ project }, { ids, classId, as }) => setLabels(project, ids, classId, as)),
  'labels.fix': changing(({ project }, { fixes }) =>
    assignNames(
      project,
      'fix suspect labels',
      fixes.map((fix) => ({ ...fix, as: 'label' })),
      true,
    ),
  ),
  'labels.confirm': changing(({ project }, { ids }) => confirmLabels(project, ids)),
  'labels.exclude': changing(({ project }, { ids, excluded }) => setExcluded(project, ids, excluded)),
  'labels.withhold': changing((session, input) =>
    session.perform('explore', (job) =>
      slowEdit(session.project, () => withholdShare(session.project, job, input)),
    ),
  ),
  'labels.reveal': changing(({ project }, { ids }) => revealTruth(project, ids)),
  'labels.accept': changing(({ project }, { run, minConfidence, ids }) =>
    acceptPredictions(project, run, minConfidence, ids),
  ),
  'labels.fromGroup': changing(({ project }, { run, group, name }) =>
    clusterToClass(project, run, group, name),
  ),
  'classes.add': changing(({ project }, { name }) => addClass(project, name)),
  'classes.name': changing(({ project }, { names, descriptions }) =>
    nameClasses(project, names, descriptions),
  ),
  'classes.order': changing(({ project }, { names }) => orderClasses(project, names)),
  'classes.rename': changing(({ project }, { id, name }) => renameClass(project, id, name)),
  'classes.merge': changing(({ project }, { id, into }) => removeClass(project, id, into)),
  'classes.delete': changing(({ project }, { id }) => removeClass(project, id, null)),
  'history.abandoned': ({ abandoned }) => abandoned.splice(0).map(({ message }) => message),
  'history.undo': changing((session) => takeStep(session, 'undo')),
  'history.redo': changing((session) => takeStep(session, 'redo')),
};
