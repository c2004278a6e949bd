// Writes an export whole or not at all, and never over anything precious.

import { isAscii } from 'node:buffer';
import { createReadStream, writeSync } from 'node:fs';
import { mkdir, open, readdir, realpath, rmdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Cancelled, failedTo } from '../../api/errors';
import { UserError } from '../../model/user-error';
import { renamePatiently } from '../home/other-programs';
import { sniff } from '../reading/readers/sniff';
import { publish, removeAbandoned, stage } from './staging';

function preciousKind(head: Buffer, replacesArrays: boolean): string | null {
  if (head.toString('latin1', 0, 6) === 'SQLite') return 'a project or database';
  if (head.toString('latin1', 0, 2) === 'PK') return 'an archive or workbook';
  try {
    return sniff(head) !== 'array' ? 'an image' : replacesArrays ? null : 'a stack of images';
  } catch {
    return null;
  }
}

/** No export is an image or a project, so to be asked to replace one is always a slip. */
export async function refusePrecious(out: string, replacesArrays: boolean): Promise<void> {
  const stats = await stat(out).catch(() => null);
  if (!stats) return;
  if (!stats.isFile())
    throw new UserError(
      `${out} is ${stats.isDirectory() ? 'a folder' : 'not an ordinary file'}. Give the name of a file to write.`,
    );
  const file = await open(out).catch((error) => Promise.reject(failedTo(`replace ${out}`, error)));
  const { buffer, bytesRead } = await file.read(Buffer.alloc(64)).finally(() => file.close());
  const kind = preciousKind(buffer.subarray(0, bytesRead), replacesArrays);
  if (kind)
    throw new UserError(`${out} is ${kind}, and Skewmix will not write over it. Choose another name.`);
}

/** The disk is asked, since only it knows whether it ignores case, and where a link leads. */
export async function fileReplacedBy(out: string): Promise<string | null> {
  const stats = await stat(out).catch(() => null);
  return stats?.isFile() ? realpath(out) : null;
}

/** What comes next in a file, or bytes for given places in it. */
export type Piece = string | Uint8Array | { at: number; bytes: Uint8Array }[];
type Pieces = Iterable<Piece> | AsyncIterable<Piece>;

/** A write may stop short, as on a disk that is nearly full, and only the next one says why. */
function writeAt(handle: number, at: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; )
    done += writeSync(handle, bytes, done, bytes.length - done, at + done);
}

export async function writeWhole(
  out: string,
  pieces: Pieces,
  signal: AbortSignal,
  replacesArrays = false,
): Promise<void> {
  await refusePrecious(out, replacesArrays);
  const target = await realpath(out).catch(() => out);
  const staged = await stage(dirname(target), target, async (path) => {
    const file = await open(path, 'wx');
    try {
      for await (const piece of pieces) {
        if (signal.aborted) throw new Cancelled();
        if (Array.isArray(piece)) for (const { at, bytes } of piece) writeAt(file.fd, at, bytes);
        else await file.appendFile(piece);
      }
      await file.sync();
    } finally {
      await file.close();
    }
  });
  await publish(staged, target);
}

/** What systems put in a folder or a drive that its user sees as empty. */
const SYSTEM_LITTER =
  /^(\.DS_Store|\.Spotlight-V100|\.fseventsd|\.Trashes|Thumbs\.db|desktop\.ini|\$RECYCLE\.BIN|System Volume Information|lost\+found)$/i;

export async function writeWholeFolder(out: string, fill: (folder: string) => Promise<void>): Promise<void> {
  await removeAbandoned(out, out);
  const present = await readdir(out).catch((error) =>
    error.code === 'ENOENT' ? null : Promise.reject(failedTo(`write ${out}`, error)),
  );
  if (present?.some((name) => !SYSTEM_LITTER.test(name)))
    throw new UserError(
      `${out} is not empty. Choose a new or empty folder, so that nothing is written over.`,
    );
  // A folder that is there already may be a drive's root or a mount point, which cannot be replaced, so it is filled from inside.
  const staged = await stage(present ? out : dirname(out), out, async (path) => {
    await mkdir(path);
    await fill(path);
  });
  if (!present) return publish(staged, out);
  try {
    for (const name of await readdir(staged)) await renamePatiently(join(staged, name), join(out, name));
  } catch (error) {
    throw new UserError(
      `${failedTo(`write ${out}`, error).message} The rest of the finished export is in ${staged}.`,
    );
  }
  await rmdir(staged).catch(() => {});
}

/** Excel takes a CSV for UTF-8 only if it begins with a byte-order mark. Text that is all ASCII needs none. */
export async function markForExcel(out: string, signal: AbortSignal): Promise<void> {
  if (!/\.csv$/i.test(out)) return;
  let needsMark = false;
  for await (const piece of createReadStream(out)) needsMark ||= !isAscii(piece);
  async function* marked(): AsyncGenerator<Piece> {
    yield '\uFEFF';
    yield* createReadStream(out);
  }
  if (needsMark) await writeWhole(out, marked(), signal);
}
