// The one writer. Every change to items, answers, classes and fields happens inside a step, which can be undone.

import { type Account, joinAccounts } from '../../../api/accounts';
import { deriveLabels } from '../answers/derived-labels';
import { setVersion } from '../project/derived';
import type { Project } from '../project/project';
import { CHUNK_BITS, NEW_ITEMS, type Topic, TRACKED_TABLES } from '../project/tracked-tables';
import { accountOf } from './account';
import { enterAccount, newLedger, openLedger, withLedger } from './ledger';

const KEPT_STEPS = 200;

const lastIdOf = (project: Project, table: string): number =>
  project.column<number>('SELECT seq FROM sqlite_sequence WHERE name = ?', table)[0] ?? 0;

export const lastChange = (project: Project): number =>
  project.column<number>('SELECT ifnull(max(rowid), 0) FROM changes')[0];

/** What one write has changed: the entries that `from` selects, and the items after `lastItem`. */
interface Changes {
  from: string;
  since: number;
  lastItem: number;
}

/** An item's row that is put back has lost its derived columns. */
const answeredItems = ({ from }: Changes, restores: boolean): string =>
  `SELECT key FROM ${from} AND name IN ('answers'${restores ? ", 'items'" : ''}) UNION ALL SELECT item FROM answers WHERE item > :lastItem`;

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
  // What comes back is told only by the step's earlier entries.
  const changes: Changes = restores
    ? { from: 'changes WHERE step = :since', since: step, lastItem }
    : { from: 'changes NOT INDEXED WHERE rowid > :since', since: after, lastItem };
  const tables = project.column<string>(`SELECT DISTINCT name FROM ${changes.from}`, changes);
  const topics = new Set<Topic>(
    TRACKED_TABLES.flatMap(({ name, topics }) => (tables.includes(name) ? topics : [])),
  );
  if (newestItem > lastItem) topics.add('pictures');
  if (restores) topics.delete('pictures');
  if (tables.length > 0 && deriveLabels(project, answeredItems(changes, restores), changes).touchesTests)
    topics.add('tests');
  for (const topic of topics) setVersion(project, topic);
  markChunks(project, changes);
  project.run('DELETE FROM open_step');
  return tables.length > 0;
}

/** One entry in the undo history. Long work, such as an import, writes to its step many times. */
export class Step {
  /** Its entries in the history. It has several only if another change came into it. */
  private readonly entries: number[] = [];

  constructor(
    readonly project: Project,
    private readonly title: string,
  ) {}

  private get id(): number | undefined {
    return this.entries.at(-1);
  }

  readonly account = (): Account => accountOf(this.project, this.entries);

  /** Labels can be given while a step goes on. After any other change it goes on as a new entry, or undo would cross it. */
  private get canGoOn(): boolean {
    const sql = `SELECT 1 FROM steps WHERE id = :id AND NOT undone
      AND NOT EXISTS (SELECT 1 FROM steps JOIN changes ON step = steps.id WHERE steps.id > :id AND NOT undone AND name != 'answers')`;
    return this.id !== undefined && this.project.one(sql, { id: this.id }) !== undefined;
  }

  /** All of `work` is saved, or none. Work that changes nothing leaves no entry. */
  write<Result>(work: () => Result): Result {
    const { project } = this;
    const { id, result } = project.write(() => {
      const id = this.canGoOn ? (this.id as number) : lastIdOf(project, 'steps') + 1;
      let result: Result | undefined;
      const hasChanged = recordChanges(project, id, () => {
        result = work();
      });
      if (!hasChanged) return { id: this.id, result };
      project.run('DELETE FROM steps WHERE undone');
      project.run(
        'INSERT OR IGNORE INTO steps VALUES (?, ?, 0, ?)',
        id,
        this.title,
        Number(this.id !== undefined),
      );
      project.run(
        `DELETE FROM steps WHERE id < (SELECT id FROM steps WHERE NOT is_sequel ORDER BY id DESC LIMIT 1 OFFSET ${KEPT_STEPS - 1})`,
      );
      return { id, result };
    });
    if (id !== undefined && id !== this.id) this.entries.push(id);
    openLedger()?.accounts.set(this, { project, read: this.account });
    return result as Result;
  }
}

/** Runs `change` as one step. */
export function edit<Result>(project: Project, title: string, change: () => Result): Result {
  const step = new Step(project, title);
  return project.write(() => {
    const result = step.write(change);
    enterAccount(project, step, step.account);
    return result;
  });
}

/** A preview: runs the edits in `work`, and rolls them back. Their account is the request's. */
export function rehearse<Result>(project: Project, work: () => Result): { result: Result; account: Account } {
  const trial = newLedger();
  const rehearsal = project.writeAndRollBack(() => ({
    result: withLedger(trial, work),
    account: joinAccounts([...trial.accounts.values()].map(({ read }) => read())),
  }));
  const ledger = openLedger();
  if (ledger) {
    ledger.isPreview = true;
    ledger.accounts.set(trial, { project, read: () => rehearsal.account });
  }
  return rehearsal;
}

/** For an edit that takes a while to work out. Whatever is asked for after it can wait with `afterSlowEdits`, and so see its result. */
export const slowEdit = <Result>(project: Project, work: () => Promise<Result>): Promise<Result> =>
  project.inTurn('edits', work);

export const afterSlowEdits = (project: Project): Promise<void> => slowEdit(project, async () => {});

/** For a project that has just been made, whose filling is not the user's to undo. */
export function beginHistory(project: Project): void {
  project.write(() => project.run('DELETE FROM steps'));
}
