// Which question the classes in a folder, a table or annotations answer. The question on view has no say in it.

import { nameKey } from '../../api/class-names';
import { NO, type Question, UNNAMED_QUESTION, YES } from '../../api/questions';
import { bestBy } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { distinctName } from '../reading/item-paths';
import { listClasses } from '../store/answers/classes';
import { findQuestion, listQuestions } from '../store/answers/questions';
import type { Project } from '../store/project/project';

const isYesOrNo = (name: string): boolean => [YES, NO].includes(nameKey(name));

/** A tag has the classes yes and no, and never gains another. */
export const canTake = ({ isTag }: Question, classes: string[]): boolean =>
  !isTag || (classes.length > 0 && classes.every(isYesOrNo));

/** How many of these classes the question has already. */
export function countKnown(project: Project, { id }: Question, classes: string[]): number {
  const known = new Set(listClasses(project.asking(id)).map(({ name }) => nameKey(name)));
  return classes.filter((name) => known.has(nameKey(name))).length;
}

/** The question that has most of these classes already. Every tag has yes and no, so those point to none. */
export function questionThatKnows(project: Project, classes: string[]): Question | undefined {
  const knowing = listQuestions(project).filter(
    (question) => !question.isTag && countKnown(project, question, classes) > classes.length / 2,
  );
  if (knowing.length === 0) return undefined;
  return bestBy(knowing, (question) => countKnown(project, question, classes));
}

export const nameForNewQuestion = (project: Project): string =>
  distinctName(UNNAMED_QUESTION, (name) => findQuestion(project, name) !== undefined);

/** The first question, unless it has none of the classes and another is clearly meant. */
function likeliestQuestion(project: Project, classes: string[], heading?: string | null): string {
  const able = listQuestions(project).filter((question) => canTake(question, classes));
  const [first] = able;
  if (!first) return nameForNewQuestion(project);
  if (countKnown(project, first, classes) > 0) return first.name;
  // A column headed "class" may hold the classes of any question.
  const headed = able.find(
    ({ name }) => name !== UNNAMED_QUESTION && nameKey(name) === nameKey(heading ?? ''),
  );
  return (headed ?? questionThatKnows(project, classes) ?? first).name;
}

/**
 * The name of the question that these distinct classes answer, for `ensureQuestion`, since it may be new. `named` is
 * the one that the request names, and `heading` is that of a table's column.
 */
export function chooseQuestion(
  project: Project,
  named: string | undefined,
  classes: string[],
  heading?: string | null,
): string {
  if (named === undefined) return likeliestQuestion(project, classes, heading);
  const question = findQuestion(project, named);
  const stranger = classes.find((name) => !isYesOrNo(name));
  if (question?.isTag && stranger !== undefined)
    throw new UserError(
      `"${question.name}" is a tag, whose answers are yes and no, so it cannot take the class "${stranger}". Choose another question.`,
    );
  return question?.name ?? named;
}
