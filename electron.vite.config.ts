import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';

const license = { fileName: 'BUNDLED-LICENSES.md' };
const commonJs = { format: 'cjs', entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' } as const;

// The targets are older than the Electron that we ship, so that the tests can run on an older one too.
// Whatever is not in "dependencies" is bundled.
export default defineConfig({
  main: {
    build: {
      target: 'node18',
      license,
      rollupOptions: {
        input: {
          desktop: 'src/main/hosts/desktop/main.ts',
          cli: 'src/main/hosts/cli/main.ts',
          predict: 'src/main/hosts/library/predict.ts',
          'fit-process': 'src/main/workers/fitter/process.ts',
          'fit-thread': 'src/main/workers/fitter/thread.ts',
          'network-process': 'src/main/features/network/process.ts',
          'decode-process': 'src/main/reading/decode/process.ts',
        },
        output: commonJs,
      },
    },
  },
  preload: { build: { target: 'node18', rollupOptions: { output: commonJs } } },
  renderer: {
    plugins: [react()],
    build: { target: 'chrome114', license, minify: true, assetsInlineLimit: 0, chunkSizeWarningLimit: 1200 },
  },
});
