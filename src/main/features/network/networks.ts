// Finds the network that a fit or a model asks for, and lends processes that have it open.

import { statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { Cancelled, failedTo, messageOf } from '../../../api/errors';
import {
  DEFAULT_NETWORK,
  type InstallableNetwork,
  kindOf,
  networkNamed,
  OWN_NETWORK,
} from '../../../api/pretrained';
import type { Bank } from '../../../model/features/tokens';
import type { GoodPatches } from '../../../model/inspection/patches';
import { UserError } from '../../../model/user-error';
import type { NetworkRecord } from '../../formats/model-file/pretrained-schema';
import type { JobContext } from '../../workers/job';
import type { Child, Pool } from '../../workers/pool';
import type { NetworkTasks } from './tasks';
import { folderOf, hashOfFile, isInstalled } from './weights';

/** The network cannot run here. A fit that did not name it carries on without it. */
export class NetworkUnavailable extends UserError {}

export type NetworkProcess = Child<NetworkTasks>;
/** A network, before it is known whether it will see sources or working copies. */
export type Network = Omit<NetworkRecord, 'input'>;

const hashes = new Map<string, Promise<string>>();
const inputSizes = new Map<string, { rows: number; cols: number }>();

/** Read again only when the file has changed. */
async function hashOf(file: string): Promise<string> {
  const stats = statSync(file);
  if (!stats.isFile()) throw new Error('it is not a file');
  const stamp = `${file} ${stats.size} ${stats.mtimeMs}`;
  if (!hashes.has(stamp)) hashes.set(stamp, hashOfFile(file));
  return (hashes.get(stamp) as Promise<string>).catch((error) => {
    hashes.delete(stamp);
    throw error;
  });
}

export const useProcess = <Result>(
  job: JobContext,
  task: (child: NetworkProcess) => Promise<Result>,
  wanted: string,
): Promise<Result> => (job.networks as unknown as Pool<NetworkTasks>).use(job.signal, task, wanted);

const nameOf = ({ sha256, rows }: Network): string => `${sha256} ${rows}`;

/** Returns its folder, once its files are known to be sound. */
export async function checkedFolder(network: InstallableNetwork): Promise<string> {
  const found = await Promise.all(network.files.map(({ file }) => hashOf(join(folderOf(network), file))));
  if (network.files.some(({ sha256 }, i) => sha256 !== found[i]))
    throw new UserError('The pretrained network’s file is damaged. Install it again.');
  return folderOf(network);
}

async function open(child: NetworkProcess, network: Network): Promise<void> {
  const { name, file, rows: side, sha256 } = network;
  try {
    const location = file ?? (await checkedFolder(networkNamed(name) as InstallableNetwork));
    await child.call('open', { kind: kindOf(network).name, location, side, sha256 });
  } catch (error) {
    throw error instanceof Cancelled ? error : new NetworkUnavailable(messageOf(error));
  }
}

/** The patches that a task compares images with are given with a key that names them. */
export function withNetwork<Result>(
  job: JobContext,
  network: Network,
  patches: { key: string; bank?: Bank; good?: GoodPatches[] } | null,
  task: (child: NetworkProcess) => Promise<Result>,
): Promise<Result> {
  const opened = `${nameOf(network)}:`;
  const wanted = opened + (patches?.bank || patches?.good ? patches.key : '');
  const run = async (child: NetworkProcess): Promise<Result> => {
    const { holds } = child;
    child.holds = '';
    if (!holds.startsWith(opened)) await open(child, network);
    if (patches?.bank && holds !== wanted && !(await child.call('hasBank', patches.key)))
      await child.call('useBank', { key: patches.key, bank: patches.bank });
    if (patches?.good && holds !== wanted) await child.call('useGoodPatches', patches.good);
    // A task that needs no patches leaves those that are there.
    child.holds = wanted === opened && holds.startsWith(opened) ? holds : wanted;
    return task(child);
  };
  return useProcess(job, run, wanted);
}

export function installedNetwork({ name, sources, sides }: InstallableNetwork, quick = false): Network {
  const side = quick ? sides.quick : sides.full;
  return { name, sha256: sources[0].sha256, rows: side, cols: side };
}

export const howToInstall = ({ name }: Pick<Network, 'name'>): string =>
  `Install it in the app, or with "skewmix pretrained install${name === DEFAULT_NETWORK.name ? '' : ` ${name}`}".`;

/** Opens the file, to learn the size of its input and whether it works at all. */
export async function ownNetwork(job: JobContext, given: string): Promise<Network> {
  const file = resolve(given);
  const sha256 = await hashOf(file).catch((error) =>
    Promise.reject(failedTo(`read the network ${file}`, error)),
  );
  const inspect = async (child: NetworkProcess): Promise<void> => {
    child.holds = '';
    inputSizes.set(
      sha256,
      await child.call('open', { kind: OWN_NETWORK.name, location: file, side: 0, sha256 }),
    );
  };
  if (!inputSizes.has(sha256)) await useProcess(job, inspect, '');
  return {
    name: basename(file),
    sha256,
    file,
    ...(inputSizes.get(sha256) as { rows: number; cols: number }),
  };
}

/** Says plainly when a saved model's network is not here. */
export async function requireNetwork(job: JobContext, network: Network): Promise<void> {
  const { name, file } = network;
  if (!file) {
    if (isInstalled(networkNamed(name) as InstallableNetwork)) return;
    throw new UserError(
      `This model needs the pretrained network ${name}, which is not installed. ${howToInstall(network)}`,
    );
  }
  const remedy = 'Put it back there, or give its place with "skewmix predict --pretrained FILE".';
  if (!statSync(file, { throwIfNoEntry: false }))
    throw new UserError(`This model needs the network ${name}, which is not at ${file}. ${remedy}`);
  const found = await ownNetwork(job, file);
  if (found.sha256 !== network.sha256 || found.rows !== network.rows || found.cols !== network.cols)
    throw new UserError(
      `This model was fitted with another network than the one at ${file}. It needs ${name}. ${remedy}`,
    );
}
