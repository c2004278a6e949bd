import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from './files';

export const bin = join(root, 'bin', 'skewmix.js');

export function cli(...args: string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [bin, ...args], { encoding: 'utf8' });
  return { status, stdout, stderr };
}

export function cliJson(...args: string[]) {
  const { status, stdout, stderr } = cli(...args, '--json');
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}
