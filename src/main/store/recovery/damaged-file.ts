// Reads what can be read of a damaged project, through a copy, so that the file itself is left as it is.
import { chmodSync, copyFileSync, existsSync, rmSync, statSync, truncateSync } from 'node:fs';
import Database from 'better-sqlite3';
import { range } from '../../../model/numeric/arrays';
import { MIGRATIONS } from '../migrations';
import { migrate } from '../migrations/migrate';
import { CHUNK_BITS } from '../project/tracked-tables';
import { PAGE_BYTES, replaceHeader, statedFormat } from './header';
import type { Row } from './safety-copy';

const TABLES_SQL = `SELECT group_concat(tables.name || '.' || columns.name, ' ' ORDER BY tables.name, cid)
  FROM sqlite_schema AS tables, pragma_table_info(tables.name) AS columns WHERE tables.type = 'table'`;

/** The formats in which a project has just these tables and columns. */
function formatsWith(tables: unknown): number[] {
  const db = new Database(':memory:');
  const formats = MIGRATIONS.map((_, before) => before + 1).filter((format) => {
    migrate(db, ':memory:', MIGRATIONS.slice(0, format), false);
    return db.prepare(TABLES_SQL).pluck().get() === tables;
  });
  db.close();
  return formats;
}

export class DamagedFile {
  private readonly db?: Database.Database;
  /** Undefined where not even the list of tables can be read. */
  readonly format?: number;

  constructor(
    file: string,
    private readonly copy: string,
  ) {
    if (!existsSync(file)) return;
    for (const ending of ['', '-journal'].filter((each) => existsSync(file + each))) {
      copyFileSync(file + ending, copy + ending);
      chmodSync(copy + ending, 0o600);
    }
    // The rest of a page that was cut would be read as zeros, and not as an error.
    truncateSync(copy, PAGE_BYTES * Math.floor(statSync(copy).size / PAGE_BYTES));
    if (statSync(copy).size === 0) return;
    const stated = statedFormat(copy);
    replaceHeader(copy);
    this.db = new Database(copy).unsafeMode(true);
    // Without the first, SQLite refuses a file in which any table's definition is damaged.
    for (const pragma of ['writable_schema = ON', 'trusted_schema = OFF', 'cell_size_check = ON'])
      this.all(`PRAGMA ${pragma}`);
    const tables = this.value(TABLES_SQL);
    // The header's word may be the very thing that was damaged, so the tables come first.
    const formats = formatsWith(tables);
    if (formats.length > 0) this.format = formats.find((format) => format === stated) ?? formats.at(-1);
    else if (tables) this.format = stated;
  }

  /** Undefined if any of the rows cannot be read. */
  all(sql: string, ...values: unknown[]): Row[] | undefined {
    try {
      const statement = this.db?.prepare<unknown[], Row>(sql);
      if (statement?.reader) return statement.all(...values);
      statement?.run();
    } catch {}
    return undefined;
  }

  value(sql: string, ...values: unknown[]): unknown {
    return Object.values(this.all(sql, ...values)?.[0] ?? {})[0];
  }

  /** The rows whose `key` is in a chunk. Where they cannot be read together, each is tried by itself. */
  chunk(table: string, key: string, chunk: number): { rows: Row[]; unread: number[] } {
    const first = chunk * 2 ** CHUNK_BITS;
    const size = 2 ** CHUNK_BITS;
    const between = (low: number, high: number): Row[] | undefined =>
      this.all(`SELECT * FROM ${table} NOT INDEXED WHERE ${key} BETWEEN ? AND ?`, low, high);
    const whole = between(first, first + size - 1);
    if (whole) return { rows: whole, unread: [] };
    const each = range(size).map((i) => this.all(`SELECT * FROM ${table} WHERE ${key} = ?`, first + i));
    return {
      rows: each.flatMap((rows) => rows ?? []),
      unread: each.flatMap((rows, i) => (rows ? [] : first + i)),
    };
  }

  close(): void {
    this.db?.close();
    for (const ending of ['', '-journal']) rmSync(this.copy + ending, { force: true });
  }
}
