import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { UserError } from '../../../model/user-error';
import { PROJECT_EXTENSION } from '../../store/project/project';
import { goneError, isGone } from '../../store/recovery/offer';
import { startServer } from '../browser/server';
import * as parse from './arguments';
import type { Context } from './context';
import { hasDisplay, runDesktop } from './desktop-launch';
import { print, warn } from './terminal';

/** The address has been printed, so a failure here needs no message. */
async function openInBrowser(url: string): Promise<void> {
  try {
    const { default: open } = await import('open');
    (await open(url)).on('error', () => {});
  } catch {}
}

export function addOpenCommand(program: Command, { session, call }: Context): void {
  program
    .command('open [project]', { isDefault: true })
    .description('open the app (the default command)')
    .option('--browser', 'serve the app to a browser on this machine, or through an SSH tunnel')
    .option('--port <n>', 'for --browser (default: any free port)', parse.port)
    .option('--json', "with --browser, print the app's address as JSON")
    .action(async (project: string | undefined, options) => {
      if (project && !existsSync(project) && !project.endsWith(PROJECT_EXTENSION)) {
        throw new UserError(`"${project}" is neither a command nor a project. See "skewmix --help".`);
      }
      // A person who asks for a project that is gone wants it back, and not an empty one in its place.
      if (project && !options.json && isGone(resolve(project))) throw goneError(resolve(project));
      const openProject = async (): Promise<unknown> =>
        project && call('project.open', { file: project, create: true });
      await openProject();
      if (!options.browser && options.port === undefined) {
        // Windows would not let the file be moved for as long as this process held it.
        await session.close();
        const obstacle = await runDesktop(session.root, project);
        if (!obstacle) return;
        warn(`Starting in browser mode, because ${obstacle.reason}.`);
        if (obstacle.remedy) warn(obstacle.remedy);
        await openProject();
      }
      const { url, closed } = await startServer(session, options.port ?? 0);
      print(options, { url }, () => `Skewmix is at ${url}\nPress Ctrl+C to stop it.`);
      // Under WSL the browser is Windows's, and needs no display here.
      if ((hasDisplay() || process.env.WSL_DISTRO_NAME) && process.stdout.isTTY) void openInBrowser(url);
      await closed;
    });
}
