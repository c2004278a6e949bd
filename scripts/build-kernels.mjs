// Compiles the AssemblyScript kernels, with and without fused multiply-add, into one importable module.
import { writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const folder = new URL('../src/model/numeric/kernels/', import.meta.url);

async function compile(features) {
  let binary;
  const options =
    '-O3 --noAssert --runtime stub --importMemory --noExportMemory --sharedMemory --maximumMemory 32767';
  const { error, stderr } = await asc.main(
    [
      'assembly/index.ts',
      '--baseDir',
      fileURLToPath(folder),
      '--outFile',
      'kernels.wasm',
      '--enable',
      features,
      ...options.split(' '),
    ],
    {
      writeFile: (_name, contents) => {
        binary = contents;
      },
    },
  );
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return Buffer.from(binary).toString('base64');
}

const fused = await compile('simd,threads,relaxed-simd');
const unfused = await compile('simd,threads');
await writeFile(
  new URL('binaries.generated.ts', folder),
  `export const FUSED: string = '${fused}';\nexport const UNFUSED: string = '${unfused}';\n`,
);
