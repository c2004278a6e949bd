// Who gave which answer.

import { LIMITS } from '../../../api/limits';
import { UNNAMED_AUTHOR } from '../../../api/questions';
import { UserError } from '../../../model/user-error';
import type { Project } from '../project/project';
import { BY_MACHINE } from './derived-labels';

export const chosenAuthor = (project: Project): string | undefined => project.setting<string>('author');

/** The name of the project's own user. */
export const ownAuthor = (project: Project): string => chosenAuthor(project) ?? UNNAMED_AUTHOR;

function tidyAuthor(text: string): string {
  const name = text
    .normalize('NFC')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  if (name.length > LIMITS.classNameLength)
    throw new UserError(`An author's name is over the limit of ${LIMITS.classNameLength} characters.`);
  return name;
}

export const storedAuthor = (project: Project, name: string): string =>
  tidyAuthor(name) === ownAuthor(project) ? '' : tidyAuthor(name);

/** Answers that were read in under that name become the user's own, where they are the later ones. Call it inside a step. */
export function nameOwnAuthor(project: Project, given: string): void {
  const name = tidyAuthor(given);
  if (!name) return;
  project.setSetting('author', name);
  project.run(
    `INSERT INTO answers SELECT item, question, role, '', class, source, time, confirmed, folder FROM answers WHERE author = :name
     ON CONFLICT DO UPDATE SET (class, source, time) = (excluded.class, excluded.source, excluded.time) WHERE excluded.time > ifnull(time, 0) OR ${BY_MACHINE}`,
    { name },
  );
  project.run('DELETE FROM answers WHERE author = ?', name);
}

export interface AnswerRow {
  item: number;
  question: number;
  role: 'label' | 'truth' | 'verdict';
  /** '' for the project's own user. */
  author: string;
  classId: number;
  source: 'person' | 'accepted' | 'cluster' | 'check';
  time: number | null;
}

const ANSWERS = 'SELECT item, question, role, author, class AS classId, source, time FROM answers';

/** Of every question, by item. */
export const allAnswers = (project: Project): AnswerRow[] => project.all(ANSWERS);

/** People's answers to the project's question, for the items that a colleague has answered. */
export const sharedAnswers = (project: Project): AnswerRow[] =>
  project.all(
    `${ANSWERS} WHERE question = :question AND NOT ${BY_MACHINE}
     AND item IN (SELECT item FROM answers JOIN items ON id = item WHERE author > '' AND question = :question AND NOT excluded AND cut IS NULL)`,
    { question: project.question },
  );

export const hasColleagues = (project: Project): boolean =>
  project.one("SELECT 1 FROM answers INDEXED BY answers_by_colleagues WHERE author > ''") !== undefined;

/** An author's later answer replaces their earlier one. Call it inside a step. */
export function addAnswers(project: Project, answers: AnswerRow[]): void {
  project.run(
    `INSERT INTO answers (item, question, role, author, class, source, time)
     SELECT value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, value ->> 5, value ->> 6 FROM json_each(?) WHERE TRUE
     ON CONFLICT DO UPDATE SET (class, source, time, confirmed, folder) = (excluded.class, excluded.source, excluded.time, 0, NULL)`,
    JSON.stringify(
      answers.map(({ item, question, role, author, classId, source, time }) => [
        item,
        question,
        role,
        author,
        classId,
        source,
        time,
      ]),
    ),
  );
}
