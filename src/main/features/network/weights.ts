// Installs a network. A file gets its name only when it is whole and its hash is right.
import { createHash } from 'node:crypto';
import {
  createReadStream,
  createWriteStream,
  existsSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Cancelled, causeOf } from '../../../api/errors';
import {
  type InstallableNetwork,
  megabytesOf,
  NETWORKS,
  type NetworkFile,
  type NetworkStatus,
  type PretrainedStatus,
} from '../../../api/pretrained';
import { sum } from '../../../model/numeric/arrays';
import { UserError } from '../../../model/user-error';
import { isRunning, renamePatiently } from '../../home/other-programs';
import { dataFolder, ensureFolder } from '../../home/places';
import type { JobContext } from '../../workers/job';
import type { Pool } from '../../workers/pool';
import { download } from './download';
import type { NetworkTasks } from './tasks';

export const folderOf = ({ name }: InstallableNetwork): string => join(dataFolder(), 'pretrained', name);

function hasSize(folder: string, { file, bytes }: NetworkFile): boolean {
  try {
    return statSync(join(folder, file)).size === bytes;
  } catch {
    return false;
  }
}

export const isInstalled = (network: InstallableNetwork): boolean =>
  network.files.every((each) => hasSize(folderOf(network), each));

function statusOf(network: InstallableNetwork): NetworkStatus {
  const { name, sources, licence } = network;
  return {
    installed: isInstalled(network),
    name,
    location: folderOf(network),
    bytes: sum(sources.map(({ bytes }) => bytes)),
    licence,
  };
}

export const pretrainedStatus = (network: InstallableNetwork): PretrainedStatus => ({
  ...statusOf(network),
  networks: NETWORKS.map(statusOf),
});

export async function hashOfFile(file: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const piece of createReadStream(file, { highWaterMark: 1 << 20 })) hash.update(piece);
  return hash.digest('hex');
}

const isSound = async (folder: string, wanted: NetworkFile): Promise<boolean> =>
  hasSize(folder, wanted) && (await hashOfFile(join(folder, wanted.file))) === wanted.sha256;

/** HF_ENDPOINT names a mirror, as it does for Hugging Face's own tools. A mirror may hold only the main branch. */
const addressesOf = ({ repository, commit }: InstallableNetwork, { file }: NetworkFile): string[] =>
  [commit, 'main'].map(
    (revision) =>
      `${(process.env.HF_ENDPOINT || 'https://huggingface.co').replace(/\/$/, '')}/${repository}/resolve/${revision}/${file}`,
  );

/** This process's unfinished copy of a file. It takes over one that a process which has ended left behind. */
function partialOf(folder: string, file: string): string {
  const own = join(folder, `${file}.${process.pid}.partial`);
  for (const name of readdirSync(folder)) {
    const [, of, pid] = /^(.*)\.(\d+)\.partial$/.exec(name) ?? [];
    if (of === file && !isRunning(Number(pid))) renameSync(join(folder, name), own);
  }
  return own;
}

/** Has `fill` complete the file, and then gives it its name. What is wrong is thrown away, and what is unfinished is kept. */
async function saveChecked(
  folder: string,
  { file, bytes, sha256 }: NetworkFile,
  fill: (partial: string) => Promise<unknown>,
): Promise<void> {
  const partial = partialOf(folder, file);
  await fill(partial);
  const { size } = statSync(partial);
  if (size !== bytes || (await hashOfFile(partial)) !== sha256) {
    rmSync(partial);
    throw new Error(
      size < bytes
        ? 'the file is cut short, or is another file'
        : 'its contents are not those of the published file',
    );
  }
  const handle = await open(partial, 'r+');
  await handle.sync().finally(() => handle.close());
  await renamePatiently(partial, join(folder, file));
}

async function copyIn(job: JobContext, source: string, folder: string, wanted: NetworkFile): Promise<void> {
  job.report({ stage: 'Copying the network', done: 0, total: 0 });
  statSync(source);
  await saveChecked(folder, wanted, (partial) =>
    pipeline(createReadStream(source, { end: wanted.bytes }), createWriteStream(partial), {
      signal: job.signal,
    }),
  );
}

async function fetchSources(
  job: JobContext,
  network: InstallableNetwork,
  onSource: (address: string) => void,
): Promise<void> {
  const folder = folderOf(network);
  const total = megabytesOf(network.sources);
  let before = 0;
  for (const source of network.sources) {
    const addresses = addressesOf(network, source);
    onSource(addresses[0]);
    const onProgress = (received: number, isWaiting = false): void =>
      job.report({
        stage: isWaiting ? 'Waiting to try again' : 'Downloading the network (MB)',
        done: Math.floor((before + received) / 1e6),
        total,
      });
    if (!(await isSound(folder, source)))
      await saveChecked(folder, source, (file) =>
        download(job, { addresses, file, bytes: source.bytes, onProgress }),
      );
    before += source.bytes;
  }
}

/** In a network process, which gives its memory back when it ends. */
async function buildFiles(
  job: JobContext,
  network: InstallableNetwork,
  from: string,
  files: NetworkFile[],
): Promise<void> {
  for (const [done, built] of files.entries()) {
    job.report({ stage: 'Preparing the network', done, total: files.length });
    await saveChecked(folderOf(network), built, (out) =>
      (job.networks as unknown as Pool<NetworkTasks>).use(job.signal, async (child) => {
        await child.call('build', { kind: network.name, from, file: built.file, out });
        child.kill();
      }),
    );
  }
}

/**
 * `from` is a folder that holds the published files, or one of those files, or a copy of the installed folder. Without it, they
 * are downloaded unless a sound network is here.
 */
export async function installWeights(
  job: JobContext,
  network: InstallableNetwork,
  from?: string,
): Promise<void> {
  const { sources, files } = network;
  const folder = folderOf(network);
  const isFile = from !== undefined && statSync(from, { throwIfNoEntry: false })?.isFile();
  const given = isFile ? dirname(from) : from;
  let origin = given ?? addressesOf(network, sources[0])[0];
  try {
    ensureFolder(folder);
    if (given !== undefined) {
      const isBuilt = !isFile && files.every(({ file }) => existsSync(join(given, file)));
      for (const [i, each] of (isBuilt ? files : sources).entries()) {
        origin = isFile && i === 0 ? from : join(given, each.file);
        await copyIn(job, origin, folder, each);
      }
    }
    const lacking: NetworkFile[] = [];
    for (const each of files) if (!(await isSound(folder, each))) lacking.push(each);
    if (given === undefined && lacking.length > 0)
      await fetchSources(job, network, (address) => {
        origin = address;
      });
    await buildFiles(
      job,
      network,
      folder,
      lacking.filter((each) => !sources.includes(each)),
    );
    for (const each of sources) if (!files.includes(each)) rmSync(join(folder, each.file), { force: true });
  } catch (error) {
    if (job.signal.aborted) throw new Cancelled();
    const published = sources.map((each) => addressesOf(network, each)[0]).join(' and ');
    const remedy =
      given === undefined
        ? `Try again, which goes on from where it stopped. Or download ${sources.length > 1 ? published : 'that file'} on another computer, and install from a folder.`
        : `It needs ${published}.`;
    throw new UserError(`Could not install the network from ${origin}: ${causeOf(error)}. ${remedy}`);
  }
}

export const removeWeights = (network: InstallableNetwork): void =>
  rmSync(folderOf(network), { recursive: true, force: true });
