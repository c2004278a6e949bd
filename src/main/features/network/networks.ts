// Finds the network that a fit or a model asks for, and lends processes that have it open.
import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { Cancelled, failedTo, messageOf } from '../../../api/errors';
import { NETWORK, NETWORK_SIDES } from '../../../api/pretrained';
import type { Bank } from '../../../model/features/tokens';
import { UserError } from '../../../model/user-error';
import type { NetworkRecord } from '../../formats/model-file/pretrained-schema';
import type { JobContext } from '../../workers/job';
import type { Child, Pool } from '../../workers/pool';
import type { NetworkTasks, Opening } from './tasks';
import { hashOfFile, isInstalled, weightsFile } from './weights';

/** The network cannot run here. A fit that did not name it carries on without it. */
export class NetworkUnavailable extends UserError {}

type NetworkProcess = Child<NetworkTasks>;
/** A network, before it is known whether it will see sources or working copies. */
export type Network = Omit<NetworkRecord, 'input'>;

const hashes = new Map<string, string>();
const inputSizes = new Map<string, { rows: number; cols: number }>();

/** Read again only when the file has changed. */
async function hashOf(file: string): Promise<string> {
  const stats = statSync(file);
  if (!stats.isFile()) throw new Error('it is not a file');
  const stamp = `${file} ${stats.size} ${stats.mtimeMs}`;
  if (!hashes.has(stamp)) hashes.set(stamp, await hashOfFile(file));
  return hashes.get(stamp) as string;
}

const useProcess = <Result>(job: JobContext, task: (child: NetworkProcess) => Promise<Result>, wanted: string): Promise<Result> =>
  (job.networks as unknown as Pool<NetworkTasks>).use(job.signal, task, wanted);

const openingOf = ({ file, rows }: Network): Opening => (file ? { file } : { file: weightsFile(), side: rows });
const nameOf = ({ sha256, file, rows }: Network): string => (file ? sha256 : `${sha256} ${rows}`);

async function open(child: NetworkProcess, network: Network): Promise<void> {
  try {
    if (!network.file && (await hashOf(weightsFile())) !== NETWORK.sha256)
      throw new UserError('The pretrained network’s file is damaged. Install it again.');
    await child.call('open', openingOf(network));
  } catch (error) {
    throw error instanceof Cancelled ? error : new NetworkUnavailable(messageOf(error));
  }
}

/** `bank` is given with a key that names it. */
export function withNetwork<Result>(
  job: JobContext,
  network: Network,
  bank: { key: string; bank?: Bank } | null,
  task: (child: NetworkProcess) => Promise<Result>,
): Promise<Result> {
  const opened = `${nameOf(network)}:`;
  const wanted = opened + (bank?.bank ? bank.key : '');
  const run = async (child: NetworkProcess): Promise<Result> => {
    const { holds } = child;
    child.holds = '';
    if (!holds.startsWith(opened)) await open(child, network);
    if (bank?.bank && holds !== wanted) await child.call('useBank', bank.bank);
    child.holds = wanted;
    return task(child);
  };
  return useProcess(job, run, wanted);
}

export function ourNetwork(quick = false): Network {
  const side = quick ? NETWORK_SIDES.quick : NETWORK_SIDES.full;
  return { name: NETWORK.name, sha256: NETWORK.sha256, rows: side, cols: side };
}

/** Opens the file, to learn the size of its input and whether it works at all. */
export async function ownNetwork(job: JobContext, given: string): Promise<Network> {
  const file = resolve(given);
  const sha256 = await hashOf(file).catch((error) => Promise.reject(failedTo(`read the network ${file}`, error)));
  const inspect = async (child: NetworkProcess): Promise<void> => {
    child.holds = '';
    inputSizes.set(sha256, await child.call('open', { file }));
    child.holds = `${sha256}:`;
  };
  if (!inputSizes.has(sha256)) await useProcess(job, inspect, '');
  return { name: basename(file), sha256, file, ...(inputSizes.get(sha256) as { rows: number; cols: number }) };
}

/** Says plainly when a saved model's network is not here. */
export async function requireNetwork(job: JobContext, network: Network): Promise<void> {
  const { name, file } = network;
  if (!file) {
    if (isInstalled()) return;
    throw new UserError(
      `This model needs the pretrained network ${name}, which is not installed. Install it in the app, or with "skewmix pretrained install".`,
    );
  }
  const remedy = 'Put it back there, or give its place with "skewmix predict --pretrained FILE".';
  if (!statSync(file, { throwIfNoEntry: false }))
    throw new UserError(`This model needs the network ${name}, which is not at ${file}. ${remedy}`);
  const found = await ownNetwork(job, file);
  if (found.sha256 !== network.sha256 || found.rows !== network.rows || found.cols !== network.cols)
    throw new UserError(`This model was fitted with another network than the one at ${file}. It needs ${name}. ${remedy}`);
}
