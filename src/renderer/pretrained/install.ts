import { NETWORK } from '../../api/pretrained';
import { call } from '../backend/connection';
import { choose } from '../importing/choose';
import { attempt, notify } from '../parts/Toasts';

export const NETWORK_TERMS = `${NETWORK.title} by ${NETWORK.maker}: ${Math.round(NETWORK.bytes / 1e6)} MB from huggingface.co, under the ${NETWORK.licence} licence.`;

export async function installNetwork(from?: string): Promise<void> {
  const done = await attempt(() => call('pretrained.install', { from }));
  if (done) notify(done.warnings[0]?.message ?? 'The pretrained network is installed.', done.warnings.length > 0);
}

export async function installFromFolder(): Promise<void> {
  const [folder] = await choose({ kind: 'folder', title: `Choose the folder that holds ${NETWORK.file}` });
  if (folder) await installNetwork(folder);
}
