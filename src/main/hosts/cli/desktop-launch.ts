import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

/** Why the desktop app could not start, as a clause, and what the user can do about it. */
interface Obstacle {
  reason: string;
  remedy?: string;
}

/** A failure this soon is a failure to start, and browser mode is tried instead. */
const START_UP_MILLISECONDS = 10_000;
/** How long its last lines are waited for. A program that it opened may hold the pipe for ever. */
const DRAIN_MILLISECONDS = 500;
/** Chromium's two ways of saying that it may not make a user namespace. */
const NO_SANDBOX = /FATAL.*(SUID sandbox helper|No usable sandbox)/;

export const hasDisplay = (): boolean =>
  process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

/** The package downloads its binary on first use, and throws when it cannot. */
function electronBinary(root: string): string | null {
  try {
    const binary: string = createRequire(join(root, 'package.json'))('electron');
    return existsSync(binary) ? binary : null;
  } catch {
    return null;
  }
}

function deniedSandbox(binary: string): Obstacle {
  const helper = `'${join(dirname(binary), 'chrome-sandbox').replaceAll("'", "'\\''")}'`;
  return {
    reason: "this system does not let the app's window make its sandbox",
    remedy: `To use the desktop app, install Skewmix's .deb package, or run this once:\n  sudo chown root ${helper} && sudo chmod 4755 ${helper}`,
  };
}

/** Runs the desktop app to its end. Returns why not, if it could not start. */
export async function runDesktop(root: string, project: string | undefined): Promise<Obstacle | null> {
  if (!hasDisplay()) return { reason: 'there is no display' };
  const binary = electronBinary(root);
  if (!binary) return { reason: 'Electron could not be downloaded' };
  // Chromium refuses to start its sandbox as root.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const began = performance.now();
  const child = spawn(binary, [...flags, root, ...(project ? [resolve(project)] : [])], {
    stdio: ['inherit', 'inherit', 'pipe'],
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined, SKEWMIX_NODE: process.execPath },
  });
  process.on('exit', () => child.kill());
  // AppArmor decides for each program, so only Electron itself can find out whether it is allowed a sandbox.
  let denied = false;
  const lines = createInterface(child.stderr).on('line', (line) => {
    denied ||= NO_SANDBOX.test(line);
    if (!denied) process.stderr.write(`${line}\n`);
  });
  const drained = once(lines, 'close');
  const [code] = await once(child, 'exit').catch(() => [1]);
  await Promise.race([drained, sleep(DRAIN_MILLISECONDS, undefined, { ref: false })]);
  child.stderr.destroy();
  if (denied) return deniedSandbox(binary);
  if (code !== 0 && performance.now() - began < START_UP_MILLISECONDS)
    return { reason: 'Electron failed to start' };
  process.exitCode = code ?? 1;
  return null;
}
