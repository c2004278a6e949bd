// ONNX Runtime is bundled, because as a dependency it would download CUDA while a user installs Skewmix.
// Its bundled code looks for its binaries in out/bin, so this copies them there.
import { constants, cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';

const forEverySystem = Boolean(process.env.SKEWMIX_EVERY_SYSTEM) || process.env.npm_command === 'publish';
const binaries = forEverySystem ? 'bin' : join('bin', 'napi-v6', process.platform, process.arch);
const source = join('node_modules', 'onnxruntime-node', binaries);
/** macOS has the library twice, and the binding names the copy with the short version. DirectML serves only a GPU. */
const isLoaded = (file) => !/(\.\d+\.\d+\.dylib|(DirectML|dxcompiler|dxil)\.dll)$/.test(file);

rmSync(join('out', 'bin'), { recursive: true, force: true });
if (existsSync(source))
  cpSync(source, join('out', binaries), {
    recursive: true,
    mode: constants.COPYFILE_FICLONE,
    filter: isLoaded,
  });
else
  console.warn(
    `ONNX Runtime has no build for ${process.platform} on ${process.arch}, so the pretrained network is left out.`,
  );
