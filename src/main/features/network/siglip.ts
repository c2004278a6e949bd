// Runs SigLIP, which puts images and texts in one space. Each tower is loaded when it is first needed.
import { closeSync, openSync, readFileSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { InferenceSession } from 'onnxruntime-node';
import { range } from '../../../model/numeric/arrays';
import type { OpenNetwork } from './open-network';
import { patchesOf, signed } from './pixels';
import { type Runtime, SESSION_OPTIONS } from './runtime';
import { tensorReader } from './safetensors';
import {
  imageTower,
  PATCH_SIDE,
  PATCHES,
  SIDE,
  TEXT_LENGTH,
  TOKEN_BYTES,
  textTower,
  vocabulary,
  WIDTH,
} from './siglip-graph';

const BUILDERS = { 'image.onnx': imageTower, 'text.onnx': textTower, 'vocabulary.bin': vocabulary };
/** It ends a text, and pads it. */
const END_TOKEN = 1;
const FIRST_BYTE_TOKEN = 3;

/** Writes one of the files that run to `out`, from the published weights in `folder`. */
export function buildSiglip(folder: string, file: string, out: string): void {
  const handle = openSync(join(folder, 'model.safetensors'), 'r');
  try {
    writeFileSync(out, BUILDERS[file as keyof typeof BUILDERS](tensorReader(handle)));
  } finally {
    closeSync(handle);
  }
}

export async function openTokenizer(folder: string): Promise<(text: string) => number[]> {
  const { Tokenizer } = await import('@huggingface/tokenizers');
  const tokenizer = new Tokenizer(JSON.parse(readFileSync(join(folder, 'tokenizer.json'), 'utf8')), {});
  // The library would join letters that have no token into one unknown token. SigLIP spells them in bytes.
  Object.assign(tokenizer.model ?? {}, { fuse_unk: false });
  const idsOf = (token: string): number[] => {
    const id = tokenizer.token_to_id(token);
    return id === undefined ? Array.from(Buffer.from(token), (byte) => FIRST_BYTE_TOKEN + byte) : [id];
  };
  return (text) => {
    const ids = tokenizer
      .tokenize(text)
      .flatMap(idsOf)
      .slice(0, TEXT_LENGTH - 1);
    return range(TEXT_LENGTH).map((at) => ids[at] ?? END_TOKEN);
  };
}

/** Tokens × WIDTH. */
function lookUp(folder: string, ids: number[]): Float32Array {
  const handle = openSync(join(folder, 'vocabulary.bin'), 'r');
  const row = Buffer.alloc(TOKEN_BYTES);
  const values = new Float32Array(ids.length * WIDTH);
  for (const [at, id] of ids.entries()) {
    readSync(handle, row, 0, TOKEN_BYTES, id * TOKEN_BYTES);
    for (let j = 0; j < WIDTH; j++) values[at * WIDTH + j] = row.readFloatLE(0) * row.readInt8(4 + j);
  }
  closeSync(handle);
  return values;
}

export async function openSiglip(
  { InferenceSession, Tensor }: Runtime,
  folder: string,
): Promise<OpenNetwork> {
  const towers = new Map<string, InferenceSession>();
  let tokenise: ((text: string) => number[]) | undefined;
  async function tower(file: string): Promise<InferenceSession> {
    if (!towers.has(file))
      towers.set(file, await InferenceSession.create(join(folder, file), SESSION_OPTIONS));
    return towers.get(file) as InferenceSession;
  }
  return {
    size: { rows: SIDE, cols: SIDE },
    release: () => Promise.all([...towers.values()].map((each) => each.release())),
    async describe({ rgb }) {
      const patches = new Tensor('float32', patchesOf(rgb, SIDE, PATCH_SIDE, signed), [1, PATCHES, WIDTH]);
      return (await (await tower('image.onnx')).run({ patches })).embedding.data as Float32Array;
    },
    async read(text) {
      tokenise ??= await openTokenizer(folder);
      const tokens = new Tensor('float32', lookUp(folder, tokenise(text)), [1, TEXT_LENGTH, WIDTH]);
      const { embeddings } = await (await tower('text.onnx')).run({ tokens });
      return (embeddings.data as Float32Array).slice(-WIDTH);
    },
  };
}
