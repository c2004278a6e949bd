// The tables that hold the user's work. Triggers write each of their rows into `changes` as it was before a change, and
// refuse a change that is part of no step. Undo, the versions and the safety copy all follow from that list.
import type { Database } from 'better-sqlite3';

/** What derived data can be made from. Each has a version. */
export type Topic =
  /** Which items there are, and their pixels. An undo brings the earlier version back, so that a run is current again. */
  | 'pictures'
  /** The pixels of the items that were there already. New items leave it alone. */
  | 'pixels'
  /** Where the items are, and which are missing. */
  | 'paths'
  /** Truth, checks and exclusions. An ordinary label leaves it alone. */
  | 'tests'
  /** Any answer at all. */
  | 'answers'
  | 'classes'
  | 'fields'
  /** What runs say of the items that came after them. */
  | 'predictions'
  /** The near copies that have been found among the answered items. */
  | 'copies';

export interface TrackedTable {
  name: string;
  key: string[];
  /** Those that a change to it outdates. */
  topics: Topic[];
  /** Its first key is an item, with which its rows come and go. */
  ofItem?: 'one row' | 'many rows';
  /** Columns that are worked out from other tables, and so are never recorded. */
  derivedColumns?: string[];
  /** Columns that are recorded with the rest. A statement that sets no others is no step. */
  quietColumns?: string[];
  /** JSON cannot hold this column. */
  blob?: string;
  /** Only the rows with these keys are tracked. */
  only?: string[];
}

/** Each comes after the tables that it has a key to. */
export const TRACKED_TABLES: TrackedTable[] = [
  {
    name: 'settings',
    key: ['key'],
    topics: [],
    only: [
      'levels',
      'range is chosen',
      'pathRules',
      'cutting',
      'author',
      'colleagues',
      'cases',
      'background is chosen',
    ],
  },
  { name: 'versions', key: ['topic'], topics: [], only: ['pictures'] },
  { name: 'questions', key: ['id'], topics: ['classes'] },
  { name: 'classes', key: ['id'], topics: ['classes'] },
  { name: 'class_heirs', key: ['class'], topics: ['classes'] },
  { name: 'fields', key: ['id'], topics: ['fields'] },
  { name: 'roots', key: ['id'], topics: ['paths'] },
  { name: 'imports', key: ['id'], topics: [] },
  {
    name: 'items',
    key: ['id'],
    topics: ['tests'],
    ofItem: 'one row',
    derivedColumns: ['label', 'label_source', 'confirmed', 'truth', 'truth_source'],
  },
  {
    name: 'sources',
    key: ['item'],
    topics: ['paths'],
    ofItem: 'one row',
    quietColumns: ['stamp', 'taken', 'checksum'],
  },
  { name: 'copies', key: ['item'], topics: ['pictures', 'pixels'], ofItem: 'one row', blob: 'data' },
  { name: 'outlines', key: ['item'], topics: [], ofItem: 'one row' },
  { name: 'deleted_regions', key: ['item', 'x', 'y', 'w', 'h'], topics: [], ofItem: 'many rows' },
  { name: 'answers', key: ['item', 'question', 'role', 'author'], topics: ['answers'], ofItem: 'many rows' },
  { name: 'field_values', key: ['item', 'field'], topics: ['fields'], ofItem: 'many rows' },
];

/** In `changes`, it stands for the items from `key` to `subkey`, which the step added. */
export const NEW_ITEMS = 'new items';

/** The safety copy holds a table in chunks, each for 2 to this power of its first key's values. */
export const CHUNK_BITS = 10;

export const COLUMNS_SQL = "SELECT name FROM pragma_table_info(?) WHERE type != 'BLOB'";

/** Of all that `COLUMNS_SQL` finds. They are asked of the file, so that a column added to a table is never lost. */
export const recordedColumns = ({ derivedColumns }: TrackedTable, columns: string[]): string[] =>
  columns.filter((column) => !derivedColumns?.includes(column));

function triggersOf(table: TrackedTable, columns: string[]): string[] {
  const { name, key, ofItem, quietColumns, blob, only } = table;
  const listed = (row: string, names: string[]): string => names.map((column) => `${row}."${column}"`).join();
  const trigger = (event: string, row: 'OLD' | 'NEW', condition = 'TRUE'): string => {
    const before = `json_object(${columns.map((column) => `'${column}', OLD."${column}"`)}), ${blob ? `OLD.${blob}` : 'NULL'}`;
    return `CREATE TEMP TRIGGER "${name} ${event.split(' ')[0]}" AFTER ${event} ON main.${name}
      WHEN ${condition} ${only ? `AND ${row}.${key[0]} IN ('${only.join("', '")}')` : ''} BEGIN
        INSERT INTO changes VALUES ((SELECT id FROM open_step), '${name}', ${row}.${key[0]},
          ${key.length > 1 ? `json_array(${listed(row, key.slice(1))})` : 'NULL'}, ${row === 'OLD' ? before : 'NULL, NULL'});
      END`;
  };
  const watched = columns.filter((column) => !quietColumns?.includes(column) && !key.includes(column));
  // A step records its new items as one range, so that a large import costs nothing here.
  const isOldItem = `NOT EXISTS (SELECT 1 FROM open_step WHERE NEW.${key[0]} > last_item)`;
  return [
    trigger('DELETE', 'OLD'),
    trigger(
      `UPDATE OF "${watched.join('", "')}"`,
      'OLD',
      `(${listed('OLD', columns)}) IS NOT (${listed('NEW', columns)})`,
    ),
    ...(ofItem === 'one row' ? [] : [trigger('INSERT', 'NEW', ofItem && isOldItem)]),
  ];
}

/** The triggers belong to the connection, and not to the file. `REPLACE` fires none, so never use it on a tracked table. */
export function trackChanges(db: Database): void {
  db.exec('CREATE TEMP TABLE open_step (id INTEGER, last_item INTEGER)');
  for (const table of TRACKED_TABLES) {
    const columns = recordedColumns(table, db.prepare<string, string>(COLUMNS_SQL).pluck().all(table.name));
    db.exec(triggersOf(table, columns).join(';'));
  }
}
