// Every step of a large project, through the command line, at two sizes; and then the window at the larger.
import { closeSync, openSync, rmSync, statSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { npyHeader } from '../src/main/formats/npy';
import { range } from '../src/model/numeric/arrays';
import { watched } from './command';
import { idxImages, options, scratch } from './harness';
import { timeWindow } from './window';

const SIDE = 28;
const LABELS = 300;
const ADDED = 1000;
const BUILT_IN = ['--pretrained', 'none'];

/** MNIST over and over, moved by up to two pixels each time round, so that no two images are the same. */
function writeDigits(file: string, from: number, count: number): (item: number) => number {
  const { images, labels } = idxImages(join(options.data, 'mnist'), 60_000);
  const handle = openSync(file, 'w');
  writeSync(handle, npyHeader('|u1', [count, SIDE, SIDE]));
  for (let item = from; item < from + count; item++) {
    const round = (12 + Math.floor(item / images.length)) % 25;
    const shift = SIDE * (Math.floor(round / 5) - 2) + (round % 5) - 2;
    const image = images[item % images.length];
    writeSync(handle, Buffer.concat([image.subarray(-shift), image.subarray(0, -shift)]));
  }
  closeSync(handle);
  return (item) => labels[item % images.length];
}

async function runSteps(count: number) {
  const file = (name: string) => join(scratch, name);
  const project = join(options.projects ?? scratch, `digits-${count}.skewmix`);
  rmSync(project, { force: true });
  const labelOf = writeDigits(file('digits.npy'), 0, count);
  writeDigits(file('more.npy'), count, ADDED);
  const table = (offset: number) => {
    const items = range(LABELS).map((i) => Math.floor((i * count) / LABELS) + offset + (i % 97));
    writeFileSync(
      file('labels.csv'),
      `path,label\n${items.map((item) => `digits.npy#${item},${labelOf(item)}\n`).join('')}`,
    );
    return file('labels.csv');
  };
  const steps: Record<string, { seconds: number; bytes: number }> = {};
  async function step(name: string, command: string, ...args: string[]) {
    steps[name] = await watched(command, project, ...args);
    console.log(
      `${count}, ${name}: ${steps[name].seconds.toFixed(1)} s, ${(steps[name].bytes / 1e9).toFixed(2)} GB`,
    );
  }
  await step('import', 'import', file('digits.npy'));
  await step('reading 300 labels', 'label', table(0));
  await step('first fit', 'fit', ...BUILT_IN);
  await watched('label', project, table(100));
  await step('refit', 'fit', ...BUILT_IN);
  await step('suggest', 'suggest');
  await watched('label', project, table(200), '--as', 'check');
  await step('a score after new checks', 'score');
  await step('counts', 'counts');
  await step('export', 'export', '--format', 'csv', '--out', file('out.csv'));
  await step('importing 1,000 more', 'import', file('more.npy'));
  await step('refit after that', 'fit', ...BUILT_IN);
  console.log(`${count}, the project: ${(statSync(project).size / 1e9).toFixed(2)} GB`);
  return { project, steps };
}

export async function million() {
  const small = await runSteps(options.items / 10);
  const large = await runSteps(options.items);
  for (const [name, { seconds }] of Object.entries(large.steps))
    console.log(
      `${name}: ${(seconds / small.steps[name].seconds).toFixed(1)}× the time at a tenth of the size, ${(seconds / large.steps['first fit'].seconds).toFixed(3)} of the first fit`,
    );
  await timeWindow(large.project);
}
