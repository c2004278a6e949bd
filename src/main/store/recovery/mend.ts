// Makes salvaged tables agree with each other, in any format. What one has lost is made up from the others where it can be.
import type { Database } from 'better-sqlite3';
import type { Project } from '../project/project';

/** Returns how many items are beyond mending. */
export function mendRows(db: Database, format: number): number {
  const since = (first: number, sql: string): string => (format >= first ? sql : '');
  const known = db.prepare(
    `SELECT count(*) FROM (SELECT id FROM items UNION SELECT item FROM sources UNION SELECT item FROM copies ${since(3, 'UNION SELECT item FROM answers')})`,
  );
  const before = known.pluck().get() as number;
  db.exec(`
    INSERT OR IGNORE INTO roots (id, name, location)
      SELECT root, ifnull(substr(path, 1, instr(path || '/', '/') - 1), 'folder ' || root), 'an unknown place'
      FROM sources LEFT JOIN items ON items.id = item WHERE root NOT IN (SELECT id FROM roots) GROUP BY root;
    INSERT OR IGNORE INTO items (id, path)
      SELECT item, concat_ws('/', name, nullif(below, ''), nullif(entry, '')) || iif(pages, '#' || page, '')
      FROM sources JOIN roots ON roots.id = root WHERE item NOT IN (SELECT id FROM items);
    -- With no stamp, the next import compares the file's picture, and puts the rest right.
    INSERT OR IGNORE INTO sources (item, root, below, entry, page, pages, stamp, width, height)
      SELECT items.id, roots.id, substr(path, length(name) + 2), '', 0, 0, '0', cols, rows
      FROM items JOIN copies ON item = items.id JOIN roots ON instr(path || '/', name || '/') = 1 OR instr(path, name || '#') = 1
      WHERE items.id NOT IN (SELECT item FROM sources) ${since(3, 'AND picture IS NULL')};
    DELETE FROM items WHERE ${since(3, 'ifnull(picture, id)') || 'id'} NOT IN (SELECT item FROM sources WHERE root IN (SELECT id FROM roots));
    ${['sources', 'copies', since(2, 'field_values'), since(3, 'answers'), since(3, 'outlines')]
      .filter(Boolean)
      .map((table) => `DELETE FROM ${table} WHERE item NOT IN (SELECT id FROM items);`)
      .join('')}
    INSERT INTO copies SELECT id, 'raw', 0, 0, 0, '', x'' FROM items WHERE id NOT IN (SELECT item FROM copies);
    INSERT OR IGNORE INTO classes (id, name, colour) SELECT label, 'class ' || label, label
      FROM (SELECT label FROM items UNION SELECT truth FROM items ${since(3, 'UNION SELECT class FROM answers')}) WHERE label NOT NULL;
    ${since(
      3,
      `INSERT OR IGNORE INTO questions SELECT DISTINCT question, 'question ' || question, 0 FROM answers;
       UPDATE classes SET question = answers.question FROM answers WHERE class = classes.id AND classes.question != answers.question;`,
    )}
    ${since(
      2,
      `INSERT OR IGNORE INTO fields SELECT DISTINCT field, 'field ' || field FROM field_values;
       UPDATE sources SET import = NULL WHERE import NOT IN (SELECT id FROM imports);`,
    )}
  `);
  return before - (known.pluck().get() as number);
}

export const itemsWithoutPixels = (project: Project, areRegions = false): number[] =>
  project.column(
    'SELECT item FROM copies JOIN items ON id = item WHERE length(data) = 0 AND (picture NOT NULL) = ?',
    Number(areRegions),
  );

/** Where the answers were lost and the items were not, their own columns still say what they were. Call it inside a step. */
export function restoreAnswers(project: Project): void {
  project.run(
    `INSERT INTO answers (item, question, role, author, class, source, confirmed)
     SELECT * FROM (SELECT id, 1, 'label', '', label, label_source, confirmed FROM items WHERE label NOT NULL
       UNION ALL SELECT id, 1, 'truth', '', truth, iif(truth_source = 'check', 'check', 'person'), 0 FROM items WHERE truth NOT NULL)
     WHERE id NOT IN (SELECT item FROM answers)`,
  );
}
