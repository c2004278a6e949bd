import { type InstallableNetwork, NETWORKS, TEXT_NETWORK, termsOf } from '../../api/pretrained';
import { call } from '../backend/connection';
import { refresh, useRequest } from '../backend/queries';
import { choose } from '../dialogs/choose';
import { confirm } from '../parts/prompts';
import { attempt, notify } from '../parts/Toasts';

/** Undefined until it is known. */
export function useInstalled(): InstallableNetwork[] | undefined {
  const networks = useRequest('pretrained.status', {}).data?.networks;
  return (
    networks &&
    NETWORKS.filter((network) => networks.some(({ name, installed }) => installed && name === network.name))
  );
}

/** Resolves with whether it can now be used. */
export async function installNetwork({ name, title }: InstallableNetwork, from?: string): Promise<boolean> {
  const done = await attempt(() => call('pretrained.install', { name, from }));
  if (done)
    notify(
      done.warnings[0]?.message ?? `The pretrained network ${title} is installed.`,
      done.warnings.length > 0,
    );
  await refresh();
  return done?.warnings.length === 0;
}

export async function installFromFolder(network: InstallableNetwork): Promise<void> {
  const files = network.sources.map(({ file }) => file).join(' and ');
  const [folder] = await choose({ kind: 'folder', title: `Choose the folder that holds ${files}` });
  if (folder) await installNetwork(network, folder);
}

export const READER_TERMS = `This needs a network that reads text. It runs on this computer, and your images never leave it. ${termsOf(TEXT_NETWORK)}`;

/** Asks before it downloads. Resolves with whether words can now be read. */
export async function requireReader(title: string): Promise<boolean> {
  if ((await call('pretrained.status', { name: TEXT_NETWORK.name })).installed) return true;
  return (await confirm(title, READER_TERMS, 'Download it')) === true && installNetwork(TEXT_NETWORK);
}
