// Opens a project in an installed Skewmix: in Electron where it can start, and otherwise in browser mode.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { _electron } from '@playwright/test';

const [installed, project] = process.argv.slice(2);

function electronBinary() {
  try {
    return process.platform !== 'linux' || process.env.DISPLAY
      ? createRequire(join(installed, 'package.json'))('electron')
      : null;
  } catch {
    return null;
  }
}

const executablePath = electronBinary();
if (executablePath) {
  const app = await _electron.launch({
    executablePath,
    args: [...(process.getuid?.() === 0 ? ['--no-sandbox'] : []), installed, project],
  });
  const page = await app.firstWindow();
  await page
    .getByRole('listbox', { name: 'Items' })
    .getByRole('option')
    .first()
    .waitFor({ timeout: 120_000 });
  // Learning afresh makes it decode and describe the images again, in the desktop app's own processes.
  const settings = {
    relearn: true,
    ...(process.env.SKEWMIX_TEST_WEIGHTS && { descriptor: 'objects', quick: true }),
  };
  const { error } = JSON.parse(
    await page.evaluate((input) => window.desktop.send('runs.fit', input), { settings }),
  );
  await app.close();
  if (error) throw new Error(error);
} else {
  const server = spawn(process.execPath, [
    join(installed, 'bin', 'skewmix.js'),
    project,
    '--browser',
    '--json',
  ]);
  const page = await (await fetch(JSON.parse((await once(server.stdout, 'data'))[0]).url)).text();
  server.kill();
  if (!page.includes('<title>Skewmix')) throw new Error('browser mode served no app');
}
