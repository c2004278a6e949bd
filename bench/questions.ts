import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { mean, range } from '../src/model/numeric/arrays';
import { createRandom, shuffled } from '../src/model/numeric/random';
import { command } from './command';
import {
  call,
  idxImages,
  newProject,
  openData,
  options,
  scratch,
  seconds,
  session,
  writeStack,
} from './harness';
import { figure } from './network-accuracy';

const readRows = (file: string): Record<string, string>[] =>
  Papa.parse<Record<string, string>>(readFileSync(file, 'utf8'), { header: true, skipEmptyLines: true }).data;

/** Mean F1 of the tags, on the images that were not tagged. */
export async function tags(): Promise<void> {
  const truth = readRows(join(options.data, 'scenes.csv'));
  const names = Object.keys(truth[0]).slice(1);
  const table = join(scratch, 'tags.csv');
  const out = join(scratch, 'tagged.csv');
  await openData('scenes');
  const { file } = session.project;
  const scores = [];
  for (const draw of range(options.draws)) {
    const mixed = shuffled(truth, createRandom(draw));
    const lines = [Object.keys(truth[0]), ...mixed.slice(0, 60).map(Object.values)];
    writeFileSync(table, lines.map((cells) => cells.join(',')).join('\n'));
    await command(['label', file, table, '--tags']);
    await command(['fit', file, '--question', 'all']);
    await command(['export', file, '--format', 'csv', '--out', out]);
    const found = new Map(readRows(out).map((row) => [row.path, row]));
    const f1 = (tag: string) => {
      const pairs = mixed
        .slice(60)
        .map((row) => [row[tag] === '1', found.get(`scenes/${row.path}`)[tag] === 'yes']);
      return (2 * pairs.filter(([is, said]) => is && said).length) / pairs.flat().filter(Boolean).length;
    };
    scores.push(names.map(f1));
    await command(['undo', file]);
  }
  console.log(
    `60 tagged images: mean F1 ${figure(scores.map(mean))} (${names.map((name, i) => `${name} ${figure(scores.map((each) => each[i]))}`).join(', ')})`,
  );
}

/** Both people have labelled every item, and differ on a tenth. */
export async function merging(): Promise<void> {
  const digits = idxImages(join(options.data, 'mnist'), 50_000);
  const stack = writeStack([
    ...digits.images,
    ...digits.images.map((image) => image.map((value) => 255 - value)),
  ]);
  const labels = [...digits.labels, ...digits.labels];
  const files = [];
  for (const slip of [1, 0]) {
    await newProject();
    await call('import.run', { sources: [stack], folders: 'ignore' });
    const fixes = labels.map((label, i) => ({
      id: i + 1,
      name: `c${(label + (i % 10 === 0 ? slip : 0)) % 10}`,
    }));
    await call('labels.fix', { fixes });
    files.push(session.project.file);
  }
  for (const title of ['merge', 'the same again'])
    console.log(`${title}: ${(await seconds(() => command(['merge', files[1], files[0]]))).toFixed(1)} s`);
}
