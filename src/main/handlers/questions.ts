import { resolve } from 'node:path';
import { type QUESTION_REQUESTS, YES } from '../../api/questions';
import { sum } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { countDisagreements, disagreements, measureAgreement } from '../estimates/agreement';
import { mergeProject } from '../import/merge/merge';
import { tallyGroups } from '../review/group-tallies';
import { findClass } from '../store/answers/classes';
import { clearAnswers } from '../store/answers/clearing';
import { toggleExcluded } from '../store/answers/labels';
import {
  deleteQuestion,
  denyOtherTags,
  ensureQuestion,
  findQuestion,
  listQuestions,
  listTags,
  renameQuestion,
  requireQuestion,
  toggleTag,
} from '../store/answers/questions';
import { edit } from '../store/history/writer';
import { answersByClass, itemPaths } from '../store/items/items';
import type { Project } from '../store/project/project';
import { latestRun, questionOfRun } from '../store/runs/runs';
import { changing, type Handlers } from './handler';

function asking(project: Project, id: number): Project {
  if (listQuestions(project).every((each) => each.id !== id))
    throw new UserError('That question no longer exists.');
  return project.asking(id);
}

function countTag(tag: Project): { id: number; labelled: number; assigned: number } {
  const yes = findClass(tag, YES);
  const run = latestRun(tag);
  const { labelled = 0, answered = 0 } = answersByClass(tag).get(yes as number) ?? {};
  const predicted = run === null ? [] : tallyGroups(tag, run).filter(({ classId }) => classId === yes);
  return {
    id: tag.question,
    labelled,
    assigned: answered + sum(predicted.map(({ unlabelled }) => unlabelled)),
  };
}

const disputedQuestions = (project: Project): { name: string; count: number }[] =>
  listQuestions(project)
    .map(({ id, name }) => ({ name, count: countDisagreements(project.asking(id)) }))
    .filter(({ count }) => count > 0);

export const questionHandlers: Handlers<typeof QUESTION_REQUESTS> = {
  'questions.choose': changing((session, { name, run }) => {
    const { project } = session;
    session.question =
      name === undefined ? (questionOfRun(project, run ?? 0) ?? 0) : requireQuestion(project, name).id;
  }),
  'questions.add': changing((session, { name, isTag }) => {
    const { project } = session;
    const found = findQuestion(project, name);
    session.question =
      found && (found.isTag || !isTag)
        ? found.id
        : edit(project, `add “${name}”`, () => ensureQuestion(project, name, isTag)).question;
    return found ?? null;
  }),
  'questions.rename': changing(({ project }, { id, name }) => renameQuestion(asking(project, id), name)),
  'questions.delete': changing(({ project }, { id }) => deleteQuestion(asking(project, id))),
  'answers.clear': changing(({ project }, { ids, as, ofAllTags, everyones }) => {
    const tags = ofAllTags ? listTags(project).map(({ id }) => project.asking(id)) : [];
    return clearAnswers(tags.length > 0 ? tags : [project], ids, as, everyones);
  }),
  'items.toggleExcluded': changing(({ project }, { ids, excluded }) =>
    toggleExcluded(project, ids, excluded),
  ),
  'tags.counts': ({ project }) => listTags(project).map(({ id }) => countTag(project.asking(id))),
  'tags.toggle': changing(({ project }, { tag, ids }) => toggleTag(asking(project, tag), ids)),
  'tags.denyOthers': changing(({ project }, { ids }) => denyOtherTags(project, ids)),
  'agreement.get': ({ project }) => measureAgreement(project),
  'agreement.disputed': ({ project }) => disputedQuestions(project),
  'agreement.disagreements'({ project }) {
    const open = disagreements(project);
    return itemPaths(
      project,
      open.map(({ id }) => id),
    ).map((path, i) => ({ path, answers: Object.fromEntries(open[i].answers) }));
  },
  'project.merge': changing(({ project }, request) =>
    mergeProject(project, { ...request, file: resolve(request.file) }, () =>
      sum(disputedQuestions(project).map(({ count }) => count)),
    ),
  ),
};
