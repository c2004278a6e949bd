// The CSV of `predict --watch`. Its rows are the record of what has been done, so a kill can neither lose a file nor
// repeat one. A hidden file beside it says which picture each row was for, in case another takes the same name.

import { existsSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import Papa from 'papaparse';
import { Cancelled, failedTo } from '../../api/errors';
import { escapeFormula } from '../../api/formulas';
import { UserError } from '../../model/user-error';
import { isHeld, isRunning } from '../home/other-programs';
import { ensureFolder } from '../home/places';
import type { Row } from './rows';
import { type Columns, headerText, rowsText } from './tables';

/** Of a file, and of the working copy that it gave. */
export interface PictureMarks {
  stamp: string;
  digest: string;
}

type Note = [row: number, path: string, marks: PictureMarks];

const RETRY_MILLISECONDS = 1000;

/** Its whole lines. What a kill left after them is cut off. */
function wholeLines(file: string): string {
  const bytes = existsSync(file) ? readFileSync(file) : Buffer.alloc(0);
  const end = bytes.lastIndexOf('\n') + 1;
  if (end < bytes.length) truncateSync(file, end);
  return bytes.toString('utf8', 0, end);
}

async function append(file: string, text: string, heading = ''): Promise<void> {
  const handle = await open(file, 'a');
  try {
    await handle.appendFile(((await handle.stat()).size === 0 ? heading : '') + text);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

export class GrowingTable {
  /** By path. Null for a row whose picture was not noted. */
  private readonly done = new Map<string, PictureMarks | null>();
  private rows = 0;
  private readonly notes: string;
  private readonly lock: string;

  constructor(
    private readonly out: string,
    private readonly columns: Columns,
  ) {
    [this.notes, this.lock] = ['seen', 'lock'].map((ending) =>
      join(dirname(out), `.${basename(out)}.${ending}`),
    );
    try {
      ensureFolder(dirname(out));
      this.requireOurs();
      writeFileSync(this.lock, String(process.pid));
      this.readBack();
    } catch (error) {
      throw failedTo(`write ${out}`, error);
    }
  }

  private requireOurs(): void {
    const holder = existsSync(this.lock) ? Number(readFileSync(this.lock, 'utf8')) : 0;
    if (holder > 0 && holder !== process.pid && isRunning(holder))
      throw new UserError(
        `Another Skewmix (process ${holder}) is adding to ${this.out}. Stop it or, if there is none, delete ${this.lock}.`,
      );
    const text = existsSync(this.out) ? readFileSync(this.out, 'utf8') : '';
    const header = headerText(this.columns);
    if (!text.startsWith(header) && !header.startsWith(text))
      throw new UserError(
        `${this.out} has other columns than this model gives, so its rows cannot go there. Choose another name.`,
      );
  }

  private readBack(): void {
    const text = wholeLines(this.out);
    if (text === '') writeFileSync(this.out, headerText(this.columns));
    const paths = Papa.parse<string[]>(text, { delimiter: ',', skipEmptyLines: true })
      .data.slice(1)
      .map(([path]) => path);
    for (const path of paths) this.done.set(path, null);
    this.rows = paths.length;
    // A note is written before its row, so one whose row never came is void.
    const notes = wholeLines(this.notes).split('\n').filter(Boolean);
    const standing = new Map(notes.map((line): Note => JSON.parse(line)).map((note) => [note[0], note]));
    const lastRows = new Map(paths.map((path, row) => [path, row]));
    for (const [row, path, marks] of standing.values())
      if (lastRows.get(path) === row) this.done.set(path, marks);
  }

  /** Whether it has a row for this path that the marks do not contradict. */
  has(path: string, marks: Partial<PictureMarks>): boolean {
    const known = this.done.get(escapeFormula(path));
    return (
      known === null ||
      (known !== undefined && (known.stamp === marks.stamp || known.digest === marks.digest))
    );
  }

  /** It waits while a spreadsheet holds the file. */
  async add(rows: Row[], marks: PictureMarks[], signal: AbortSignal, onHeld: () => void): Promise<void> {
    const notes = rows.map(({ path }, i): Note => [this.rows + i, escapeFormula(path), marks[i]]);
    for (let tries = 0; ; tries++) {
      try {
        if (tries === 0) await append(this.notes, notes.map((note) => `${JSON.stringify(note)}\n`).join(''));
        await append(this.out, rowsText(this.columns, rows), headerText(this.columns));
        break;
      } catch (error) {
        if (!isHeld(error)) throw failedTo(`write ${this.out}`, error);
        if (signal.aborted) throw new Cancelled();
        if (tries === 0) onHeld();
        await sleep(RETRY_MILLISECONDS);
      }
    }
    this.rows += rows.length;
    for (const [, path, each] of notes) this.done.set(path, each);
  }

  close(): void {
    rmSync(this.lock, { force: true });
  }
}
