import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { posix } from 'node:path';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { causeOf } from '../../../api/errors';
import type { Container, Entry, Unpacking } from './container';
import { readRange } from './read-range';

const GZIP = '1f8b';
const READ_BYTES = 2 ** 20;

const bare = (name: string): string => name.replace(/^(\.?\/)+/, '');

async function* filesIn(
  file: string,
  isPacked: boolean,
): AsyncGenerator<{ name: string; bytes: number; start: number; linkTo?: string } | Buffer> {
  const { extract } = await import('tar-stream');
  const members = extract({ allowUnknownFormat: true } as object);
  const streams = [
    createReadStream(file, { highWaterMark: READ_BYTES }),
    ...(isPacked ? [createGunzip({ chunkSize: READ_BYTES })] : []),
    members,
  ];
  pipeline(streams as unknown as NodeJS.ReadWriteStream[], () => {});
  try {
    for await (const member of members) {
      const { name, size, type, linkname, byteOffset } = member.header as typeof member.header & {
        byteOffset: number;
      };
      // Whatever else it is, its size counts, because it must be unpacked to be passed.
      const isFile = type === 'file' || type === 'contiguous-file';
      const target =
        type === 'link' ? linkname : type === 'symlink' ? posix.join(name, '..', linkname ?? '') : null;
      const linkTo = target ? bare(target) : undefined;
      yield { name: isFile || linkTo ? bare(name) : '', bytes: size, start: byteOffset, linkTo };
      yield* member as AsyncIterable<Buffer>;
    }
  } catch (error) {
    throw new Error(`the tar archive is cut short or damaged (${causeOf(error)})`);
  }
}

/** A plain archive is read in place. A gzipped one can only be read from its start, so it is unpacked once. */
async function list(file: string, unpacking: Unpacking): Promise<Entry[]> {
  const spool = readRange(file, 0, 2).toString('hex') === GZIP ? unpacking.spool() : undefined;
  const entries: Entry[] = [];
  const links = new Map<Entry, string>();
  let hash = createHash('md5');
  function finishLast(): void {
    if (entries.length > 0) entries[entries.length - 1].checksum = hash.digest('base64url');
    hash = createHash('md5');
  }
  for await (const part of filesIn(file, spool !== undefined)) {
    if ('name' in part) {
      finishLast();
      const { name, bytes, start, linkTo } = part;
      unpacking.claim(1, bytes);
      entries.push({
        name,
        bytes,
        checksum: 0,
        slice: { file: spool?.file ?? file, start: spool?.length ?? start, length: bytes },
      });
      if (linkTo) links.set(entries[entries.length - 1], linkTo);
    } else {
      hash.update(part);
      spool?.append(part);
    }
  }
  finishLast();
  const files = new Map(entries.flatMap((entry) => (links.has(entry) ? [] : [[entry.name, entry]])));
  return entries
    .filter(({ name }) => name !== '')
    .map((entry) => {
      const linkTo = links.get(entry);
      if (linkTo === undefined) return entry;
      const problem = `it is a link to ${linkTo}, which is no file in the archive`;
      return { ...(files.get(linkTo) ?? { ...entry, problem }), name: entry.name };
    });
}

export const tar: Container = { pattern: /\.(tar|tgz|tar\.gz)$/i, list };
