import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { UserError } from '../../../model/user-error';
import { PROJECT_EXTENSION } from '../../store/project';
import { startServer } from '../browser/server';
import * as parse from './arguments';
import type { Context } from './context';
import { print, warn } from './terminal';

const START_UP_MILLISECONDS = 10_000;

const hasDisplay = (): boolean => process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

/** The package downloads its binary on first use, and throws when it cannot. */
function electronBinary(root: string): string | null {
  try {
    const binary: string = createRequire(join(root, 'package.json'))('electron');
    return existsSync(binary) ? binary : null;
  } catch {
    return null;
  }
}

/** Runs the desktop app to its end. Returns why not, if it could not start. */
async function runDesktop(root: string, project: string | undefined): Promise<string | null> {
  if (!hasDisplay()) return 'there is no display';
  const binary = electronBinary(root);
  if (!binary) return 'Electron could not be downloaded';
  // Chromium refuses to start its sandbox as root.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const began = performance.now();
  const child = spawn(binary, [...flags, root, ...(project ? [resolve(project)] : [])], {
    stdio: 'inherit',
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined, SKEWMIX_NODE: process.execPath },
  });
  process.on('exit', () => child.kill());
  const [code] = await once(child, 'exit').catch(() => [1]);
  if (code !== 0 && performance.now() - began < START_UP_MILLISECONDS) return 'Electron failed to start';
  process.exitCode = code ?? 1;
  return null;
}

function openInBrowser(url: string): void {
  const opener = process.platform === 'darwin' ? 'open' : process.platform === 'win32' ? 'explorer' : 'xdg-open';
  spawn(opener, [url], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}

export function addOpenCommand(program: Command, { session, call }: Context): void {
  program
    .command('open [project]', { isDefault: true })
    .description('open the app (the default command)')
    .option('--browser', 'serve the app to a browser on this machine, or through an SSH tunnel')
    .option('--port <n>', 'for --browser (default: any free port)', parse.whole)
    .option('--json', "with --browser, print the app's address as JSON")
    .action(async (project: string | undefined, options) => {
      if (project && !existsSync(project) && !project.endsWith(PROJECT_EXTENSION)) {
        throw new UserError(`"${project}" is neither a command nor a project. See "skewmix --help".`);
      }
      if (project) await call('project.open', { file: project, create: true });
      if (!options.browser && options.port === undefined) {
        const obstacle = await runDesktop(session.root, project);
        if (!obstacle) return;
        warn(`Starting in browser mode, because ${obstacle}.`);
      }
      const { url, closed } = await startServer(session, options.port ?? 0);
      print(options, { url }, () => `Skewmix is at ${url}\nPress Ctrl+C to stop it.`);
      if (hasDisplay() && process.stdout.isTTY) openInBrowser(url);
      await closed;
    });
}
