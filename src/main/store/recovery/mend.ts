// Makes salvaged tables agree with each other, in any format. What one has lost is made up from the others where it can be.
import type { Database } from 'better-sqlite3';
import { UNNAMED_QUESTION } from '../../../api/questions';
import { deriveLabels } from '../answers/derived-labels';
import { FIRST_QUESTION, type Project } from '../project/project';
import { TRACKED_TABLES } from '../project/tracked-tables';
import { BY_PEOPLE } from './tally';

/** The items of which too little is left, and the labels that were on them. */
export interface Unmended {
  lostItems: number;
  lostLabels: number;
}

export function mendRows(db: Database, format: number): Unmended {
  const since = (first: number, sql: string): string => (format >= first ? sql : '');
  const count = (rows: string): number => db.prepare(`SELECT count(*) FROM ${rows}`).pluck().get() as number;
  const items = `(SELECT id FROM items UNION SELECT item FROM sources UNION SELECT item FROM copies ${since(3, 'UNION SELECT item FROM answers')})`;
  const labels = since(3, BY_PEOPLE) || 'items WHERE label NOT NULL OR truth NOT NULL';
  const itemsBefore = count(items);
  const labelsBefore = count(labels);
  const tablesOfItems = TRACKED_TABLES.filter(
    ({ name, ofItem }) => ofItem && name !== 'items' && count(`sqlite_schema WHERE name = '${name}'`) > 0,
  );
  db.exec(`
    INSERT OR IGNORE INTO roots (id, name, location)
      SELECT root, ifnull(substr(path, 1, instr(path || '/', '/') - 1), 'folder ' || root), 'an unknown place'
      FROM sources LEFT JOIN items ON items.id = item WHERE root NOT IN (SELECT id FROM roots) GROUP BY root;
    INSERT OR IGNORE INTO items (id, path)
      SELECT item, concat_ws('/', name, nullif(below, ''), nullif(entry, '')) || CASE
        WHEN pages > 0 THEN '#' || page WHEN pages < 0 THEN '#t=' || rtrim(rtrim(format('%.3f', page / 1000.0), '0'), '.') ELSE '' END
      FROM sources JOIN roots ON roots.id = root WHERE item NOT IN (SELECT id FROM items);
    -- With no stamp, the next import compares the file's picture, and puts the rest right.
    INSERT OR IGNORE INTO sources (item, root, below, entry, page, pages, stamp, width, height)
      SELECT items.id, roots.id, substr(path, length(name) + 2), '', 0, 0, '0', cols, rows
      FROM items JOIN copies ON item = items.id JOIN roots ON instr(path || '/', name || '/') = 1 OR instr(path, name || '#') = 1
      WHERE items.id NOT IN (SELECT item FROM sources) ${since(3, 'AND picture IS NULL')};
    DELETE FROM items WHERE ${since(3, 'ifnull(picture, id)') || 'id'} NOT IN (SELECT item FROM sources WHERE root IN (SELECT id FROM roots));
    ${tablesOfItems.map(({ name, key }) => `DELETE FROM ${name} WHERE ${key[0]} NOT IN (SELECT id FROM items);`).join('')}
    INSERT INTO copies SELECT id, 'raw', 0, 0, 0, '', x'' FROM items WHERE id NOT IN (SELECT item FROM copies);
    INSERT OR IGNORE INTO classes (id, name, colour) SELECT label, 'class ' || label, label
      FROM (SELECT label FROM items UNION SELECT truth FROM items ${since(3, 'UNION SELECT class FROM answers')}) WHERE label NOT NULL;
    ${since(
      3,
      `UPDATE classes SET question = answers.question FROM answers WHERE class = classes.id AND classes.question != answers.question;
       INSERT OR IGNORE INTO questions (id, name, is_tag)
         SELECT question, iif(question = ${FIRST_QUESTION}, '${UNNAMED_QUESTION}', 'question ' || question), 0
         FROM (SELECT question FROM classes UNION SELECT ${FIRST_QUESTION} WHERE NOT EXISTS (SELECT 1 FROM questions));`,
    )}
    ${since(
      2,
      `INSERT OR IGNORE INTO fields SELECT DISTINCT field, 'field ' || field FROM field_values;
       UPDATE sources SET import = NULL WHERE import NOT IN (SELECT id FROM imports);`,
    )}
  `);
  return { lostItems: itemsBefore - count(items), lostLabels: labelsBefore - count(labels) };
}

export const itemsWithoutPixels = (project: Project, areRegions = false): number[] =>
  project.column(
    'SELECT item FROM copies JOIN items ON id = item WHERE length(data) = 0 AND (picture NOT NULL) = ?',
    Number(areRegions),
  );

/** Where answers were lost, the labels that were derived from them still say what they came to. A salvage gathers those. */
function restoreAnswers(project: Project): void {
  project.run(
    `INSERT INTO answers (item, question, role, author, class, source, confirmed)
     SELECT * FROM (
       SELECT item, question, 'label', '', label AS class, label_source, confirmed FROM other_labels
       UNION ALL SELECT item, question, 'truth', '', truth, iif(truth_source = 'check', 'check', 'person'), 0 FROM other_labels) AS lost
     WHERE (class, question) IN (SELECT id, question FROM classes) AND item IN (SELECT id FROM items)
       AND NOT EXISTS (SELECT 1 FROM answers WHERE (item, question) = (lost.item, lost.question))`,
  );
}

/** Makes the answers and every item's labels agree. Call it inside a step. */
export function mendLabels(project: Project, areAnswersLost: boolean): void {
  if (areAnswersLost) restoreAnswers(project);
  deriveLabels(
    project,
    `SELECT id FROM items WHERE label NOT NULL OR truth NOT NULL
     UNION SELECT item FROM answers UNION SELECT item FROM other_labels`,
    {},
  );
}
