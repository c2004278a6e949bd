// A step holds each row that it changed as it is on the step's other side, so undo and redo are one swap.
import { UserError } from '../../../model/user-error';
import { idsOfItems } from '../project/case-view';
import type { Project } from '../project/project';
import {
  COLUMNS_SQL,
  NEW_ITEMS,
  recordedColumns,
  TRACKED_TABLES,
  type TrackedTable,
} from '../project/tracked-tables';
import { accountOf } from './account';
import { enterAccount } from './ledger';
import { lastChange, recordChanges } from './recording';

const NEXT = {
  undo: 'FROM steps WHERE NOT undone ORDER BY id DESC LIMIT 1',
  redo: 'FROM steps WHERE undone AND id > (SELECT ifnull(max(id), 0) FROM steps WHERE if_stopped NOT NULL) ORDER BY id LIMIT 1',
};
export type Direction = keyof typeof NEXT;

export const nextStepTitle = (project: Project, direction: Direction): string | null =>
  project.column<string>(`SELECT title ${NEXT[direction]}`)[0] ?? null;

/** Whether the next step concerns labels and classes alone, and so is safe beside an import. */
export const nextStepLeavesItems = (project: Project, direction: Direction): boolean =>
  project.one(
    `SELECT 1 FROM changes WHERE step = (SELECT id ${NEXT[direction]}) AND name IN (?, 'sources', 'roots', 'settings')`,
    NEW_ITEMS,
  ) === undefined;

/** Leaves one entry for each row: the earliest, or for an item that the step added, one that says it was not there. */
function condense(project: Project, step: number): void {
  const added = `FROM changes AS added JOIN items ON items.id BETWEEN added.key AND added.subkey
    WHERE added.step = :step AND added.name = '${NEW_ITEMS}'`;
  project.run(
    `DELETE FROM changes WHERE step = :step AND name = 'items' AND key IN (SELECT items.id ${added})`,
    { step },
  );
  project.run(
    `DELETE FROM changes WHERE step = :step
     AND rowid NOT IN (SELECT min(rowid) FROM changes WHERE step = :step GROUP BY name, key, subkey)`,
    { step },
  );
  project.run(`INSERT INTO changes (step, name, key) SELECT :step, 'items', items.id ${added}`, { step });
}

/** The step's entries for a table, without those that the swap itself is adding. */
const entriesOf = (name: string): string =>
  `changes WHERE step = :step AND name = '${name}' AND changes.rowid <= :last`;

interface Swap {
  step: number;
  last: number;
}

function takeOut(project: Project, { name, key, ofItem }: TrackedTable, swap: Swap): void {
  const keys = key.map((_, i) => (i === 0 ? 'key' : `subkey ->> ${i - 1}`));
  project.run(`DELETE FROM ${name} WHERE (${key}) IN (SELECT ${keys} FROM ${entriesOf(name)})`, swap);
  if (ofItem && name !== 'items')
    project.run(
      `DELETE FROM ${name} WHERE item IN (SELECT key FROM ${entriesOf('items')} AND row IS NULL)`,
      swap,
    );
}

function putBack(project: Project, table: TrackedTable, swap: Swap): void {
  const { name, ofItem, blob } = table;
  const columns = recordedColumns(table, project.column(COLUMNS_SQL, name));
  project.run(
    `INSERT INTO ${name} ("${[...columns, ...(blob ? [blob] : [])].join('", "')}")
     SELECT ${columns.map((column) => `row ->> '${column}'`)} ${blob ? ', data' : ''} FROM ${entriesOf(name)} AND row NOT NULL
     ${ofItem && name !== 'items' ? 'AND key IN (SELECT id FROM items)' : ''}`,
    swap,
  );
}

/** An item that gets other pixels needs a new prediction, unless they come from another range or other bands. */
function outdateChanged(project: Project, swap: Swap): void {
  project.run(
    `INSERT OR IGNORE INTO outdated_predictions SELECT runs.id, item FROM runs, copies
     WHERE item IN (SELECT key FROM ${entriesOf('copies')}) AND NOT EXISTS (SELECT 1 FROM ${entriesOf('settings')} AND key = 'levels')`,
    swap,
  );
}

/** A step on more items than this was not made by going through them. */
const MOST_REVISITED = 1000;

/** The items whose answers or exclusion the step changed, unless they are many. */
function itemsOfStep(project: Project, step: number): number[] {
  const items = project.column<number>(
    `SELECT DISTINCT key FROM changes WHERE step = ? AND name IN ('answers', 'items') LIMIT ${MOST_REVISITED + 1}`,
    step,
  );
  return items.length > MOST_REVISITED ? [] : items;
}

/** Goes over to the step's other side. Call it inside a write. */
export function swapSides(project: Project, id: number): void {
  project.deferForeignKeys();
  condense(project, id);
  const swap = { step: id, last: lastChange(project) };
  const exchange = (): void => {
    outdateChanged(project, swap);
    // No trigger tells of an item that comes back.
    project.run(
      `INSERT INTO changes (step, name, key) SELECT step, name, key FROM ${entriesOf('items')} AND key NOT IN (SELECT id FROM items)`,
      swap,
    );
    for (const table of [...TRACKED_TABLES].reverse()) takeOut(project, table, swap);
    for (const table of TRACKED_TABLES) putBack(project, table, swap);
  };
  recordChanges(project, id, exchange, true);
  project.run('DELETE FROM changes WHERE step = :step AND rowid <= :last', swap);
}

/** Returns the items to go back to. */
export function undoOrRedo(project: Project, direction: Direction): number[] {
  return project.write(() => {
    const next = project.one<{ id: number; title: string; isUnfinished: number }>(
      `SELECT id, title, if_stopped NOT NULL AS isUnfinished ${NEXT[direction]}`,
    );
    if (!next) return [];
    const { id, title, isUnfinished } = next;
    if (isUnfinished)
      throw new UserError(`The last step (${title}) has not finished. Wait for it, or cancel it.`);
    swapSides(project, id);
    project.run('UPDATE steps SET undone = NOT undone WHERE id = ?', id);
    enterAccount(project, next, () => accountOf(project, [id]));
    return idsOfItems(project, itemsOfStep(project, id));
  });
}
