import { defineConfig } from '@playwright/test';
import { electronObstacle, type Host } from './test/e2e/hosts';

const obstacle = electronObstacle();
if (process.argv.includes('test') && !process.env.TEST_WORKER_INDEX)
  console.log(
    obstacle
      ? `End-to-end tests run in browser mode, because ${obstacle}.`
      : 'End-to-end tests run in Electron, and the main journey in browser mode too.',
  );

export default defineConfig<{ host: Host }>({
  testDir: 'test/e2e',
  globalSetup: './test/support/scratch-root.ts',
  timeout: 480_000,
  expect: { timeout: 120_000 },
  workers: 1,
  reporter: 'list',
  projects: obstacle
    ? [{ name: 'browser', use: { host: 'browser' }, testIgnore: 'desktop.spec.ts' }]
    : [
        { name: 'electron', use: { host: 'electron' } },
        { name: 'browser', use: { host: 'browser' }, testMatch: 'journey.spec.ts' },
      ],
});
