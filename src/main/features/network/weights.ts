// Installs the network's weights. A file gets its name only when it is whole and its hash is right.
import { createHash } from 'node:crypto';
import { createReadStream, readdirSync, rmSync, statSync } from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { Cancelled, causeOf } from '../../../api/errors';
import { NETWORK, type PretrainedStatus } from '../../../api/pretrained';
import { UserError } from '../../../model/user-error';
import { dataFolder, ensureFolder } from '../../home/places';
import type { JobContext } from '../../workers/job';
import { download } from './download';

export interface Weights {
  name: string;
  repository: string;
  file: string;
  bytes: number;
  sha256: string;
}

const PARTIAL = '.partial';
/** A partial file that has not grown for this long was left by a kill. */
const ABANDONED_MILLISECONDS = 600_000;

const folderOf = ({ name }: Weights): string => join(dataFolder(), 'pretrained', name);

export const weightsFile = (weights: Weights = NETWORK): string => join(folderOf(weights), weights.file);

export function isInstalled(weights: Weights = NETWORK): boolean {
  try {
    return statSync(weightsFile(weights)).size === weights.bytes;
  } catch {
    return false;
  }
}

export const pretrainedStatus = (): PretrainedStatus => ({
  installed: isInstalled(),
  name: NETWORK.name,
  location: folderOf(NETWORK),
  bytes: NETWORK.bytes,
  licence: NETWORK.licence,
});

export async function hashOfFile(file: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const piece of createReadStream(file)) hash.update(piece);
  return hash.digest('hex');
}

/** HF_ENDPOINT names a mirror, as it does for Hugging Face's own tools. */
const addressOf = ({ repository, file }: Weights): string =>
  `${(process.env.HF_ENDPOINT || 'https://huggingface.co').replace(/\/$/, '')}/${repository}/resolve/main/${file}`;

function removeAbandoned(folder: string): void {
  for (const name of readdirSync(folder).filter((each) => each.endsWith(PARTIAL))) {
    const modified = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Date.now() - modified > ABANDONED_MILLISECONDS) rmSync(join(folder, name), { force: true });
  }
}

async function saveChecked(job: JobContext, weights: Weights, pieces: AsyncIterable<Uint8Array>, stage: string): Promise<void> {
  ensureFolder(folderOf(weights));
  removeAbandoned(folderOf(weights));
  const partial = `${weightsFile(weights)}.${process.pid}${PARTIAL}`;
  const hash = createHash('sha256');
  const handle = await open(partial, 'w');
  try {
    let received = 0;
    for await (const piece of pieces) {
      received += piece.length;
      if (job.signal.aborted || received > weights.bytes) break;
      hash.update(piece);
      await handle.writeFile(piece);
      job.report({ stage, done: Math.floor(received / 1e6), total: Math.floor(weights.bytes / 1e6) });
    }
    if (job.signal.aborted) throw new Cancelled();
    if (received !== weights.bytes || hash.digest('hex') !== weights.sha256)
      throw new Error(
        received < weights.bytes
          ? 'the file is cut short, or is another file'
          : 'its contents are not those of the published file',
      );
    await handle.sync();
    await handle.close();
    await rename(partial, weightsFile(weights));
  } finally {
    await handle.close();
    rmSync(partial, { force: true });
  }
}

/** `from` is a folder that holds the file, or the file itself. Without it, the file is downloaded unless a sound one is here. */
export async function installWeights(job: JobContext, from?: string, weights: Weights = NETWORK): Promise<void> {
  const source = from && (statSync(from, { throwIfNoEntry: false })?.isFile() ? from : join(from, weights.file));
  try {
    if (source) {
      statSync(source);
      await saveChecked(job, weights, createReadStream(source), 'Copying the network (MB)');
    } else if (!isInstalled(weights) || (await hashOfFile(weightsFile(weights))) !== weights.sha256)
      await saveChecked(job, weights, download(addressOf(weights), job.signal), 'Downloading the network (MB)');
  } catch (error) {
    if (job.signal.aborted) throw new Cancelled();
    const remedy = source
      ? `The file to give is ${addressOf(weights)}.`
      : 'Try again, or download that file on another computer and install it from a folder.';
    throw new UserError(`Could not install the network from ${source ?? addressOf(weights)}: ${causeOf(error)}. ${remedy}`);
  }
}

export const removeWeights = (): void => rmSync(folderOf(NETWORK), { recursive: true, force: true });
