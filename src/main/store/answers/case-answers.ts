// An answer for a case is a row for each of its items, which names the case. So it moves, merges and is undone with them.

import type { Project } from '../project/project';
import { BY_MACHINE, isLoose, looseAnswers } from './derived-labels';

/** Items that were answered as a whole. */
export interface ItemSet {
  name: string;
  ids: number[];
}

interface Answer {
  classId: number;
  role: 'label' | 'truth';
  author: string;
  isByMachine: boolean;
}

/** The class that a case has unless one of its items shows another. Null where a case goes by the mean of its items. */
export const backgroundOf = (project: Project): number | null =>
  project.column<number | null>('SELECT background FROM questions WHERE id = ?', project.question)[0] ?? null;

/** The cases with these ids, in a project that is seen by case. */
export function setsOf(project: Project, ids: readonly number[]): ItemSet[] {
  const cases = project.cases?.read();
  if (!cases) return [];
  const places = [...new Set(ids.map(cases.placeOf))].filter((place) => place >= 0);
  return places.map((place) => ({ name: cases.names[place], ids: cases.members[place] }));
}

const OWN = 'question = :question AND role = :role AND author = :author';
const CHOSEN = 'item IN (SELECT value FROM json_each(:ids))';

/** "Some frame has a heron" leaves standing what the same person has said of single frames, unless it contradicts that. */
function itemsToAnswer(project: Project, sets: ItemSet[], answer: Answer): ItemSet[] {
  const background = backgroundOf(project);
  const { classId, role, author, isByMachine } = answer;
  if (background === null || background === classId || isByMachine) return sets;
  const rows = project.all<{ item: number; class: number }>(
    `SELECT item, class FROM answers WHERE ${CHOSEN} AND ${OWN} AND NOT ${BY_MACHINE}
     AND (class = :background OR (class = :classId AND of_case IS NULL))`,
    {
      ids: JSON.stringify(sets.flatMap(({ ids }) => ids)),
      question: project.question,
      role,
      author,
      classId,
      background,
    },
  );
  const standing = new Map(rows.map((row) => [row.item, row.class]));
  return sets.map(({ name, ids }) => {
    const isContradicted = ids.every((id) => standing.get(id) === background);
    return { name, ids: isContradicted ? ids : ids.filter((id) => !standing.has(id)) };
  });
}

/** After the cases have changed, an earlier answer can reach into other cases. A part of it would say what nobody said. */
function dropOverlapped(project: Project, sets: ItemSet[], { role, author }: Answer): void {
  const ids = JSON.stringify(sets.flatMap((set) => set.ids));
  project.run(
    `DELETE FROM ${looseAnswers(project)} AND ${OWN} AND NOT ${CHOSEN}
     AND (of_case, class) IN (SELECT of_case, class FROM answers WHERE ${CHOSEN} AND ${OWN} AND ${isLoose('answers')})`,
    { ids, question: project.question, role, author },
  );
}

/** `give` writes the answer for single items. Call it inside a step. */
export function answerTogether(
  project: Project,
  sets: ItemSet[],
  answer: Answer,
  give: (ids: number[]) => void,
): void {
  const { classId, role, author, isByMachine } = answer;
  const open = itemsToAnswer(project, sets, answer);
  if (!isByMachine) dropOverlapped(project, sets, answer);
  give(open.flatMap(({ ids }) => ids));
  const named = open.flatMap(({ name, ids }, i) =>
    sets[i].ids.length > 1 ? ids.map((id) => [id, name]) : [],
  );
  project.run(
    `UPDATE answers SET of_case = named.value ->> 1 FROM json_each(:named) AS named
     WHERE item = named.value ->> 0 AND question = :question AND author = :author AND class = :classId
       AND role IN (:role, iif(:role = 'label', 'verdict', NULL)) AND ${isByMachine ? '' : 'NOT'} ${BY_MACHINE}`,
    { named: JSON.stringify(named), question: project.question, role, author, classId },
  );
}
