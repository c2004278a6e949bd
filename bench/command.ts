import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { root } from './harness';
import { treeBytes } from './memory';

/** Runs the command line as a user would. Watching the memory of all its processes slows it a little. */
export async function command(
  args: string[],
  watchesMemory = false,
): Promise<{ seconds: number; bytes: number }> {
  const began = performance.now();
  const child = spawn(process.execPath, [join(root, 'bin', 'skewmix.js'), ...args], { stdio: 'ignore' });
  let bytes = 0;
  const watch = watchesMemory
    ? setInterval(() => (bytes = Math.max(bytes, treeBytes(child.pid as number))), 200)
    : undefined;
  const [code] = await once(child, 'exit');
  clearInterval(watch);
  if (code !== 0) throw new Error(`skewmix ${args.join(' ')} failed`);
  return { seconds: (performance.now() - began) / 1000, bytes };
}

export const watched = (...args: string[]) => command(args, true);
