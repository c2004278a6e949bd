// The ways in which people choose what to label. Each case labels the open project, and says which class it left out, if any.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { similarItems } from '../../src/main/review/similar';
import { groupBy } from '../../src/model/numeric/arrays';
import { createRandom, shuffled } from '../../src/model/numeric/random';
import { listItems } from '../../test/support/items';
import { type Answers, call, drawLabels, labelOnly, options, session } from '../harness';

const PER_CLASS = 10;
const RARE_SHARE = 0.02;

export const settings = { pretrained: options.pretrained };

export interface Case {
  sets: string[];
  label(answers: Answers, draw: number): Promise<string | undefined>;
}

const classesOf = (answers: Answers): [string, number[]][] =>
  [...groupBy(answers.keys(), (id) => answers.get(id) as string)].sort(([a], [b]) => a.localeCompare(b));

/** Each draw takes the next class in turn. */
const classInTurn = (answers: Answers, draw: number): [string, number[]] =>
  classesOf(answers)[draw % classesOf(answers).length];

export async function suggested(count: number, spotCheck: boolean): Promise<number[]> {
  const idOf = new Map(listItems(session.project).map(({ id, path }) => [path, id]));
  const { items } = await call('review.suggest', { count, spotCheck });
  return items.map(({ path }) => idOf.get(path) as number);
}

async function atRandom(answers: Answers, draw: number): Promise<undefined> {
  await labelOnly(answers, drawLabels(answers, PER_CLASS, draw));
}

/** Two batches with a fit between them. One random label a class comes first, which makes the draws differ. */
async function labelNext(answers: Answers, draw: number): Promise<undefined> {
  const ids = drawLabels(answers, 1, draw);
  const wanted = PER_CLASS * ids.length;
  await labelOnly(answers, ids);
  ids.push(...(await suggested(wanted / 2 - ids.length, false)));
  await labelOnly(answers, ids);
  await call('runs.fit', { settings });
  ids.push(...(await suggested(wanted - ids.length, false)));
  await labelOnly(answers, ids);
}

async function rareClass(answers: Answers, draw: number): Promise<undefined> {
  const [, members] = classInTurn(answers, draw);
  const kept = Math.round(((answers.size - members.length) * RARE_SHARE) / (1 - RARE_SHARE));
  const dropped = new Set(shuffled(members, createRandom(draw)).slice(kept));
  await call('labels.exclude', { ids: [...dropped], excluded: true });
  await labelOnly(
    answers,
    drawLabels(new Map([...answers].filter(([id]) => !dropped.has(id))), PER_CLASS, draw),
  );
}

/** For each class, a random image and the nine of its class that are most like it. */
async function lookAlikes(answers: Answers, draw: number): Promise<undefined> {
  const ids: number[] = [];
  for (const first of drawLabels(answers, 1, draw)) {
    const similar = await session.quietly((job) => similarItems(session.project, job, [first], null));
    ids.push(
      first,
      ...similar.filter((id) => answers.get(id) === answers.get(first)).slice(0, PER_CLASS - 1),
    );
  }
  await labelOnly(answers, ids);
}

/** Every shot of one tile after another, until each class has its ten. */
async function wholeTiles(answers: Answers, draw: number): Promise<undefined> {
  const { data } = Papa.parse<{ path: string; tile: string }>(
    readFileSync(join(options.data, 'tiles.csv'), 'utf8'),
    {
      header: true,
    },
  );
  const tileAt = new Map(data.map(({ path, tile }) => [`tiles/${path}`, tile]));
  const tileOf = new Map(listItems(session.project).map(({ id, path }) => [id, tileAt.get(path)]));
  const random = createRandom(draw);
  const ids = classesOf(answers).flatMap(([, members]) => {
    const chosen: number[] = [];
    for (const shots of shuffled(groupBy(members, (id) => tileOf.get(id)).values(), random))
      if (chosen.length < PER_CLASS) chosen.push(...shots);
    return chosen;
  });
  await labelOnly(answers, ids);
}

async function missingClass(answers: Answers, draw: number): Promise<string> {
  const [missing] = classInTurn(answers, draw);
  await labelOnly(
    answers,
    drawLabels(answers, PER_CLASS, draw).filter((id) => answers.get(id) !== missing),
  );
  return missing;
}

const SETS = ['flowers', 'trash', 'aerial', 'steel', 'solar', 'tiles'];

export const CASES: Record<string, Case> = {
  random: { sets: SETS, label: atRandom },
  next: { sets: SETS, label: labelNext },
  rare: { sets: SETS.slice(0, 4), label: rareClass },
  alike: { sets: SETS, label: lookAlikes },
  'whole-tiles': { sets: ['tiles'], label: wholeTiles },
  missing: { sets: SETS.slice(0, 4), label: missingClass },
};
