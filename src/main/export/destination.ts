// An export is made under a hidden name beside its target, and renamed when whole.
import { randomUUID } from 'node:crypto';
import { mkdir, open, readdir, realpath, rename, rm, rmdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { Cancelled, failedTo } from '../../api/errors';
import { UserError } from '../../model/user-error';
import { sniff } from '../import/readers/sniff';

async function inStages(out: string, make: (stage: string) => Promise<void>): Promise<void> {
  const stage = join(dirname(out), `.${basename(out).slice(0, 50)}.${randomUUID().slice(0, 8)}.partial`);
  try {
    await mkdir(dirname(out), { recursive: true });
    await make(stage);
    await rename(stage, out);
  } catch (error) {
    await rm(stage, { recursive: true, force: true }).catch(() => {});
    throw failedTo(`write ${out}`, error);
  }
}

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
async function refusePrecious(out: string, replacesArrays: boolean): Promise<void> {
  const stats = await stat(out).catch(() => null);
  if (!stats) return;
  if (!stats.isFile())
    throw new UserError(
      `${out} is ${stats.isDirectory() ? 'a folder' : 'not an ordinary file'}. Give the name of a file to write.`,
    );
  const file = await open(out).catch((error) => Promise.reject(failedTo(`replace ${out}`, error)));
  const { buffer, bytesRead } = await file.read(Buffer.alloc(64)).finally(() => file.close());
  const kind = preciousKind(buffer.subarray(0, bytesRead), replacesArrays);
  if (kind) throw new UserError(`${out} is ${kind}, and Skewmix will not write over it. Choose another name.`);
}

type Pieces = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

export async function writeWhole(out: string, pieces: Pieces, signal: AbortSignal, replacesArrays = false): Promise<void> {
  await refusePrecious(out, replacesArrays);
  await inStages(await realpath(out).catch(() => out), async (stage) => {
    const file = await open(stage, 'wx');
    try {
      for await (const piece of pieces) {
        if (signal.aborted) throw new Cancelled();
        await file.appendFile(piece);
      }
      await file.sync();
    } finally {
      await file.close();
    }
  });
}

export async function writeWholeFolder(out: string, fill: (folder: string) => Promise<void>): Promise<void> {
  const present = await readdir(out).catch((error) =>
    error.code === 'ENOENT' ? null : Promise.reject(failedTo(`write ${out}`, error)),
  );
  if (present?.length) throw new UserError(`${out} is not empty. Choose a new or empty folder, so that nothing is written over.`);
  await inStages(out, async (stage) => {
    await mkdir(stage);
    await fill(stage);
    if (present) await rmdir(out);
  });
}
