// How often a search by words says rightly that nothing looks like them.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { TEXT_NETWORK } from '../src/api/pretrained';
import { isInstalled } from '../src/main/features/network/weights';
import { createRandom, shuffled } from '../src/model/numeric/random';
import { call, newProject, options } from './harness';

/** The rule was chosen on the first four. */
const SETS = ['trash', 'flowers', 'aerial', 'wildlife', 'grocery', 'photos', 'steel'];
const IMAGES = 100;
const ABSENT = [
  'a giraffe',
  'a penguin',
  'a violin',
  'a wedding',
  'a laptop',
  'a pizza',
  'an elephant',
  'a lighthouse',
  'snowman',
  'a chess board',
  'fire engine',
  'a guitar',
  'shark',
  'a teddy bear',
  'a staircase',
  'football match',
  'umbrella',
  'a tennis racket',
  'a zebra',
  'a toothbrush',
];

async function countDenied(texts: string[]): Promise<number> {
  let denied = 0;
  for (const text of texts) {
    const { warnings } = await call('review.search', { text, count: 1 });
    if (warnings.some(({ code }) => code === 'no-match')) denied++;
  }
  return denied;
}

export async function absentThings(): Promise<void> {
  if (!isInstalled(TEXT_NETWORK)) return console.log('Skipped: install SigLIP first.');
  for (const set of options.sets?.split(',') ?? SETS) {
    const classes = readdirSync(join(options.data, set));
    const sources = classes.flatMap((name) => {
      const folder = join(options.data, set, name);
      const files = shuffled(readdirSync(folder), createRandom(3));
      return files.slice(0, Math.ceil(IMAGES / classes.length)).map((file) => join(folder, file));
    });
    await newProject();
    await call('import.run', { sources, folders: 'ignore' });
    const absent = await countDenied(ABSENT);
    const present = await countDenied(classes);
    console.log(
      `${set}, ${sources.length} images: no match for ${absent} of ${ABSENT.length} absent things, and for ${present} of its ${classes.length} classes`,
    );
  }
}
