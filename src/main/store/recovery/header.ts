// The first 100 bytes of a project. Nothing in them is the user's, and all that is needed to read the rest is known.
import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import { APPLICATION_ID } from '../migrations/migrate';

/** SQLite's default, which every project has. */
export const PAGE_BYTES = 4096;
const HEADER_BYTES = 100;

/** Places in the header, as SQLite's file format gives them. */
const AT = { pageSize: 16, layout: 18, schemaFormat: 44, encoding: 56, format: 60, application: 68 };
/** The parts that are the same in every project, each from its first byte to just past its last. */
const FIXED_PARTS = [
  [0, 24],
  [44, 48],
  [56, 60],
  [68, 72],
];

/** It leaves the file's size at 0, which has SQLite take the size from the disk. */
function soundHeader(): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  header.write('SQLite format 3');
  header.writeUInt16BE(PAGE_BYTES, AT.pageSize);
  // A rollback journal, no reserved bytes, and SQLite's three constant fractions.
  header.set([1, 1, 0, 64, 32, 32], AT.layout);
  header.writeUInt32BE(4, AT.schemaFormat);
  header.writeUInt32BE(1, AT.encoding);
  header.writeUInt32BE(APPLICATION_ID, AT.application);
  return header;
}

function withFile<Result>(file: string, mode: string, work: (handle: number) => Result): Result {
  const handle = openSync(file, mode);
  try {
    return work(handle);
  } finally {
    closeSync(handle);
  }
}

/** Pages count from 1. What lies past the end of the file is read as zeros. */
function readPage(file: string, page: number): Buffer {
  const bytes = Buffer.alloc(PAGE_BYTES);
  withFile(file, 'r', (handle) => readSync(handle, bytes, 0, PAGE_BYTES, (page - 1) * PAGE_BYTES));
  return bytes;
}

/** Undefined unless the header is as a project's should be. */
export function statedFormat(file: string): number | undefined {
  const page = readPage(file, 1);
  const sound = soundHeader();
  const isSound = FIXED_PARTS.every(([from, to]) => page.subarray(from, to).equals(sound.subarray(from, to)));
  return isSound ? page.readUInt32BE(AT.format) : undefined;
}

/** Only ever for a copy. */
export function replaceHeader(copy: string): void {
  withFile(copy, 'r+', (handle) => writeSync(handle, soundHeader(), 0, HEADER_BYTES, 0));
}

/** The first byte of a page that leads to others, and where it says that its first entry is. */
const BRANCH = { mark: 5, firstEntry: 12 };
/** One of the first tables that every project was given. */
const OUR_TABLE = 'CREATE TABLE roots (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, location';

/** The list of tables begins just after the header. Once it has outgrown that page, the page says where it went. */
function listsOurTables(file: string): boolean {
  const first = readPage(file, 1);
  if (first[HEADER_BYTES] !== BRANCH.mark) return first.includes(OUR_TABLE);
  const entry = first.readUInt16BE(HEADER_BYTES + BRANCH.firstEntry);
  const page = entry <= PAGE_BYTES - 4 ? first.readUInt32BE(entry) : 0;
  return page > 0 && readPage(file, page).includes(OUR_TABLE);
}

/** Whether the file is a project, though its header does not say so. */
export const hasLostItsHeader = (file: string): boolean =>
  statedFormat(file) === undefined && listsOurTables(file);
