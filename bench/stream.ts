// `predict MODEL -`: a warm answer's time against the bare network's, or its memory over many paths. Linux only.
import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { parseArgs } from 'node:util';
import { type InstallableNetwork, networkNamed } from '../src/api/pretrained';
import { openDinov2 } from '../src/main/features/network/dinov2';
import { GRAPHS } from '../src/main/features/network/graphs';
import { loadRuntime } from '../src/main/features/network/runtime';
import { folderOf } from '../src/main/features/network/weights';
import { networksOf } from '../src/main/formats/model-file/automatic-schema';
import { mixtureIn, readModelFile } from '../src/main/formats/model-file/model-file';
import type { NetworkRecord } from '../src/main/formats/model-file/pretrained-schema';
import { median, sum } from '../src/model/numeric/arrays';
import { treeBytes } from './memory';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { paths: { type: 'string' }, skewmix: { type: 'string' } },
});
const [model, folder] = positionals;
if (!folder) {
  console.error('Give a model and a folder of images. With --paths N, memory is measured in place of time.');
  process.exit(1);
}

const WARMING = 20;
const TIMED = 40;
const MEMORY_READINGS = 10;

const images = readdirSync(folder, { recursive: true, withFileTypes: true })
  .filter((entry) => entry.isFile())
  .map(({ parentPath, name }) => join(parentPath, name));
const program = options.skewmix ?? resolve(__dirname, '..', 'bin', 'skewmix.js');
const stream = spawn(process.execPath, [program, 'predict', model, '-'], {
  stdio: ['pipe', 'pipe', 'inherit'],
});
const answers = createInterface({ input: stream.stdout })[Symbol.asyncIterator]();

async function nextAnswer(): Promise<void> {
  const { error } = JSON.parse((await answers.next()).value);
  if (error) throw new Error(error);
}

/** Of a process and all below it. Processor time, unlike the clock, is not lengthened by other work on the machine. */
const treeMilliseconds = (pid: string | number): number =>
  sum(
    readdirSync(`/proc/${pid}/task`).flatMap((thread) => {
      const read = (file: string): string => readFileSync(`/proc/${pid}/task/${thread}/${file}`, 'utf8');
      const children = read('children').split(' ').filter(Boolean);
      return [Number.parseInt(read('schedstat'), 10) / 1e6, ...children.map(treeMilliseconds)];
    }),
  );

function ownMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function timed(work: () => Promise<unknown>, used: () => number) {
  const usedBefore = used();
  const began = performance.now();
  await work();
  const clock = performance.now() - began;
  return { clock, processor: used() - usedBefore };
}

/** The network alone: no decoding, and none of DINOv2's pooling. */
async function openBare({ name, rows }: NetworkRecord): Promise<() => Promise<unknown>> {
  const runtime = await loadRuntime();
  const weights = folderOf(networkNamed(name) as InstallableNetwork);
  const rgb = new Uint8Array(3 * rows ** 2).map((_, at) => at % 251);
  if (name === 'dinov2-small') {
    const { tokens } = await openDinov2(runtime, join(weights, 'model.safetensors'), rows);
    return () => tokens(rgb);
  }
  const { describe } = await GRAPHS[name].open(runtime, weights, rows);
  return () => describe({ rgb, key: '' });
}

/** Each answer is awaited before the next path is sent, and the two take turns, so that both meet the same load. */
async function time(): Promise<void> {
  const recipe = mixtureIn((await readModelFile(model))[0].written)?.recipe;
  const networks = recipe?.name === 'auto' ? networksOf(recipe) : [];
  if (networks.length === 0) throw new Error('This model has no network to compare with.');
  const bare = await Promise.all(networks.map(openBare));
  async function runBare(): Promise<void> {
    for (const run of bare) await run();
  }
  const turns = [];
  for (const image of images.slice(0, WARMING + TIMED)) {
    const answer = (): Promise<void> => {
      stream.stdin.write(`${image}\n`);
      return nextAnswer();
    };
    turns.push({
      ours: await timed(answer, () => treeMilliseconds(stream.pid as number)),
      theirs: await timed(runBare, ownMilliseconds),
    });
  }
  stream.stdin.end();
  for (const by of ['clock', 'processor'] as const) {
    const ours = median(turns.slice(WARMING).map((turn) => turn.ours[by]));
    const theirs = median(turns.slice(WARMING).map((turn) => turn.theirs[by]));
    console.log(
      `By the ${by}: ${ours.toFixed(1)} ms an answer, the bare network ${theirs.toFixed(1)} ms, ${(ours / theirs).toFixed(2)}×`,
    );
  }
}

async function memory(count: number): Promise<void> {
  function* lines(): Generator<string> {
    for (let sent = 0; sent < count; sent++) yield `${images[sent % images.length]}\n`;
  }
  Readable.from(lines()).pipe(stream.stdin, { end: false });
  for (let done = 1; done <= count; done++) {
    await nextAnswer();
    if (done % Math.ceil(count / MEMORY_READINGS) > 0) continue;
    const megabytes = treeBytes(stream.pid as number) / 1e6;
    const each = treeMilliseconds(stream.pid as number) / done;
    console.log(`${done} paths: ${megabytes.toFixed(0)} MB, ${each.toFixed(2)} ms of processor each`);
  }
  stream.stdin.end();
}

void (options.paths ? memory(Number(options.paths)) : time());
