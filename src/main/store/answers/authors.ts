// Who gave which answer.

import { LIMITS } from '../../../api/limits';
import { UNNAMED_AUTHOR } from '../../../api/questions';
import { UserError } from '../../../model/user-error';
import type { Project } from '../project/project';
import { copiesOf, knownCopies, rememberCopy } from './colleagues';
import { BY_MACHINE, isLoose } from './derived-labels';
import { claimCopy, lineageOf, nameOwnCopy } from './lineage';

export const chosenAuthor = (project: Project): string | undefined => project.setting<string>('author');

/** The name of the project's own user. */
export const ownAuthor = (project: Project): string => chosenAuthor(project) ?? UNNAMED_AUTHOR;

export function tidyAuthor(text: string): string {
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

const COLUMNS = 'item, question, role, author, class, source, time, origin, of_case';

/** Of two answers by one author the later stands, and a run's gives way to a person's. */
const LATER_STANDS = `ON CONFLICT DO UPDATE SET (class, source, time, origin, of_case, confirmed, folder) =
    (excluded.class, excluded.source, excluded.time, excluded.origin, excluded.of_case, excluded.confirmed, excluded.folder)
  WHERE ifnull(excluded.time, 0) >= ifnull(time, 0) OR ${BY_MACHINE}`;

function moveAnswers(
  project: Project,
  which: string,
  values: { to: string; from?: string; copy?: number },
): void {
  project.run(
    `INSERT INTO answers (${COLUMNS}, confirmed, folder)
     SELECT item, question, role, :to, class, source, time, ifnull(origin, :copy), of_case, confirmed, folder FROM answers WHERE ${which} ${LATER_STANDS}`,
    { copy: null, ...values },
  );
  project.run(`DELETE FROM answers WHERE ${which}`, values);
}

/** Says whose a copy is. Call it inside a step. */
export const assignCopy = (project: Project, id: number, author: string): void =>
  rememberCopy(project, id, { author, claimedBy: author === '' ? claimCopy(project).id : undefined });

/** If the new name is an author's already, the two become one. Call it inside a step. */
export function renameAuthor(project: Project, from: string, to: string): void {
  moveAnswers(project, 'author = :from', { from, to });
  for (const id of copiesOf(knownCopies(project), from)) assignCopy(project, id, to);
}

/** The answers that were given in this copy, and have passed for the user's own, go to their author. Call it inside a step. */
export function giveBackAnswers(project: Project, copy: number, author: string): void {
  const origin = `ifnull(origin, ${Number(lineageOf(project)[0]?.id ?? 0)})`;
  moveAnswers(project, `author = '' AND NOT ${BY_MACHINE} AND ${origin} = :copy`, { to: author, copy });
  assignCopy(project, copy, author);
}

/** Answers that were read in under that name become the user's own. Call it inside a step. */
export function nameOwnAuthor(project: Project, given: string): void {
  const name = tidyAuthor(given);
  if (!name) return;
  project.setSetting('author', name);
  nameOwnCopy(project, name);
  renameAuthor(project, name, '');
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
  /** The copy of the project in which it was given. Null if that was before format 4, or its author is only a name. */
  origin: number | null;
  /** The name of the case that it was given for, if it was not given for this item alone. */
  ofCase: string | null;
}

export const isPersons = ({ source }: AnswerRow): boolean => source === 'person' || source === 'check';

const ANSWERS =
  'SELECT item, question, role, author, class AS classId, source, time, origin, of_case AS ofCase FROM answers';

/** Of every question, by item. */
export const allAnswers = (project: Project): AnswerRow[] => project.all(ANSWERS);

const HAS_RIVAL = `EXISTS (SELECT 1 FROM answers AS rival
  WHERE (rival.item, rival.question) = (own.item, own.question) AND rival.class != own.class)`;

/**
 * People's answers to the project's question, for the items that a colleague has answered, or only for those whose
 * answers differ. "Some frame has a heron" is not set against "this frame is empty".
 */
export const sharedAnswers = (project: Project, onlyDiffering: boolean): AnswerRow[] =>
  project.all(
    `${ANSWERS} WHERE question = :question AND NOT ${BY_MACHINE}
     AND item IN (SELECT item FROM answers AS own CROSS JOIN items ON id = item
       WHERE author > '' AND question = :question AND ${onlyDiffering ? HAS_RIVAL : 'TRUE'} AND NOT excluded AND cut IS NULL)
     AND NOT (${isLoose('answers')} AND EXISTS (SELECT 1 FROM answers AS other
       WHERE (other.item, other.question) = (answers.item, answers.question) AND other.of_case IS NULL AND NOT ${BY_MACHINE}))`,
    { question: project.question },
  );

export const hasColleagues = (project: Project): boolean =>
  project.one("SELECT 1 FROM answers INDEXED BY answers_by_colleagues WHERE author > ''") !== undefined;

/** The names under which colleagues have answered. */
export const colleagueNames = (project: Project): string[] =>
  project.column("SELECT DISTINCT author FROM answers INDEXED BY answers_by_colleagues WHERE author > ''");

/** When the user answered before format 4, with the answers that only the undo history still holds. */
export const legacyTimes = (project: Project): Set<number> =>
  new Set(
    project.list<number>(
      `SELECT DISTINCT time AS value FROM (
         SELECT author, role, source, time, origin FROM answers UNION ALL
         SELECT row ->> 'author', row ->> 'role', row ->> 'source', row ->> 'time', row ->> 'origin' FROM changes WHERE name = 'answers')
       WHERE author = '' AND origin IS NULL AND time NOT NULL AND role != 'verdict' AND NOT ${BY_MACHINE}`,
    ),
  );

/** Call it inside a step. */
export function addAnswers(project: Project, answers: AnswerRow[]): void {
  project.run(
    `INSERT INTO answers (${COLUMNS})
     SELECT value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, value ->> 5, value ->> 6, value ->> 7, value ->> 8
     FROM json_each(?) WHERE TRUE ${LATER_STANDS}`,
    JSON.stringify(
      answers.map(({ item, question, role, author, classId, source, time, origin, ofCase }) => [
        item,
        question,
        role,
        author,
        classId,
        source,
        time,
        origin,
        ofCase,
      ]),
    ),
  );
}
