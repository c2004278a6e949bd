import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { runDesktop } from '../../../../src/main/hosts/cli/desktop-launch';
import { scratchFolder, write } from '../../../support/files';

afterEach(() => void vi.unstubAllEnvs().restoreAllMocks());

/** Starts a stand-in for Electron that prints `line` and dies. */
async function failingWith(line: string) {
  const root = scratchFolder();
  const binary = write(join(root, 'electron'), `#!/bin/sh\necho '${line}' >&2\nexit 133\n`);
  chmodSync(binary, 0o755);
  write(join(root, 'node_modules', 'electron', 'index.js'), `module.exports = ${JSON.stringify(binary)}`);
  vi.stubEnv('DISPLAY', ':0');
  const printed = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  return { root, obstacle: await runDesktop(root, undefined), printed: printed.mock.calls.flat() };
}

test
  .skipIf(process.platform === 'win32')
  .each([
    '[1:0614/1.4:FATAL:setuid_sandbox_host.cc(158)] The SUID sandbox helper binary was found, but is not configured correctly.',
    '[1:0614/1.4:FATAL:zygote_host_impl_linux.cc(128)] No usable sandbox!',
  ])('a denied sandbox gives its remedy in place of %s', async (line) => {
  const { root, obstacle, printed } = await failingWith(line);
  expect(obstacle?.remedy).toContain(`sudo chmod 4755 '${join(root, 'chrome-sandbox')}'`);
  expect(printed).toEqual([]);
});

test.skipIf(process.platform === 'win32')("any other failure keeps Electron's own words", async () => {
  expect(await failingWith('libnss3.so is missing')).toMatchObject({
    obstacle: { reason: 'Electron failed to start' },
    printed: ['libnss3.so is missing\n'],
  });
});
