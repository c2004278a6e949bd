// A small copy of the user's work, outside the project file: every tracked table, without the pixels. It is held in
// compressed chunks, each with the version that the project gave it, so an update takes only what has changed.
// Runs are too large to hold, but it lists them, so that a recovery can say how many were lost.

import { existsSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync, inflateSync } from 'node:zlib';
import Database from 'better-sqlite3';
import { isDamage } from '../../../api/errors';
import { digestOf } from '../../formats/bytes';
import { dataFolder, ensureFolder } from '../../home/places';
import type { Project } from '../project/project';
import { CHUNK_BITS, COLUMNS_SQL, TRACKED_TABLES, type TrackedTable } from '../project/tracked-tables';

export type Row = Record<string, unknown>;

export interface ChunkVersion {
  name: string;
  chunk: number;
  version: number;
}

const WAIT_MILLISECONDS = 2000;
/** The copy of a project that is nowhere to be found is kept for this long after its last change. */
const ORPHAN_MILLISECONDS = 90 * 24 * 3600e3;

const safetyFolder = (): string => join(dataFolder(), 'safety');

/** A duplicate has the same id, and a new project may have an old one's path, so a copy is named for both. */
const nameOf = (id: string, file: string): string => `${digestOf(id)}.${digestOf(file)}.safety`;

const safetyFiles = (): string[] =>
  (existsSync(safetyFolder()) ? readdirSync(safetyFolder()) : []).filter((name) => name.endsWith('.safety'));

const trackedTable = (name: string): TrackedTable =>
  TRACKED_TABLES.find((table) => table.name === name) as TrackedTable;

function packChunk(project: Project, table: TrackedTable, chunk: number): Buffer {
  const columns = project.column<string>(COLUMNS_SQL, table.name);
  const [rows] = project.column<string>(
    `SELECT json_group_array(json_array("${columns.join('", "')}")) FROM ${table.name}
     WHERE ${table.only ? 'TRUE' : `${table.key[0]} BETWEEN :first AND :first + ${2 ** CHUNK_BITS - 1}`}`,
    { first: chunk * 2 ** CHUNK_BITS },
  );
  return deflateSync(`[${JSON.stringify(columns)},${rows}]`, { level: 1 });
}

function removeOrphans(): void {
  for (const name of safetyFiles()) {
    const file = join(safetyFolder(), name);
    if (Date.now() - statSync(file).mtimeMs < ORPHAN_MILLISECONDS) continue;
    const copy = SafetyCopy.open(name);
    const isOrphan = !copy || !existsSync(copy.projectFile);
    copy?.close();
    if (isOrphan) rmSync(file);
  }
}

function listRuns(project: Project, db: Database.Database): void {
  db.exec('CREATE TABLE IF NOT EXISTS runs (ids TEXT)');
  const ids = JSON.stringify(project.column('SELECT id FROM runs'));
  db.prepare('DELETE FROM runs WHERE ids != ?').run(ids);
  db.prepare('INSERT INTO runs SELECT ? WHERE NOT EXISTS (SELECT 1 FROM runs)').run(ids);
}

/** Some settings change without a step and so without a new version, such as which copy of the project this is. */
function refreshSettings(project: Project, db: Database.Database): void {
  const data = packChunk(project, trackedTable('settings'), 0);
  db.prepare("UPDATE chunks SET data = :data WHERE name = 'settings' AND data != :data").run({ data });
}

function update(project: Project, file: string): void {
  const db = new Database(file, { timeout: WAIT_MILLISECONDS });
  try {
    const copyChunks = (): void => {
      db.exec(`
        CREATE TABLE IF NOT EXISTS chunks (name TEXT, chunk INTEGER, version INTEGER, data BLOB, PRIMARY KEY (name, chunk));
        CREATE INDEX IF NOT EXISTS chunk_versions ON chunks (name, chunk, version);
        CREATE TABLE IF NOT EXISTS project (file TEXT PRIMARY KEY, format INTEGER);
      `);
      listRuns(project, db);
      const versions = "SELECT name || ' ' || chunk || ' ' || version FROM chunks";
      const held = new Set(db.prepare<[], string>(versions).pluck().all());
      const wanted = project.column<string>(versions);
      const lacking = wanted.filter((each) => !held.delete(each));
      // What is left has changed, or is from a later state of a project that has been put back.
      for (const each of held)
        db.prepare('DELETE FROM chunks WHERE name = ? AND chunk = ?').run(each.split(' ', 2));
      const save = db.prepare('INSERT INTO chunks VALUES (?, ?, ?, ?)');
      for (const [name, chunk, version] of lacking.map((each) => each.split(' ')))
        save.run(name, chunk, version, packChunk(project, trackedTable(name), Number(chunk)));
      refreshSettings(project, db);
      if (lacking.length > 0)
        db.prepare('REPLACE INTO project VALUES (?, ?)').run(
          project.file,
          project.column('PRAGMA user_version')[0],
        );
    };
    project.read(() => db.transaction(copyChunks).immediate());
  } finally {
    db.close();
  }
}

function isBroken(file: string): boolean {
  const db = new Database(file, { timeout: WAIT_MILLISECONDS });
  try {
    db.prepare('SELECT count(*) FROM chunks').get();
    return false;
  } catch (error) {
    return isDamage(error);
  } finally {
    db.close();
  }
}

/** A project that cannot be read leaves its copy as it was. */
export function updateSafetyCopy(project: Project): void {
  const file = join(safetyFolder(), nameOf(project.setting<string>('id') ?? '', project.file));
  ensureFolder(safetyFolder());
  if (!existsSync(file)) removeOrphans();
  else if (isBroken(file)) rmSync(file);
  update(project, file);
}

const madeAt = (projectFile: string): string[] =>
  safetyFiles().filter((name) => name.split('.')[1] === digestOf(projectFile));

export const hasSafetyCopy = (projectFile: string): boolean => madeAt(projectFile).length > 0;

export function deleteSafetyCopies(projectFile: string): void {
  for (const name of madeAt(projectFile)) rmSync(join(safetyFolder(), name), { force: true });
}

/** For a project that has been renamed, and must not be taken for one that is gone. */
export function moveSafetyCopies(from: string, to: string): void {
  for (const name of madeAt(from)) {
    const moved = join(safetyFolder(), name.replace(`.${digestOf(from)}.`, `.${digestOf(to)}.`));
    renameSync(join(safetyFolder(), name), moved);
    const db = new Database(moved, { timeout: WAIT_MILLISECONDS });
    try {
      db.prepare('UPDATE project SET file = ?').run(to);
    } catch {
      // A broken copy is made again when the project is next open.
    } finally {
      db.close();
    }
  }
}

/** A safety copy, open for reading. */
export class SafetyCopy {
  readonly projectFile: string;
  readonly format: number;
  readonly chunks: ChunkVersion[];

  private constructor(private readonly db: Database.Database) {
    ({ file: this.projectFile, format: this.format } = db.prepare('SELECT * FROM project').get() as {
      file: string;
      format: number;
    });
    this.chunks = db.prepare<[], ChunkVersion>('SELECT name, chunk, version FROM chunks').all();
  }

  static open(name: string): SafetyCopy | undefined {
    let db: Database.Database | undefined;
    try {
      db = new Database(join(safetyFolder(), name), { timeout: WAIT_MILLISECONDS, fileMustExist: true });
      return new SafetyCopy(db);
    } catch {
      db?.close();
      return undefined;
    }
  }

  /** The copies that may be this project's: the one made at this path, or else those of its id. Newest first. */
  static candidates(file: string, id: string | undefined): SafetyCopy[] {
    const ofId = safetyFiles().filter((name) => id === undefined || name.split('.')[0] === digestOf(id));
    const atPath = madeAt(file).filter((name) => ofId.includes(name));
    const changedAt = (name: string): number => statSync(join(safetyFolder(), name)).mtimeMs;
    return (atPath.length > 0 || id === undefined ? atPath : ofId)
      .sort((a, b) => changedAt(b) - changedAt(a))
      .flatMap((name) => SafetyCopy.open(name) ?? []);
  }

  /** Undefined where it has no such chunk, or cannot read it. */
  rows(name: string, chunk: number): Row[] | undefined {
    try {
      const data = this.db
        .prepare('SELECT data FROM chunks WHERE name = ? AND chunk = ?')
        .pluck()
        .get(name, chunk);
      const [columns, rows] = JSON.parse(inflateSync(data as Buffer).toString()) as [string[], unknown[][]];
      return rows.map((values) => Object.fromEntries(columns.map((column, i) => [column, values[i]])));
    } catch {
      return undefined;
    }
  }

  /** Undefined for a copy from a release that did not list them. */
  get runs(): number[] | undefined {
    try {
      return JSON.parse(this.db.prepare('SELECT ids FROM runs').pluck().get() as string);
    } catch {
      return undefined;
    }
  }

  close(): void {
    this.db.close();
  }
}
