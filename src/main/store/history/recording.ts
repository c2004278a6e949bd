// Records the rows that a write changes, and brings up to date what follows from them.
import { deriveLabels } from '../answers/derived-labels';
import { setVersion } from '../project/derived';
import type { Project } from '../project/project';
import { CHUNK_BITS, NEW_ITEMS, type Topic, TRACKED_TABLES } from '../project/tracked-tables';

export const lastIdOf = (project: Project, table: string): number =>
  project.column<number>('SELECT seq FROM sqlite_sequence WHERE name = ?', table)[0] ?? 0;

export const lastChange = (project: Project): number =>
  project.column<number>('SELECT ifnull(max(rowid), 0) FROM changes')[0];

/** What one write has changed: the entries that `from` selects, and the items after `lastItem`. */
interface Changes {
  from: string;
  since: number;
  lastItem: number;
}

/** An item's row that is put back has lost its derived columns, and a question's background says which answers are loose. */
const answeredItems = ({ from }: Changes, restores: boolean, tables: string[]): string =>
  `SELECT key FROM ${from} AND name IN ('answers'${restores ? ", 'items'" : ''}) UNION ALL SELECT item FROM answers WHERE item > :lastItem
   ${tables.includes('questions') ? 'UNION ALL SELECT item FROM answers INDEXED BY answers_of_cases WHERE of_case NOT NULL' : ''}`;

/** A picture that is cut keeps its pixels, but stops being an item. One that came in this very step was never worked on. */
const cutsOlderPictures = (project: Project, step: number, written: Changes): boolean =>
  project.column(
    `SELECT 1 FROM ${written.from} AND name = 'items' AND row ->> 'cut' IS NULL
     AND key < (SELECT ifnull(min(key), :lastItem + 1) FROM changes WHERE step = :step AND name = '${NEW_ITEMS}')
     AND (SELECT cut FROM items WHERE id = key) NOT NULL LIMIT 1`,
    { ...written, step },
  ).length > 0;

/** Gives a new version to each chunk that the safety copy must take again. */
function markChunks(project: Project, changes: Changes): void {
  const mark = (chunks: string): unknown =>
    project.run(`INSERT OR REPLACE INTO chunks SELECT *, random() >> 12 FROM (${chunks})`, changes);
  mark(`SELECT DISTINCT name, key >> ${CHUNK_BITS} FROM ${changes.from} AND name != '${NEW_ITEMS}'`);
  for (const { name, key, ofItem } of TRACKED_TABLES)
    if (ofItem)
      mark(`SELECT DISTINCT '${name}', ${key[0]} >> ${CHUNK_BITS} FROM ${name} WHERE ${key[0]} > :lastItem`);
}

/**
 * Records what `work` changes under this step, and brings up to date all that follows from it. With `restores`, the
 * work puts back an earlier state, and the version of the pictures with it. Returns whether anything changed.
 */
export function recordChanges(project: Project, step: number, work: () => void, restores = false): boolean {
  const after = lastChange(project);
  const lastItem = lastIdOf(project, 'items');
  project.run('INSERT INTO open_step VALUES (?, ?)', step, lastItem);
  work();
  const newestItem = lastIdOf(project, 'items');
  if (newestItem > lastItem)
    project.run(
      'INSERT INTO changes VALUES (?, ?, ?, ?, NULL, NULL)',
      step,
      NEW_ITEMS,
      lastItem + 1,
      newestItem,
    );
  const written: Changes = { from: 'changes NOT INDEXED WHERE rowid > :since', since: after, lastItem };
  // An item's other rows that come back are told only by the step's earlier entries.
  const changes: Changes = restores
    ? { from: 'changes WHERE step = :since', since: step, lastItem }
    : written;
  const tables = project.column<string>(`SELECT DISTINCT name FROM ${changes.from}`, changes);
  const topics = new Set<Topic>(
    TRACKED_TABLES.flatMap(({ name, topics }) => (tables.includes(name) ? topics : [])),
  );
  if (newestItem > lastItem) topics.add('pictures');
  if (tables.includes('items') && cutsOlderPictures(project, step, written)) topics.add('pixels');
  if (restores) topics.delete('pictures');
  if (
    tables.length > 0 &&
    deriveLabels(project, answeredItems(written, restores, tables), written).touchesTests
  )
    topics.add('tests');
  for (const topic of topics) setVersion(project, topic);
  markChunks(project, changes);
  project.run('DELETE FROM open_step');
  return tables.length > 0;
}
