import { copyFileSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { npyHeader } from '../src/main/formats/npy';
import { callerOf } from '../src/main/handlers/dispatch';
import { Session } from '../src/main/handlers/session';
import { readArrays } from '../src/main/store/runs/runs';
import { nodeRuntime } from '../src/main/workers/runtime';
import { groupBy, mean } from '../src/model/numeric/arrays';
import { createRandom, shuffled } from '../src/model/numeric/random';
import { listItems } from '../test/support/items';

export const root = resolve(__dirname, '..');
export const scratch = mkdtempSync(join(tmpdir(), 'skewmix-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string' },
    draws: { type: 'string', default: '5' },
    items: { type: 'string', default: '1000000' },
    clothes: { type: 'string', default: '/usr/share/datasets/fashion-mnist' },
    sets: { type: 'string' },
    projects: { type: 'string' },
    pretrained: { type: 'string' },
    out: { type: 'string' },
    baseline: { type: 'string' },
    python: { type: 'string', default: 'python3' },
  },
});
export const options = {
  ...values,
  draws: Number(values.draws),
  items: Number(values.items),
  data: resolve(positionals[0] ?? ''),
};
if (!positionals[0]) {
  console.error(
    'Give the data folder, which holds digits/, steel/, photos/ and mnist/. docs/performance.md lists the options.',
  );
  process.exit(1);
}

export const session = new Session(nodeRuntime(root));
export const call = callerOf(session);

export async function runSections(sections: Record<string, () => Promise<void>>): Promise<void> {
  for (const [name, section] of Object.entries(sections)) {
    if (options.only && !options.only.split(',').includes(name)) continue;
    console.log(`\n## ${name}`);
    await section();
  }
  await session.close();
}

export async function seconds(work: () => unknown): Promise<number> {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

/** The first `count` 28×28 images of an IDX pair, and their labels. */
export function idxImages(folder: string, count: number): { images: Buffer[]; labels: number[] } {
  const [pixels, labels] = ['images-idx3', 'labels-idx1'].map((kind) =>
    gunzipSync(readFileSync(join(folder, `train-${kind}-ubyte.gz`))),
  );
  return {
    images: Array.from({ length: count }, (_, i) => pixels.subarray(16 + 784 * i, 16 + 784 * (i + 1))),
    labels: [...labels.subarray(8, 8 + count)],
  };
}

let projects = 0;
export const newProject = () =>
  call('project.open', { file: join(scratch, `${++projects}.skewmix`), create: true, remember: false });

export function writeStack(images: Uint8Array[]): string {
  const file = join(scratch, `stack-${projects}-${images.length}.npy`);
  writeFileSync(file, Buffer.concat([npyHeader('|u1', [images.length, 28, 28]), ...images]));
  return file;
}

/** Each item's true class. It stays out of the project, so no fit can see it. */
export type Answers = Map<number, string>;

const answersFromFolders = (): Answers =>
  new Map(listItems(session.project).map(({ id, path }) => [id, path.split('/')[1]]));

/** A project of the set's name in --projects is copied, which saves importing and describing its images again. */
export async function openData(name: string): Promise<Answers> {
  const kept = options.projects && join(options.projects, `${name}.skewmix`);
  if (kept && existsSync(kept)) {
    const file = join(scratch, `${++projects}.skewmix`);
    copyFileSync(kept, file);
    await call('project.open', { file, remember: false });
    return answersFromFolders();
  }
  await newProject();
  const clothes = name === 'clothes' ? idxImages(options.clothes, 5000) : null;
  await call('import.run', {
    sources: [clothes ? writeStack(clothes.images) : join(options.data, name)],
    folders: 'ignore',
  });
  return clothes
    ? new Map(listItems(session.project).map(({ id }, i) => [id, String(clothes.labels[i])]))
    : answersFromFolders();
}

export async function labelOnly(answers: Answers, ids: number[]): Promise<void> {
  await call('labels.set', { ids: [...answers.keys()], classId: null });
  await call('labels.fix', { fixes: ids.map((id) => ({ id, name: answers.get(id) as string })) });
}

export function drawLabels(answers: Answers, perClass: number, draw: number): number[] {
  const random = createRandom(draw, perClass);
  return [...groupBy(answers.keys(), (id) => answers.get(id)).values()].flatMap((ids) =>
    shuffled(ids, random).slice(0, perClass),
  );
}

/** Fits, and scores the items that had no label. */
export async function fitAndScore(answers: Answers, settings: object = {}) {
  const run = await call('runs.fit', { settings });
  const { ids, predicted, confidence, trainingLabels } = readArrays(session.project, run.run);
  const open = [...ids.keys()].filter((at) => trainingLabels[at] < 0);
  return {
    run,
    accuracy: mean(open.map((at) => Number(run.predicts[predicted[at]].name === answers.get(ids[at])))),
    confidence: mean(open.map((at) => confidence[at])),
  };
}
