import { defineConfig } from 'vite';

// `skewmix/model`, with its few dependencies bundled. Its types come from tsconfig.library.json.
export default defineConfig({
  build: {
    outDir: 'out/model',
    target: 'es2022',
    minify: false,
    license: { fileName: 'BUNDLED-LICENSES.md' },
    lib: {
      entry: 'src/model/index.ts',
      formats: ['es', 'cjs'],
      fileName: (format) => (format === 'es' ? 'index.mjs' : 'index.cjs'),
    },
  },
});
