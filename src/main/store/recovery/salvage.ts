// Fills a new file, of a damaged project's own format, from what can be read of it and from its safety copy.
import { existsSync } from 'node:fs';
import Database from 'better-sqlite3';
import { bestBy, range } from '../../../model/numeric/arrays';
import { UserError } from '../../../model/user-error';
import { digestOf } from '../../formats/bytes';
import { MIGRATIONS } from '../migrations';
import { migrate } from '../migrations/migrate';
import { FIRST_QUESTION } from '../project/project';
import { CHUNK_BITS, TRACKED_TABLES, type TrackedTable } from '../project/tracked-tables';
import { DamagedFile } from './damaged-file';
import { mendRows, type Unmended } from './mend';
import { type ChunkVersion, type Row, SafetyCopy } from './safety-copy';

export interface Salvage extends Unmended {
  runs: number;
  /** Those that are known to have been there. */
  lostRuns: number;
  /** The tables that could be read neither whole nor from the safety copy. */
  incomplete: string[];
}

const FIRST_WITH_SAFETY_COPY = 3;

const chunkName = ({ name, chunk }: Omit<ChunkVersion, 'version'>): string => `${name} ${chunk}`;

/** What the safety copy can do for a chunk that cannot be read. */
type Cover =
  /** It has the chunk as the project last wrote it. */
  | 'current'
  /** It has the chunk, and the project can no longer say whether that is the latest. */
  | 'unchecked'
  | 'outdated'
  /** The project never had a row there. */
  | 'needless'
  | 'none';

type CoverOf = (name: string, chunk: number) => Cover;

class Salvager {
  readonly incomplete = new Set<string>();
  private readonly tables: Set<string>;
  private readonly inserts = new Map<string, Database.Statement>();

  constructor(
    private readonly db: Database.Database,
    private readonly damaged: DamagedFile,
    private readonly safety: SafetyCopy | undefined,
    private readonly coverOf: CoverOf,
  ) {
    this.tables = new Set(
      db.prepare<[], string>("SELECT name FROM sqlite_schema WHERE type = 'table'").pluck().all(),
    );
  }

  /** A row that breaks a constraint is damaged too, and is passed over. */
  private insert(table: string, rows: Row[], conflict = 'IGNORE'): void {
    for (const row of rows) {
      const sql = `INSERT OR ${conflict} INTO ${table} ("${Object.keys(row).join('", "')}") VALUES (${Object.keys(row).map(() => '?')})`;
      try {
        if (!this.inserts.has(sql)) this.inserts.set(sql, this.db.prepare(sql));
        this.inserts.get(sql)?.run(Object.values(row));
      } catch (error) {
        if (!/^SQLITE_(CONSTRAINT|MISMATCH)/.test((error as { code?: string }).code ?? '')) throw error;
        this.incomplete.add(table);
      }
    }
  }

  /** The highest key that any of these tables is known to have had. */
  private lastKey(tables: Pick<TrackedTable, 'name' | 'key'>[]): number {
    const known = tables.flatMap(({ name, key }) => [
      this.damaged.value(`SELECT max(${key[0]}) FROM ${name}`),
      this.damaged.value('SELECT seq FROM sqlite_sequence WHERE name = ?', name),
      ...(this.safety?.chunks ?? []).map((each) => (each.name === name ? each.chunk * 2 ** CHUNK_BITS : 0)),
    ]);
    return known.reduce<number>(
      (last, key) => (Number(key) < 2 ** 31 ? Math.max(last, Number(key)) : last),
      0,
    );
  }

  /** A change to derived columns alone does not reach the safety copy, so what it has of them may be old. */
  private savedRows({ name, derivedColumns }: TrackedTable, chunk: number): Row[] | undefined {
    const rows = this.safety?.rows(name, chunk);
    for (const row of rows ?? []) for (const column of derivedColumns ?? []) delete row[column];
    return rows;
  }

  /** Every question's derived labels go to `other_labels`, and lost answers are made up from there. */
  private copyLabels(chunk: number): void {
    const first = this.damaged
      .chunk('items', 'id', chunk)
      .rows.filter(({ label, truth }) => (label ?? truth) !== null)
      .map(({ id, label, label_source, confirmed, truth, truth_source }) => ({
        item: id,
        question: FIRST_QUESTION,
        label,
        label_source,
        confirmed,
        truth,
        truth_source,
      }));
    this.insert('other_labels', [...first, ...this.damaged.chunk('other_labels', 'item', chunk).rows]);
  }

  private copyChunk(table: TrackedTable, chunk: number): void {
    const { name, key, only, blob } = table;
    const cover = this.coverOf(name, chunk);
    const saved = cover === 'none' ? undefined : this.savedRows(table, chunk);
    if (saved && cover === 'current' && !blob && !only) {
      this.insert(name, saved);
      return;
    }
    const whole = only && this.damaged.all(`SELECT * FROM ${name}`);
    const { rows, unread } = only
      ? { rows: whole || [], unread: whole ? [] : [0] }
      : this.damaged.chunk(name, key[0], chunk);
    const sound = rows.map((row) =>
      blob && !(row[blob] instanceof Uint8Array && digestOf(row[blob]) === row.digest)
        ? { ...row, [blob]: Buffer.of() }
        : row,
    );
    this.insert(name, sound, only ? 'REPLACE' : 'IGNORE');
    if (unread.length === 0) return;
    if (saved ? cover === 'outdated' : cover !== 'needless') this.incomplete.add(name);
    const wanted = new Set(unread);
    const standIns = (saved ?? []).filter((row) => only || wanted.has(row[key[0]] as number));
    this.insert(
      name,
      blob ? standIns.map((row) => ({ ...row, [blob]: Buffer.of() })) : standIns,
      only ? 'REPLACE' : 'IGNORE',
    );
  }

  copyWork(): void {
    const tables = TRACKED_TABLES.filter(({ name }) => this.tables.has(name));
    // A new file comes with a first question, which the project may have renamed or deleted.
    if (this.tables.has('questions')) this.db.exec('DELETE FROM questions');
    const lastItem = this.lastKey(tables.filter(({ ofItem }) => ofItem));
    for (const table of tables) {
      const last = table.only ? 0 : table.ofItem ? lastItem : this.lastKey([table]);
      for (const chunk of range((last >> CHUNK_BITS) + 1)) this.copyChunk(table, chunk);
    }
    if (this.incomplete.has('answers'))
      for (const chunk of range((lastItem >> CHUNK_BITS) + 1)) this.copyLabels(chunk);
    // Runs remember items and classes that have gone, so their ids must not be used again.
    for (const { name, seq } of this.damaged.all('SELECT * FROM sqlite_sequence') ?? []) {
      const raised = this.db
        .prepare('UPDATE sqlite_sequence SET seq = max(seq, ?) WHERE name = ?')
        .run(seq, name);
      if (raised.changes === 0) this.db.prepare('INSERT INTO sqlite_sequence VALUES (?, ?)').run(name, seq);
    }
  }

  /** The runs that the project had. Where its own list is damaged, the safety copy's fills the gaps. */
  private knownRuns(listed: number[] | undefined): number[] {
    const { damaged } = this;
    const whole = damaged.all('SELECT id FROM runs');
    if (whole) return whole.map(({ id }) => id as number);
    if (!listed) this.incomplete.add('runs');
    const last = Math.max(this.lastKey([{ name: 'runs', key: ['id'] }]), ...(listed ?? []));
    return range(last + 1).filter((run) => {
      const rows = damaged.all('SELECT id FROM runs WHERE id = ?', run);
      if (rows) return rows.length > 0;
      return listed
        ? listed.includes(run)
        : damaged.all('SELECT 1 FROM run_arrays WHERE run = ?', run)?.length;
    });
  }

  /** A run comes whole, with its rows of every table that has a column `run`, or not at all. */
  copyRuns(listed: number[] | undefined): Pick<Salvage, 'runs' | 'lostRuns'> {
    const { damaged } = this;
    const hasRun = this.db.prepare("SELECT 1 FROM pragma_table_info(?) WHERE name = 'run'");
    const runTables = [...this.tables].filter((name) => hasRun.get(name));
    const known = this.knownRuns(listed);
    let lost = 0;
    for (const run of known) {
      const rows = damaged.all('SELECT * FROM runs WHERE id = ?', run);
      const parts = new Map([
        ['runs', rows],
        ['encoders', damaged.all('SELECT * FROM encoders WHERE digest = ?', rows?.[0]?.encoder ?? null)],
        ...runTables.map((name) => [name, damaged.all(`SELECT * FROM ${name} WHERE run = ?`, run)] as const),
      ]);
      const isIntact =
        parts.get('encoders')?.every(({ json, digest }) => digestOf(String(json)) === digest) &&
        ['summary', 'model'].every((column) =>
          this.db.prepare('SELECT json_valid(?)').pluck().get(rows?.[0]?.[column]),
        );
      if (!isIntact || [...parts.values()].includes(undefined)) lost++;
      else for (const [name, own] of parts) this.insert(name, own as Row[]);
    }
    return { runs: known.length - lost, lostRuns: lost };
  }
}

/** The safety copy, and how far each of its chunks can be trusted. One from another path may be of a duplicate that went its own way. */
function findSafetyCopy(file: string, damaged: DamagedFile): { safety?: SafetyCopy; coverOf: CoverOf } {
  const id = damaged.value("SELECT value ->> '$' FROM settings WHERE key = 'id'") as string | undefined;
  const copies =
    (damaged.format ?? FIRST_WITH_SAFETY_COPY) < FIRST_WITH_SAFETY_COPY
      ? []
      : SafetyCopy.candidates(file, id);
  const stated = damaged.all('SELECT * FROM chunks') as ChunkVersion[] | undefined;
  const versions = new Map(stated?.map((each) => [chunkName(each), each.version]));
  const isCurrent = (chunk: ChunkVersion): boolean => versions.get(chunkName(chunk)) === chunk.version;
  const best: SafetyCopy | undefined = bestBy(copies, ({ chunks }) => chunks.filter(isCurrent).length);
  for (const other of copies) if (other !== best) other.close();
  const isOwn = best?.projectFile === file || (!stated && copies.length === 1);
  const held = new Map(best?.chunks.map((each) => [chunkName(each), each.version]));
  function coverOf(name: string, chunk: number): Cover {
    const key = chunkName({ name, chunk });
    if (!stated) {
      if (!isOwn) return 'none';
      return held.has(key) ? 'unchecked' : 'needless';
    }
    if (!versions.has(key)) return 'needless';
    if (versions.get(key) === held.get(key)) return 'current';
    return isOwn ? 'outdated' : 'none';
  }
  return { safety: best, coverOf };
}

/** An item whose working copy is lost is left with an empty one, to be read again from its original. */
export function salvage(file: string, into: string): Salvage {
  const damaged = new DamagedFile(file, `${into}-source`);
  const { safety, coverOf } = findSafetyCopy(file, damaged);
  let db: Database.Database | undefined;
  try {
    const format = damaged.format ?? safety?.format;
    if (!format)
      throw new UserError(
        `${existsSync(file) ? 'Nothing can be read of' : 'There is no project at'} ${file}, and this computer has no safety copy of it.`,
      );
    if (format > MIGRATIONS.length)
      throw new UserError(`${file} was made by a newer version of Skewmix. Update Skewmix to recover it.`);
    const fresh = new Database(into);
    db = fresh;
    migrate(fresh, into, MIGRATIONS.slice(0, format), false);
    fresh.pragma('foreign_keys = OFF');
    const found = fresh.transaction(() => {
      const salvager = new Salvager(fresh, damaged, safety, coverOf);
      salvager.copyWork();
      return {
        ...salvager.copyRuns(safety?.runs),
        ...mendRows(fresh, format),
        incomplete: [...salvager.incomplete],
      };
    })();
    migrate(fresh, into, MIGRATIONS, false);
    markEveryChunk(fresh);
    return found;
  } finally {
    db?.close();
    safety?.close();
    damaged.close();
  }
}

/** The new project gets a safety copy of its own. */
function markEveryChunk(db: Database.Database): void {
  for (const { name, key } of TRACKED_TABLES)
    db.exec(
      `REPLACE INTO chunks SELECT *, random() >> 12 FROM (SELECT DISTINCT '${name}', ${key[0]} >> ${CHUNK_BITS} FROM ${name})`,
    );
}
