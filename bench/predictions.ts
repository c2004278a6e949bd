// A million predictions in ten classes, against as many labels, through the command line.
import { randomBytes } from 'node:crypto';
import { copyFileSync, existsSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { npyHeader } from '../src/main/formats/npy';
import { argMax, range, sum } from '../src/model/numeric/arrays';
import { createRandom } from '../src/model/numeric/random';
import { watched } from './command';
import { options, scratch } from './harness';

const CLASSES = range(10).map((each) => `kind ${'abcdefghij'[each]}`);
const SIDE = 4;

/** The pixels play no part, so they are few. A project in `--projects` is kept for the next time. */
async function projectOf(count: number): Promise<string> {
  const project = join(options.projects ?? scratch, `items-${count}.skewmix`);
  if (existsSync(project)) return project;
  const images = join(options.projects ?? scratch, 'images.npy');
  writeFileSync(
    images,
    Buffer.concat([npyHeader('|u1', [count, SIDE, SIDE]), randomBytes(count * SIDE ** 2)]),
  );
  await watched('import', project, images);
  return project;
}

export async function predictions(): Promise<void> {
  const project = await projectOf(options.items);
  const random = createRandom(1);
  const tables = { label: ['path,label'], apply: [`path,${CLASSES.map((name) => `p_${name}`)}`] };
  for (let item = 0; item < options.items; item++) {
    const odds = CLASSES.map(() => Math.exp(2 * random.normal()));
    const total = sum(odds);
    tables.label.push(`images.npy#${item},${CLASSES[argMax(odds)]}`);
    tables.apply.push(`images.npy#${item},${odds.map((each) => (each / total).toFixed(6))}`);
  }
  for (const [command, lines] of Object.entries(tables)) {
    const table = join(scratch, `${command}.csv`);
    const copy = join(scratch, `${command}.skewmix`);
    writeFileSync(table, lines.join('\n'));
    copyFileSync(project, copy);
    const { seconds, bytes } = await watched(command, copy, table);
    console.log(
      `${command}, ${(statSync(table).size / 1e6).toFixed(0)} MB: ${seconds.toFixed(1)} s, ${(bytes / 1e9).toFixed(2)} GB`,
    );
  }
}
