// An answer is a row: item, question, class, source, author, origin and time. Call everything here inside a step.
import type { Role } from '../../../api/labels';
import { itemsOf } from '../project/case-view';
import type { Project } from '../project/project';
import { answerTogether, type ItemSet, setsOf } from './case-answers';
import { BY_MACHINE } from './derived-labels';
import { type Stamp, stampAnswer } from './lineage';

/** A role that a person gives, or one of the two ways in which a run's answer becomes a label. */
export type MarkKind = Role | 'accepted' | 'cluster';

/** An author has one answer that trains and one that scores. */
export type AnswerRole = 'label' | 'truth';

/** The project's own user is stored with no name, so that choosing one changes no answer. */
const own = ({ question }: Project): string => `question = ${question} AND author = '' AND role != 'verdict'`;
const CHOSEN = 'item IN (SELECT value FROM json_each(:ids))';

const KINDS: Record<MarkKind, { role: AnswerRole; source: string; replaces?: string; newSource?: string }> = {
  label: { role: 'label', source: 'person' },
  accepted: { role: 'label', source: 'accepted', replaces: BY_MACHINE },
  cluster: { role: 'label', source: 'cluster', replaces: BY_MACHINE },
  // A check that is corrected, or read again as truth, was still drawn at random.
  truth: { role: 'truth', source: 'person', newSource: 'source' },
  check: { role: 'truth', source: 'check' },
};

const INSERT =
  'INSERT INTO answers (item, question, role, author, class, source, time, folder, origin, of_case)';

/**
 * An author's latest answer replaces their earlier one, but a run's never replaces a person's. Null takes it away. An
 * author who is only named, as by a table, has no copy to be the origin.
 */
export function giveAnswers(
  project: Project,
  ids: readonly number[],
  classId: number | null,
  as: MarkKind,
  author = '',
): void {
  const { role, source, replaces = 'TRUE', newSource = 'excluded.source' } = KINDS[as];
  if (project.cases) {
    if (classId === null) giveAnswers(project.byItem, itemsOf(project, ids), null, as, author);
    else giveForSets(project.byItem, setsOf(project, ids), classId, as, author);
    return;
  }
  const { origin, time } = stampAnswer(project);
  project.run(
    classId === null
      ? `DELETE FROM answers WHERE ${CHOSEN} AND (question, author) = (${project.question}, :author) AND role IN ('${role}', ${role === 'label' ? "'verdict'" : 'NULL'})`
      : `${INSERT} SELECT id, ${project.question}, '${role}', :author, :classId, '${source}', :time, NULL, :origin, NULL
         FROM items WHERE id IN (SELECT value FROM json_each(:ids))
         ON CONFLICT DO UPDATE SET class = :classId, source = ${newSource}, time = :time, confirmed = 0, folder = NULL, origin = :origin, of_case = NULL
         WHERE ${replaces} AND (class, source, confirmed, folder, of_case) IS NOT (:classId, ${newSource}, 0, NULL, NULL)`,
    { ids: JSON.stringify(ids), classId, author, time, origin: author ? null : origin },
  );
}

/** The same, for sets of items that were each answered as a whole. */
export function giveForSets(
  project: Project,
  sets: ItemSet[],
  classId: number,
  as: MarkKind,
  author = '',
): void {
  const { role, replaces } = KINDS[as];
  const answer = { classId, role, author, isByMachine: replaces !== undefined };
  answerTogether(project, sets, answer, (ids) => giveAnswers(project, ids, classId, as, author));
}

/**
 * A label given by hand always takes effect. Where colleagues have answered, it is a verdict beside everyone's answers,
 * which stay as they were so that their agreement is not flattered.
 */
export function giveLabels(project: Project, ids: readonly number[], classId: number): void {
  if (project.cases) {
    const { byItem } = project;
    const answer = { classId, role: 'label', author: '', isByMachine: false } as const;
    answerTogether(byItem, setsOf(project, ids), answer, (items) => giveLabels(byItem, items, classId));
    return;
  }
  const labels = `SELECT item AS value FROM answers WHERE ${CHOSEN} AND question = ${project.question} AND role != 'truth' AND NOT ${BY_MACHINE}`;
  const shared = project.list<number>(`${labels} AND (author != '' OR role = 'verdict')`, {
    ids: JSON.stringify(ids),
  });
  const voted = new Set(
    project.list<number>(`${labels} AND author = '' AND role = 'label'`, { ids: JSON.stringify(shared) }),
  );
  giveAnswers(project, voted.size > 0 ? ids.filter((id) => !voted.has(id)) : ids, classId, 'label');
  if (shared.length === 0) return;
  const ofShared = { ids: JSON.stringify(shared), classId, ...stampAnswer(project) };
  project.run(
    `DELETE FROM answers WHERE ${CHOSEN} AND question = ${project.question} AND role = 'verdict' AND author = '' AND class != :classId`,
    ofShared,
  );
  project.run(
    `${INSERT} SELECT DISTINCT value, ${project.question}, 'verdict', '', :classId, 'person', :time, NULL, :origin, NULL FROM (${labels} AND class != :classId) WHERE TRUE ON CONFLICT DO NOTHING`,
    ofShared,
  );
}

/** Makes people's answers of one role their answers of the other. A person's label is never replaced, and a settled one never withheld. */
export function changeRole(project: Project, ids: readonly number[], to: AnswerRole): void {
  const from = `question = ${project.question} AND role = '${to === 'label' ? 'truth' : 'label'}' AND NOT ${BY_MACHINE}`;
  const kept = `SELECT item FROM answers WHERE ${CHOSEN} AND question = ${project.question} AND role = '${to === 'label' ? 'label' : 'verdict'}' AND NOT ${BY_MACHINE}`;
  const changing = project.list<number>(
    `SELECT item AS value FROM answers WHERE ${CHOSEN} AND ${from} EXCEPT ${kept}`,
    {
      ids: JSON.stringify(itemsOf(project, ids)),
    },
  );
  const values = { ids: JSON.stringify(changing) };
  project.run(
    `DELETE FROM answers WHERE ${CHOSEN} AND question = ${project.question} AND role = '${to}'
 AND (${BY_MACHINE} OR (item, author) IN (SELECT item, author FROM answers WHERE ${CHOSEN} AND ${from}))`,
    values,
  );
  project.run(
    `${INSERT} SELECT item, question, '${to}', author, class, 'person', time, folder, origin, of_case FROM answers WHERE ${CHOSEN} AND ${from}`,
    values,
  );
  project.run(`DELETE FROM answers WHERE ${CHOSEN} AND ${from}`, values);
}

/** A confirmed label is the person's own, and no longer follows its folder. */
export function confirmAnswers(project: Project, ids: readonly number[]): void {
  project.run(
    `UPDATE answers SET confirmed = 1, folder = NULL WHERE ${CHOSEN} AND question = ${project.question} AND role != 'truth' AND source != 'accepted'`,
    { ids: JSON.stringify(itemsOf(project, ids)) },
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

export const personsAnswers = (project: Project, item: number): PersonsAnswer[] =>
  project.all(
    `SELECT role, class AS classId, folder FROM answers WHERE item = ? AND ${own(project)} AND NOT ${BY_MACHINE}`,
    item,
  );

/** A folder holds a video, and not its frames, so it answers for them together. */
const VIDEO_OF_FRAME =
  "SELECT substr(path, 1, instr(path, '#t=') - 1) FROM items WHERE id = ? AND path GLOB '*#t=[0-9]*'";

const GIVE_FOLDER_ANSWER = `${INSERT} VALUES (?, ?, ?, '', ?, 'person', ?, ?, ?, (${VIDEO_OF_FRAME})) ON CONFLICT DO UPDATE
     SET class = excluded.class, source = 'person', time = excluded.time, confirmed = 0, folder = excluded.folder,
       origin = excluded.origin, of_case = excluded.of_case`;

/** An import gives hundreds of answers in a millisecond, and they share one stamp. */
const folderStamps = new WeakMap<Project, Stamp>();

/** The class that an item's folder or file gives it, under the name that it has there. */
export function giveFolderAnswer(
  project: Project,
  item: number,
  role: AnswerRole,
  classId: number,
  folder: string,
): void {
  const last = folderStamps.get(project);
  const stamp = last?.time === Date.now() ? last : stampAnswer(project);
  folderStamps.set(project, stamp);
  project.run(
    GIVE_FOLDER_ANSWER,
    item,
    project.question,
    role,
    classId,
    stamp.time,
    folder,
    stamp.origin,
    item,
  );
}
