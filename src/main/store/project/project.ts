import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  copyFileSync,
  existsSync,
  mkdtempSync,
  openSync,
  readSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import Database from 'better-sqlite3';
import { Damaged, failedTo, isDamage } from '../../../api/errors';
import { UserError } from '../../../model/user-error';
import { ensureFolder } from '../../home/places';
import { MIGRATIONS } from '../migrations';
import { APPLICATION_ID, formatOf, migrate } from '../migrations/migrate';
import type { Migrations } from '../migrations/migration';
import type { CaseView } from './case-view';
import { trackChanges } from './tracked-tables';

/** The question that the items' own columns answer. */
export const FIRST_QUESTION = 1;

export const PROJECT_EXTENSION = '.skewmix';
/** How long a request waits for another program to finish writing. */
export const LOCK_WAIT_MILLISECONDS = 20_000;

/** Read before SQLite sees the file, because SQLite may repair another program's database on opening it. */
export function hasOurHeader(file: string): boolean {
  const header = Buffer.alloc(72);
  const handle = openSync(file, 'r');
  try {
    readSync(handle, header, 0, header.length, 0);
  } finally {
    closeSync(handle);
  }
  return header.toString('latin1', 0, 15) === 'SQLite format 3' && header.readUInt32BE(68) === APPLICATION_ID;
}

function connect(file: string): Database.Database {
  const db = new Database(file, { timeout: LOCK_WAIT_MILLISECONDS });
  db.pragma('trusted_schema = OFF');
  db.pragma('foreign_keys = ON');
  db.pragma('synchronous = FULL');
  // Without this, macOS leaves a write in the drive's own cache.
  db.pragma('fullfsync = ON');
  return db;
}

const newCopyFolder = (): string => mkdtempSync(join(tmpdir(), 'skewmix-read-only-'));

function connectToCopy(file: string, folder: string): Database.Database {
  const copy = join(folder, 'project');
  copyFileSync(file, copy);
  chmodSync(copy, 0o600);
  return connect(copy);
}

function isWritable(file: string): boolean {
  try {
    for (const path of [file, dirname(file)]) accessSync(path, constants.W_OK);
  } catch {
    return false;
  }
  // An administrator could write to it regardless, against its owner's plain wish.
  return (statSync(file).mode & 0o222) !== 0;
}

const tablesOf = (db: Database.Database): string[] =>
  db.prepare<[], string>("SELECT name FROM sqlite_schema WHERE type = 'table'").pluck().all();

/** A project must have every table that a new one has. */
function requireTables(db: Database.Database, file: string, migrations: Migrations): void {
  const fresh = new Database(':memory:');
  migrate(fresh, file, migrations, false);
  const needed = tablesOf(fresh);
  const present = tablesOf(db);
  fresh.close();
  const missing = needed.find((table) => !present.includes(table));
  if (missing) throw new Damaged(`${file} is damaged: its table "${missing}" is missing.`, file);
}

/** One project file. It keeps SQLite's rollback journal, so that between writes the project is that one file. */
export class Project {
  /** What `derived` keeps, by the function that makes it. */
  readonly derived = new Map<unknown, { version: string; values: Map<unknown, unknown> }>();
  /** Labels, classes and runs are read and written for this question alone. See `asking`. */
  readonly question: number = FIRST_QUESTION;
  /** Set where each case is seen as one item. See `byCase`. */
  readonly cases: CaseView<Project> | null = null;
  private readonly views = new Map<number, Project>([[FIRST_QUESTION, this]]);
  private readonly turns = new Map<string, Promise<void>>();
  private readonly statements = new Map<string, Database.Statement>();
  /** Set while nothing that is written will be saved. */
  private isRehearsing = false;

  private constructor(
    readonly file: string,
    private db: Database.Database,
    /** Holds the migrated copy through which a read-only project of an older format is read. */
    private readonly copyFolder?: string,
  ) {}

  /** With `isOthers`, a file of an older format is left as it is, and read through a copy. */
  static open(file: string, create = false, migrations: Migrations = MIGRATIONS, isOthers = false): Project {
    let db: Database.Database | undefined;
    let copyFolder: string | undefined;
    try {
      const exists = existsSync(file);
      if (!exists && !create)
        throw new UserError(`There is no project at ${file}. Import some images to create one.`);
      // An empty file is what a kill leaves in a project's first moment.
      if (exists && statSync(file).size > 0 && !hasOurHeader(file))
        throw new UserError(`${file} is not a Skewmix project.`);
      if (exists && !create && statSync(file).size === 0)
        throw new UserError(`${file} is empty, not a Skewmix project. Import some images to make it one.`);
      ensureFolder(dirname(file));
      db = connect(file);
      if (formatOf(db) < migrations.length && (isOthers || !isWritable(file))) {
        db.close();
        copyFolder = newCopyFolder();
        db = connectToCopy(file, copyFolder);
      }
      migrate(db, file, migrations, !copyFolder);
      requireTables(db, file, migrations);
      trackChanges(db);
      return new Project(file, db, copyFolder);
    } catch (error) {
      db?.close();
      if (copyFolder) rmSync(copyFolder, { recursive: true });
      const failure = failedTo(`open ${file}`, error);
      throw isDamage(error) ? new Damaged(failure.message, file) : failure;
    }
  }

  /** The same open file, as a project that has only this question. So nothing above the store need know of the others. */
  asking(question: number): Project {
    if (!this.views.has(question))
      this.views.set(
        question,
        Object.create(this.views.get(FIRST_QUESTION) as Project, { question: { value: question } }),
      );
    return this.views.get(question) as Project;
  }

  /** For all that needs pixels or features, which only items have. */
  get byItem(): Project {
    return this.cases?.items ?? this;
  }

  get isReadThroughCopy(): boolean {
    return this.copyFolder !== undefined;
  }

  private statement(sql: string): Database.Statement {
    const statement = this.statements.get(sql) ?? this.db.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }

  all<Row>(sql: string, ...values: unknown[]): Row[] {
    return this.statement(sql)
      .pluck(false)
      .all(...values) as Row[];
  }

  one<Row>(sql: string, ...values: unknown[]): Row | undefined {
    return this.statement(sql)
      .pluck(false)
      .get(...values) as Row | undefined;
  }

  column<Value>(sql: string, ...values: unknown[]): Value[] {
    return this.statement(sql)
      .pluck()
      .all(...values) as Value[];
  }

  /** The column `value` of a query. It comes as one JSON array, which leaves SQLite several times faster than a row for each. */
  list<Value>(select: string, ...values: unknown[]): Value[] {
    return JSON.parse(this.column<string>(`SELECT json_group_array(value) FROM (${select})`, ...values)[0]);
  }

  /** Returns the id of the row that it inserted, if any. */
  run(sql: string, ...values: unknown[]): number {
    return Number(this.statement(sql).run(...values).lastInsertRowid);
  }

  /** For `OR IGNORE`: undefined if it did nothing, and otherwise the id of the last row that was inserted. */
  tryChange(sql: string, ...values: unknown[]): number | undefined {
    const { changes, lastInsertRowid } = this.statement(sql).run(...values);
    return changes > 0 ? Number(lastInsertRowid) : undefined;
  }

  /** For the rest of this write, rows may come and go in any order. */
  deferForeignKeys(): void {
    this.db.pragma('defer_foreign_keys = ON');
  }

  /** No other process changes the project while `work` reads it. */
  read<Result>(work: () => Result): Result {
    return this.db.transaction(work).deferred();
  }

  /** All of `work` is saved, or none. A change to a tracked table needs `edit` instead. */
  write<Result>(work: () => Result): Result {
    if (!this.isRehearsing && (this.copyFolder || !isWritable(this.file)))
      throw existsSync(this.file)
        ? new UserError(`${this.file} is read-only. Make it writable, or work on a copy.`)
        : new Damaged(
            `${this.file} has been moved or deleted since it was opened. Put it back, or open it where it is now. If it was deleted, it can be recovered.`,
            this.file,
          );
    return this.db.transaction(work).immediate();
  }

  /** Nothing of `work` is saved, so it can be tried on a read-only project too. */
  writeAndRollBack<Result>(work: () => Result): Result {
    const whole = this.byItem.asking(FIRST_QUESTION);
    const rehearse = (): Result => {
      whole.db.exec('BEGIN IMMEDIATE');
      whole.isRehearsing = true;
      try {
        return work();
      } finally {
        whole.isRehearsing = false;
        // SQLite has rolled back by itself after some failures.
        if (whole.db.inTransaction) whole.db.exec('ROLLBACK');
      }
    };
    return this.copyFolder || isWritable(this.file) ? rehearse() : whole.throughCopy(rehearse);
  }

  private throughCopy<Result>(work: () => Result): Result {
    const original = this.db;
    const folder = newCopyFolder();
    try {
      this.db = connectToCopy(this.file, folder);
      this.statements.clear();
      trackChanges(this.db);
      return work();
    } finally {
      if (this.db !== original) this.db.close();
      this.db = original;
      this.statements.clear();
      rmSync(folder, { recursive: true });
    }
  }

  setting<Value>(key: string): Value | undefined {
    const [json] = this.column<string>('SELECT value FROM settings WHERE key = ?', key);
    return json === undefined ? undefined : (JSON.parse(json) as Value);
  }

  setSetting(key: string, value: unknown): void {
    this.run(
      'INSERT INTO settings VALUES (?, ?) ON CONFLICT DO UPDATE SET value = excluded.value',
      key,
      JSON.stringify(value),
    );
  }

  /** Work of one name takes turns, so that the second finds done what the first was doing. */
  inTurn<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    const turn = Promise.allSettled([this.turns.get(name)]).then(work);
    this.turns.set(
      name,
      turn.then(() => {}).catch(() => {}),
    );
    return turn;
  }

  /** Differs after another process has written to the file. It never waits: while a writer shuts readers out, it is null. */
  get outsideVersion(): number | null {
    this.db.pragma('busy_timeout = 0');
    try {
      return this.db.pragma('data_version', { simple: true }) as number;
    } catch (error) {
      if ((error as { code?: string }).code?.startsWith('SQLITE_BUSY')) return null;
      throw error;
    } finally {
      this.db.pragma(`busy_timeout = ${LOCK_WAIT_MILLISECONDS}`);
    }
  }

  close(): void {
    this.db.close();
    if (this.copyFolder) rmSync(this.copyFolder, { recursive: true });
  }
}
