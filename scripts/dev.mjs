// Opens the app, and builds its window again whenever a file of it changes. The app then reloads it.
import { spawn } from 'node:child_process';
import { resolveConfig } from 'electron-vite';
import { build } from 'vite';

const { renderer } = (await resolveConfig({}, 'build', 'production')).config;
const watcher = await build({
  ...renderer,
  logLevel: 'warn',
  build: { ...renderer.build, watch: {}, minify: false, emptyOutDir: false },
});
await new Promise((built) => watcher.on('event', ({ code }) => code === 'END' && built()));
spawn(process.execPath, ['bin/skewmix.js', 'open', ...process.argv.slice(2)], {
  stdio: 'inherit',
  env: { ...process.env, SKEWMIX_RELOADS: '1' },
}).on('exit', (code) => process.exit(code ?? 1));
