import { isUtf8 } from 'node:buffer';
import { statSync } from 'node:fs';
import { promisify } from 'node:util';
import iconv from 'iconv-lite';
import yauzl from 'yauzl';
import { causeOf } from '../../../api/errors';
import { guessCodePage } from './code-pages';
import type { Container, Entry, Unpacking } from './container';
import { readRange } from './read-range';
import { ZIP_METHOD } from './slices';

const UTF8_FLAG = 0x800;
const UNICODE_PATH_FIELD = 0x7075;
const BLOCK_BYTES = 2 ** 18;
const OTHER_METHODS: Record<number, string> = {
  12: 'bzip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'xz',
  98: 'PPMd',
};

function problemOf(entry: yauzl.Entry): string | undefined {
  if (entry.isEncrypted()) return 'it is protected by a password; unpack the archive, and import the folder';
  if (Object.values(ZIP_METHOD).includes(entry.compressionMethod)) return undefined;
  const method = OTHER_METHODS[entry.compressionMethod] ?? `zip method ${entry.compressionMethod}`;
  return `it is packed with ${method}, which Skewmix does not read; unpack the archive, and import the folder`;
}

/** The library asks for each entry's record in two small reads, which would take minutes for a million entries. */
class BlockReader extends yauzl.RandomAccessReader {
  private block: Buffer = Buffer.alloc(0);
  private start = 0;

  constructor(private readonly file: string) {
    super();
  }

  override read(
    into: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, read?: number) => void,
  ): void {
    const isHeld = position >= this.start && position + length <= this.start + this.block.length;
    try {
      if (!isHeld) {
        this.start = position;
        this.block = readRange(this.file, position, Math.max(length, BLOCK_BYTES));
      }
    } catch (error) {
      setImmediate(done, error as Error);
      return;
    }
    const read = this.block.copy(into, offset, position - this.start, position - this.start + length);
    // Between blocks, the process can answer a request to cancel.
    (isHeld ? process.nextTick : setImmediate)(() => done(null, read));
  }
}

/** Entries by the names that the standard gives them, and the raw names of those that do not say how they are encoded. */
async function readDirectory(
  file: string,
  claim: Unpacking['claim'],
): Promise<{ entries: Entry[]; unmarked: Map<Entry, Buffer> }> {
  const unreadable = (error: unknown): Error =>
    new Error(`the zip archive cannot be read (${causeOf(error)})`);
  const archive = await promisify<BlockReader, number, yauzl.Options, yauzl.ZipFile>(
    yauzl.fromRandomAccessReader,
  )(new BlockReader(file), statSync(file).size, {
    decodeStrings: false,
    lazyEntries: true,
    autoClose: false,
  }).catch((error) => Promise.reject(unreadable(error)));
  const entries: Entry[] = [];
  const unmarked = new Map<Entry, Buffer>();
  function add(found: yauzl.Entry): void {
    const { generalPurposeBitFlag: flags, fileNameRaw: raw, extraFields, uncompressedSize: bytes } = found;
    claim(0, bytes);
    const entry: Entry = {
      name: yauzl.getFileNameLowLevel(flags, raw, extraFields, false),
      bytes,
      checksum: found.crc32,
      slice: {
        file,
        start: found.relativeOffsetOfLocalHeader,
        length: found.compressedSize,
        zipMethod: found.compressionMethod,
      },
      problem: problemOf(found),
    };
    entries.push(entry);
    const isMarked = flags & UTF8_FLAG || extraFields.some(({ id }) => id === UNICODE_PATH_FIELD);
    if (!isMarked && raw.some((byte) => byte > 0x7f)) unmarked.set(entry, raw);
  }
  try {
    claim(archive.entryCount, 0);
    await new Promise((resolve, reject) => {
      archive.on('end', resolve).on('error', (error) => reject(unreadable(error)));
      archive.on('entry', (found) => {
        try {
          add(found);
          archive.readEntry();
        } catch (error) {
          reject(error);
        }
      });
      archive.readEntry();
    });
  } finally {
    archive.close();
  }
  return { entries, unmarked };
}

export async function listZip(
  file: string,
  { claim, guess }: Pick<Unpacking, 'claim' | 'guess'>,
): Promise<Entry[]> {
  const { entries, unmarked } = await readDirectory(file, claim);
  const raws = [...unmarked.values()];
  // macOS writes UTF-8 names without saying so. A few legacy names are valid UTF-8 by chance, but not all.
  const encoding = raws.every((raw) => isUtf8(raw)) ? 'utf-8' : guessCodePage(raws);
  for (const [entry, raw] of unmarked) {
    entry.formerName = isUtf8(raw) ? raw.toString().replaceAll('\\', '/') : entry.name;
    entry.name = iconv.decode(raw, encoding).replaceAll('\\', '/');
  }
  if (encoding !== 'utf-8') {
    guess({
      code: 'guessed-encoding',
      clause: `its names are not UTF-8, and were read as ${encoding}; if they look wrong, unpack it and import the folder`,
    });
  }
  return entries.filter(({ name }) => !name.endsWith('/'));
}

export const zip: Container = { pattern: /\.zip$/i, list: listZip };
