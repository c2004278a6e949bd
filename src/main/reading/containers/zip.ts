import { isAscii, isUtf8 } from 'node:buffer';
import { setImmediate } from 'node:timers/promises';
import type { FileEntry } from '@zip.js/zip.js/lib/zip-core-native.js';
import { causeOf } from '../../../api/errors';
import { decode, likelyEncoding } from '../text';
import type { Container, Entry, Unpacking } from './container';
import { ZIP_METHOD } from './slices';

/** Between so many entries, the process can answer a request to cancel. */
const ENTRIES_BETWEEN_PAUSES = 2000;
const OTHER_METHODS: Record<number, string> = {
  12: 'bzip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'xz',
  98: 'PPMd',
};

function problemOf(entry: FileEntry): string | undefined {
  if (entry.encrypted) return 'it is protected by a password; unpack the archive, and import the folder';
  if (Object.values(ZIP_METHOD).includes(entry.compressionMethod)) return undefined;
  const method = OTHER_METHODS[entry.compressionMethod] ?? `zip method ${entry.compressionMethod}`;
  return `it is packed with ${method}, which Skewmix does not read; unpack the archive, and import the folder`;
}

async function* entriesOf(file: string): AsyncGenerator<FileEntry> {
  const { zipEntries } = await import('./zip-directory');
  try {
    yield* zipEntries(file);
  } catch (error) {
    throw new Error(`the zip archive cannot be read (${causeOf(error)})`);
  }
}

const withSlashes = (name: string): string => name.replaceAll('\\', '/');

/** Older archives hold names in the code page of the machine that made them, and macOS writes UTF-8, without saying so. */
function decodeNames(unmarked: Map<Entry, Buffer>, guess: Unpacking['guess']): void {
  const parts = new Set([...unmarked.values()].flatMap((raw) => raw.toString('latin1').split('/')));
  const sample = [...parts].filter((part) => /\P{ASCII}/u.test(part)).join('/');
  const encoding = likelyEncoding(Buffer.from(`${sample}/`, 'latin1'), 'zip');
  for (const [entry, raw] of unmarked) {
    entry.formerName = withSlashes(decode(raw, isUtf8(raw) ? 'utf-8' : 'cp437'));
    entry.nameIn = (chosen) => withSlashes(decode(raw, chosen));
    entry.name = entry.nameIn(encoding);
  }
  if (encoding !== 'utf-8')
    guess({
      code: 'guessed-encoding',
      clause: `its names are not UTF-8, and were read as ${encoding}; if they look wrong, unpack it and import the folder`,
      encoding,
    });
}

export async function listZip(
  file: string,
  { claim, guess }: Pick<Unpacking, 'claim' | 'guess'>,
): Promise<Entry[]> {
  const entries: Entry[] = [];
  const unmarked = new Map<Entry, Buffer>();
  for await (const found of entriesOf(file)) {
    claim(1, found.uncompressedSize);
    const entry: Entry = {
      name: withSlashes(found.filename),
      bytes: found.uncompressedSize,
      checksum: found.crc32 ?? 0,
      slice: { file, start: found.offset, length: found.compressedSize, zipMethod: found.compressionMethod },
      problem: problemOf(found),
    };
    const isMarked = found.bitFlag?.languageEncodingFlag || found.extraFieldUnicodePath?.valid;
    if (!isMarked && !isAscii(found.rawFilename)) unmarked.set(entry, Buffer.from(found.rawFilename));
    if (entries.push(entry) % ENTRIES_BETWEEN_PAUSES === 0) await setImmediate();
  }
  if (unmarked.size > 0) decodeNames(unmarked, guess);
  return entries.filter(({ name }) => !name.endsWith('/'));
}

export const zip: Container = { pattern: /\.zip$/i, list: listZip };
