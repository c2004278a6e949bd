import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/teardown.ts',
    setupFiles: 'test/support/setup.ts',
    testTimeout: 240_000,
    hookTimeout: 60_000,
    maxWorkers: 2,
    // It does not see what runs in a child process: the command line, and the fits and decoding that the back end starts.
    coverage: {
      include: ['src/{api,main,model}/**/*.ts'],
      exclude: ['**/assembly/**'],
      reporter: ['text-summary', 'html'],
    },
  },
});
