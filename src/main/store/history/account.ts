// A step's account is the difference between the rows that it recorded and the rows that are there now.

import type { Account, AccountLine } from '../../../api/accounts';
import { VIDEO_FIELD } from '../../../api/cases';
import { BY_MACHINE } from '../answers/derived-labels';
import { CASES_SETTING } from '../project/case-view';
import type { Project } from '../project/project';
import { NEW_ITEMS } from '../project/tracked-tables';

const OWN = 'step IN (SELECT value FROM json_each(:steps))';

/** Of several entries for one row, the first says how it was. Items from `:firstNew` on were not there at all. */
const firstEntries = (table: string): string =>
  `SELECT key, subkey, row, min(rowid) FROM changes WHERE ${OWN} AND name = '${table}' AND key < :firstNew GROUP BY key, subkey`;

const inNewItems = (table: string, item: string): string =>
  `changes CROSS JOIN ${table} ON ${item} BETWEEN key AND subkey WHERE ${OWN} AND name = '${NEW_ITEMS}'`;

const OF_OLD_ITEMS = `
  SELECT CASE WHEN row IS NULL THEN 'added' WHEN class IS NULL THEN 'removed' ELSE 'replaced' END AS change,
    subkey,
    ifnull(row ->> 'source', source) AS source,
    iif(row IS NULL, folder, row ->> 'folder') NOT NULL AS isImported,
    iif(class IS NULL, EXISTS (SELECT 1 FROM answers
      WHERE (item, question, class) = (key, subkey ->> 0, row ->> 'class')
        AND (author = subkey ->> 2 OR time IS row ->> 'time') AND NOT ${BY_MACHINE}), 0) AS livesOn,
    iif(row IS NULL, of_case, row ->> 'of_case') AS ofCase
  FROM (${firstEntries('answers')})
    LEFT JOIN answers ON (item, question, role, author) = (key, subkey ->> 0, subkey ->> 1, subkey ->> 2)
  WHERE (class, source) IS NOT (row ->> 'class', row ->> 'source')`;

/** Labels can be given to a long step's new items while it goes on. Those are not its own. */
const OF_NEW_ITEMS = `
  SELECT 'added', json_array(question, role, author) AS answer, source, folder NOT NULL, 0, of_case FROM ${inNewItems('answers', 'item')}
    AND (item, answer) NOT IN (SELECT key, subkey FROM changes
      WHERE step > :first AND NOT ${OWN} AND name = 'answers' AND row IS NULL)`;

/** An answer for a case has a row for each of its items, and counts once while the project has cases. */
const ANSWERS = `
  SELECT change, subkey ->> 0 AS question, subkey ->> 2 AS author, isImported, livesOn,
    iif(:hasCases, count(*) - count(ofCase) + count(DISTINCT ofCase), count(*)) AS count,
    CASE WHEN ${BY_MACHINE} THEN 'machine' WHEN source = 'check' THEN 'check' ELSE subkey ->> 1 END AS kind
  FROM (${OF_OLD_ITEMS} UNION ALL ${OF_NEW_ITEMS}) GROUP BY change, subkey, source, isImported, livesOn`;

/** A picture that is cut up is no item. */
const ITEMS = `
  SELECT count(*) FILTER (WHERE isItem > wasItem) + (SELECT count(*) FROM ${inNewItems('items', 'id')} AND cut IS NULL) AS added,
    count(*) FILTER (WHERE isItem < wasItem) AS removed
  FROM (SELECT row NOT NULL AND row ->> 'cut' IS NULL AS wasItem, id NOT NULL AND cut IS NULL AS isItem
    FROM (${firstEntries('items')}) LEFT JOIN items ON id = key)`;

/** Videos are cases until the user chooses. */
function goesByCase(project: Project): boolean {
  const rule = project.setting(CASES_SETTING);
  return rule === undefined
    ? project.one('SELECT 1 FROM fields WHERE name = ?', VIDEO_FIELD) !== undefined
    : rule !== null;
}

/** Of the entries in the history that one step has just written, undone or redone. */
export function accountOf(project: Project, entries: number[]): Account {
  const steps = JSON.stringify(entries);
  const [firstNew] = project.column<number | null>(
    `SELECT min(key) FROM changes WHERE ${OWN} AND name = '${NEW_ITEMS}'`,
    { steps },
  );
  const hasCases = Number(goesByCase(project));
  const values = { steps, first: entries[0] ?? 0, firstNew: firstNew ?? Number.MAX_SAFE_INTEGER };
  const questions = project.all<{ id: number; name: string }>('SELECT id, name FROM questions');
  const nameOf = (question: number): string | undefined =>
    questions.length > 1 ? questions.find(({ id }) => id === question)?.name : undefined;
  return {
    answers: project.all<AccountLine>(ANSWERS, { ...values, hasCases }).map((line) => ({
      ...line,
      questionName: nameOf(line.question),
      isImported: Boolean(line.isImported),
      livesOn: Boolean(line.livesOn),
    })),
    items: project.one(ITEMS, values) as Account['items'],
  };
}
