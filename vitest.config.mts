import { globSync, readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';

const files = globSync('test/**/*.test.ts');

/** Loading the back end for each file would take a seventh of the run, so only a file that changes its process gets a new one. */
const changesItsProcess = (file: string): boolean =>
  /\bvi\.|in-process|process\.(chdir|env\.\w+ = )/.test(readFileSync(file, 'utf8'));

export default defineConfig({
  test: {
    globalSetup: 'test/support/scratch-root.ts',
    projects: [true, false].map((isolate) => ({
      test: {
        name: isolate ? 'isolated' : 'shared',
        include: files
          .filter((file) => changesItsProcess(file) === isolate)
          .map((file) => file.replaceAll('\\', '/')),
        isolate,
        setupFiles: 'test/support/setup.ts',
        // Workers yield to other programs, so a test beside the end-to-end ones can take several times as long.
        testTimeout: 600_000,
        hookTimeout: 120_000,
      },
    })),
    maxWorkers: 2,
    // It does not see what runs in a child process: the command line, and the fits and decoding that the back end starts.
    coverage: {
      include: ['src/{api,main,model}/**/*.ts'],
      exclude: ['**/assembly/**'],
      reporter: ['text-summary', 'html'],
    },
  },
});
