// An answer is a row: item, question, class, source, author and time. Call everything here inside a step.
import type { Role } from '../../../api/labels';
import type { Project } from '../project/project';
import { BY_MACHINE, FIRST_QUESTION } from './derived-labels';

/** A role that a person gives, or one of the two ways in which a run's answer becomes a label. */
export type MarkKind = Role | 'accepted' | 'cluster';

/** An author has one answer that trains and one that scores. */
export type AnswerRole = 'label' | 'truth';

/** Whoever has the project open, until authors are named. */
const OWN = `question = ${FIRST_QUESTION} AND author = ''`;
const CHOSEN = 'item IN (SELECT value FROM json_each(:ids))';

const KINDS: Record<MarkKind, { role: AnswerRole; source: string; replaces?: string; newSource?: string }> = {
  label: { role: 'label', source: 'person' },
  accepted: { role: 'label', source: 'accepted', replaces: BY_MACHINE },
  cluster: { role: 'label', source: 'cluster', replaces: BY_MACHINE },
  // A check that is corrected, or read again as truth, was still drawn at random.
  truth: { role: 'truth', source: 'person', newSource: 'source' },
  check: { role: 'truth', source: 'check' },
};

const INSERT = 'INSERT INTO answers (item, question, role, author, class, source, time, folder)';

/** An author's latest answer replaces their earlier one, but a run's never replaces a person's. Null takes it away. */
export function giveAnswers(project: Project, ids: readonly number[], classId: number | null, as: MarkKind): void {
  const { role, source, replaces = 'TRUE', newSource = 'excluded.source' } = KINDS[as];
  project.run(
    classId === null
      ? `DELETE FROM answers WHERE ${CHOSEN} AND ${OWN} AND role = '${role}'`
      : `${INSERT} SELECT id, ${FIRST_QUESTION}, '${role}', '', :classId, '${source}', :time, NULL
         FROM items WHERE id IN (SELECT value FROM json_each(:ids))
         ON CONFLICT DO UPDATE SET class = :classId, source = ${newSource}, time = :time, confirmed = 0, folder = NULL
         WHERE ${replaces} AND (class, source, confirmed, folder) IS NOT (:classId, ${newSource}, 0, NULL)`,
    { ids: JSON.stringify(ids), classId, time: Date.now() },
  );
}

/** Makes people's answers of one role their answers of the other. A person's label is never replaced. */
export function changeRole(project: Project, ids: readonly number[], to: AnswerRole): void {
  const from = `${OWN} AND role != '${to}' AND NOT ${BY_MACHINE}`;
  const kept = `SELECT item FROM answers WHERE ${CHOSEN} AND ${OWN} AND role = 'label' AND NOT ${BY_MACHINE}`;
  const changing = project.list<number>(
    `SELECT item AS value FROM answers WHERE ${CHOSEN} AND ${from} ${to === 'label' ? `EXCEPT ${kept}` : ''}`,
    { ids: JSON.stringify(ids) },
  );
  const values = { ids: JSON.stringify(changing) };
  project.run(`DELETE FROM answers WHERE ${CHOSEN} AND ${OWN} AND role = '${to}'`, values);
  project.run(
    `${INSERT} SELECT item, question, '${to}', author, class, 'person', time, folder FROM answers WHERE ${CHOSEN} AND ${from}`,
    values,
  );
  project.run(`DELETE FROM answers WHERE ${CHOSEN} AND ${from}`, values);
}

/** A confirmed label is the person's own, and no longer follows its folder. */
export function confirmAnswers(project: Project, ids: readonly number[]): void {
  project.run(
    `UPDATE answers SET confirmed = 1, folder = NULL WHERE ${CHOSEN} AND ${OWN} AND role = 'label' AND source != 'accepted'`,
    { ids: JSON.stringify(ids) },
  );
}

/** The answers of one class go to `heir`, or go altogether when that is null. */
export function passAnswersOn(project: Project, classId: number, heir: number | null): void {
  if (heir === null) project.run('DELETE FROM answers WHERE class = ?', classId);
  else project.run('UPDATE answers SET class = ? WHERE class = ?', heir, classId);
}

export interface PersonsAnswer {
  role: AnswerRole;
  classId: number;
  /** What its folder or file called the class, if it came from there. */
  folder: string | null;
}

const PERSONS_ANSWERS = `SELECT role, class AS classId, folder FROM answers WHERE item = ? AND ${OWN} AND NOT ${BY_MACHINE}`;

export const personsAnswers = (project: Project, item: number): PersonsAnswer[] => project.all(PERSONS_ANSWERS, item);

const GIVE_FOLDER_ANSWER = `${INSERT} VALUES (?, ${FIRST_QUESTION}, ?, '', ?, 'person', ?, ?) ON CONFLICT DO UPDATE
     SET class = excluded.class, source = 'person', time = excluded.time, confirmed = 0, folder = excluded.folder`;

/** The class that an item's folder or file gives it, under the name that it has there. */
export function giveFolderAnswer(project: Project, item: number, role: AnswerRole, classId: number, folder: string): void {
  project.run(GIVE_FOLDER_ANSWER, item, role, classId, Date.now(), folder);
}
