// A question is a set of classes. A tag is one whose classes are yes and no.

import { findNamed } from '../../../api/class-names';
import { LIMITS } from '../../../api/limits';
import { NO, type Question, UNNAMED_QUESTION, YES } from '../../../api/questions';
import { counted } from '../../../api/wording';
import { UserError } from '../../../model/user-error';
import { digestOf } from '../../formats/bytes';
import { edit } from '../history/writer';
import type { Project } from '../project/project';
import { giveLabels } from './answers';
import { ensureClass, findClass, listClasses, textOf, tidyClassName } from './classes';
import { labelsFrom } from './labels';

export const listQuestions = (project: Project): Question[] =>
  project
    .all<{ id: number; name: string; is_tag: number }>('SELECT * FROM questions ORDER BY id')
    .map(({ id, name, is_tag }) => ({ id, name, isTag: is_tag === 1 }));

export const listTags = (project: Project): Question[] => listQuestions(project).filter(({ isTag }) => isTag);

export const questionOf = (project: Project): Question =>
  listQuestions(project).find(({ id }) => id === project.question) as Question;

/** Differs when a network would read other words for the question. */
export function textsDigest(project: Project): string {
  const { name, isTag } = questionOf(project);
  const classes = listClasses(project).sort((a, b) => a.id - b.id);
  return digestOf(JSON.stringify(classes.map((each) => [each.id, isTag ? name : textOf(each)])));
}

function tidyQuestionName(text: string): string {
  if (!text.trim()) throw new UserError('A question needs a name.');
  const name = tidyClassName(text);
  if (name === 'all') throw new UserError('"all" stands for every question, so it cannot name one.');
  return name;
}

export const findQuestion = (project: Project, name: string): Question | undefined =>
  findNamed(listQuestions(project), tidyQuestionName(name));

export function requireQuestion(project: Project, name: string): Question {
  const found = findQuestion(project, name);
  if (found) return found;
  throw new UserError(
    `This project has no question "${name}". It has ${listQuestions(project)
      .map((each) => `"${each.name}"`)
      .join(', ')}.`,
  );
}

/** Call it inside a step. */
export function setBackground(project: Project, classId: number | null): void {
  project.run('UPDATE questions SET background = ? WHERE id = ?', classId, project.question);
}

/** The first takes the place of the unnamed question, if that was never used. Returns the project that asks it. Call it inside a step. */
export function ensureQuestion(project: Project, given: string, isTag: boolean): Project {
  const name = tidyQuestionName(given);
  const questions = listQuestions(project);
  const found = findQuestion(project, given);
  if (found && isTag && !found.isTag)
    throw new UserError(
      `"${found.name}" is a question with classes of its own, so it cannot be a tag. Choose another name.`,
    );
  if (found) return project.asking(found.id);
  if (questions.length >= LIMITS.questions)
    throw new UserError(`A project holds at most ${LIMITS.questions} questions and tags.`);
  const unused = questions.find(
    ({ id, name }) => name === UNNAMED_QUESTION && listClasses(project.asking(id)).length === 0,
  );
  if (unused)
    project.run('UPDATE questions SET name = ?, is_tag = ? WHERE id = ?', name, Number(isTag), unused.id);
  const asking = project.asking(
    unused?.id ?? project.run('INSERT INTO questions (name, is_tag) VALUES (?, ?)', name, Number(isTag)),
  );
  for (const answer of isTag ? [YES, NO] : []) ensureClass(asking, answer);
  if (isTag && project.one('SELECT 1 FROM questions WHERE background NOT NULL'))
    setBackground(asking, ensureClass(asking, NO));
  return asking;
}

export function renameQuestion(project: Project, given: string): void {
  const name = tidyQuestionName(given);
  const holder = findQuestion(project, name);
  if (holder && holder.id !== project.question)
    throw new UserError(`There is already a ${holder.isTag ? 'tag' : 'question'} called "${holder.name}".`);
  edit(project, `rename “${questionOf(project).name}”`, () =>
    project.run('UPDATE questions SET name = ? WHERE id = ?', name, project.question),
  );
}

/** With its classes and answers. Its runs wait, unseen, for an undo. */
export function deleteQuestion(project: Project): void {
  if (listQuestions(project).length < 2)
    throw new UserError('A project needs one question, so the last cannot be deleted.');
  edit(project, `delete “${questionOf(project).name}”`, () => {
    for (const table of ['answers', 'classes'])
      project.run(`DELETE FROM ${table} WHERE question = ?`, project.question);
    project.run('DELETE FROM questions WHERE id = ?', project.question);
  });
}

/** Yes for all, unless they all have it already. */
export function toggleTag(tag: Project, ids: number[]): void {
  const given = labelsFrom(tag, 'person');
  const yes = findClass(tag, YES);
  const answer = ids.every((id) => given.has(id) && given.get(id) === yes) ? NO : YES;
  edit(
    tag,
    `${answer === YES ? 'tag' : 'untag'} ${counted(ids.length, 'item')} “${questionOf(tag).name}”`,
    () => giveLabels(tag, ids, ensureClass(tag, answer)),
  );
}

/** No, for every tag that a person has not answered. */
export function denyOtherTags(project: Project, ids: number[]): void {
  edit(project, `finish tagging ${counted(ids.length, 'item')}`, () => {
    for (const tag of listTags(project).map(({ id }) => project.asking(id))) {
      const answered = labelsFrom(tag, 'person');
      giveLabels(
        tag,
        ids.filter((id) => !answered.has(id)),
        ensureClass(tag, NO),
      );
    }
  });
}
