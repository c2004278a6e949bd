// Tells what the user has dropped or chosen, so that each thing is offered as what it is.

import { open, stat } from 'node:fs/promises';
import type { GivenFile } from '../../api/imports';
import { MODEL_HEAD_BYTES, seemsModel } from '../formats/model-file/sniff';
import { isUpload } from '../home/uploads';
import { hasImageName } from '../reading/file-names';
import { hasOurHeader, PROJECT_EXTENSION } from '../store/project/project';

const TABLE = /\.(csv|tsv|txt|xlsx?|jsonl?|ndjson|xml)$|labels[^\\/]*(idx1[^\\/]*|\.npy)$/i;
const PREDICTIONS =
  /(?<![a-z])(pred(s|ictions?|icted)?|prob(s|as?|abilities)?|logits|scores|softmax)(?![a-z])[^\\/]*\.(npy|parquet)$/i;

async function headOf(path: string): Promise<Buffer> {
  const file = await open(path);
  try {
    return (await file.read(Buffer.alloc(MODEL_HEAD_BYTES), 0, MODEL_HEAD_BYTES, 0)).buffer;
  } finally {
    await file.close();
  }
}

async function kindOf(path: string): Promise<GivenFile['kind']> {
  // Whoever reads it will say why it cannot be read.
  const stats = await stat(path).catch(() => null);
  if (stats?.isDirectory() || hasImageName(path)) return 'images';
  // By its name first: it may be damaged, or be the open project, whose locks go when a descriptor of it is closed.
  if (path.toLowerCase().endsWith(PROJECT_EXTENSION)) return 'project';
  const head = stats?.isFile() ? await headOf(path).catch(() => null) : null;
  if (head && seemsModel(head)) return 'model';
  if (head && hasOurHeader(path)) return 'project';
  return TABLE.test(path) || PREDICTIONS.test(path) ? 'table' : 'images';
}

export async function identifyFiles(paths: string[]): Promise<GivenFile[]> {
  const files: GivenFile[] = [];
  for (const path of paths) files.push({ path, kind: await kindOf(path), isCopy: isUpload(path) });
  return files;
}
