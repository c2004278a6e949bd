// Whether the ranges for cases hold, how well a fit learns from answers for whole visits, and how long cases take.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Interval } from '../src/api/estimates';
import { percent } from '../src/api/wording';
import { npyHeader } from '../src/main/formats/npy';
import { callingByCase } from '../src/main/hosts/cli/cases-command';
import { chunked, groupBy, mean, range, sum } from '../src/model/numeric/arrays';
import { createRandom, type Random, shuffled } from '../src/model/numeric/random';
import { listItems } from '../test/support/items';
import { call, newProject, options, runSections, scratch, seconds, session } from './harness';

const byCase = callingByCase(call);
const CHECKS = [0, 30, 100];
let made = 0;

function written(ending: string, content: string | Buffer): string {
  const file = join(scratch, `${made++}${ending}`);
  writeFileSync(file, content);
  return file;
}

const tableOf = (headings: string, rows: unknown[][]): string =>
  written('.csv', `${headings}\n${rows.map((row) => `${row.join()}\n`).join('')}`);

async function projectOf(source: string): Promise<{ id: number; path: string }[]> {
  await newProject();
  await call('import.run', { sources: [source], folders: 'ignore' });
  return listItems(session.project);
}

async function matrixProject(count: number): Promise<{ id: number; path: string }[]> {
  const values = Float32Array.from({ length: 4 * count }, createRandom(count).normal);
  return projectOf(
    written('.npy', Buffer.concat([npyHeader('<f4', [count, 2, 2]), new Uint8Array(values.buffer)])),
  );
}

const addCases = (rows: unknown[][]) =>
  call('fields.add', { source: { kind: 'table', file: tableOf('path,unit', rows) } });
const BY_UNIT = { kind: 'field', field: 'unit' } as const;

async function answer(ids: number[], classOf: (id: number) => string, as: 'label' | 'check'): Promise<void> {
  const { project } = await call('app.state', {});
  for (const [name, own] of groupBy(ids, classOf)) {
    const classId = project?.classes.find((each) => each.name === name)?.id as number;
    await byCase('labels.set', { ids: own, classId, as });
  }
}

const clearAnswers = async (ids: number[]): Promise<void> => {
  for (const as of ['label', 'check'] as const) await byCase('labels.set', { ids, classId: null, as });
};

class Coverage {
  private readonly trials = new Map<string, { held: number[]; widths: number[] }>();

  note(name: string, [low, high]: Interval, truth: number, scale = 1): void {
    const own = this.trials.get(name) ?? { held: [], widths: [] };
    own.held.push(Number(low - 1e-9 <= truth && truth <= high + 1e-9));
    own.widths.push((high - low) / scale);
    this.trials.set(name, own);
  }

  print(): void {
    for (const [name, { held, widths }] of this.trials)
      console.log(
        `  ${name}: held in ${percent(mean(held))} of ${held.length}, ${mean(widths).toFixed(3)} wide`,
      );
  }
}

/** The truth is the share of the cases without a label that the run gets right, and the number of cases in each class. */
async function judge(
  coverage: Coverage,
  run: number,
  ids: number[],
  open: number[],
  classOf: (id: number) => string,
  random: Random,
) {
  const drawn = shuffled(open, random);
  let checked = 0;
  for (const checks of CHECKS) {
    await answer(drawn.slice(checked, checks), classOf, 'check');
    checked = checks;
    const { estimate, evaluation, predicts } = await byCase('runs.get', { run });
    if (!estimate) continue;
    const items = (
      await Promise.all(chunked(open, 1000).map((some) => byCase('items.get', { ids: some, run })))
    ).flat();
    const right = mean(
      items.map(({ id, prediction }) => Number(predicts[prediction?.group as number].name === classOf(id))),
    );
    coverage.note(`accuracy after ${checks} checks`, estimate.interval, right);
    if (evaluation?.on === 'truth')
      coverage.note(`plain share after ${checks} checks`, evaluation.interval, right);
    for (const row of (await byCase('estimates.counts', { run })).rows)
      coverage.note(
        `counts after ${checks} checks`,
        row.interval,
        ids.filter((id) => classOf(id) === row.class).length,
        ids.length,
      );
  }
}

const CLASSES = ['empty', 'deer', 'fox'];

/** Most of an item's error is its case's. With a background, one item of a case shows the class, and the others may. */
function simulate(sizes: number[], hasBackground: boolean, random: Random) {
  return sizes.map((size) => {
    const actual = [0, 0, 0, 1, 1, 2][random.below(6)];
    const shared = CLASSES.map(() => 1.5 * random.normal());
    const rows = range(size).map((item) => {
      const shown = hasBackground && item > 0 && random.uniform() < 0.7 ? 0 : actual;
      const odds = shared.map((lean, c) =>
        Math.exp(lean + 0.7 * random.normal() + 3.2 * Number(c === shown)),
      );
      return odds.map((each) => (each / sum(odds)).toFixed(6));
    });
    return { actual, rows };
  });
}

async function simulatedProject(sizes: number[]) {
  const items = await matrixProject(sum(sizes));
  const caseOf = sizes.flatMap((size, c) => range(size).map(() => c));
  await addCases(items.map(({ path }, i) => [path, `u${caseOf[i]}`]));
  await call('classes.name', { names: CLASSES });
  async function applyRun(cases: ReturnType<typeof simulate>): Promise<number> {
    const rows = cases.flatMap((each) => each.rows);
    const file = tableOf(
      `path,${CLASSES.map((name) => `p_${name}`)}`,
      items.map(({ path }, i) => [path, ...rows[i]]),
    );
    return (await call('predictions.apply', { file })).run;
  }
  const places = new Map(items.map(({ id }, i) => [id, caseOf[i]]));
  return { items, applyRun, placeOf: (id: number) => places.get(id) as number };
}

async function simulation(): Promise<void> {
  const random = createRandom(1);
  const sizes = range(1000).map(() => [1, 2, 3, 3, 5, 12][random.below(6)]);
  const { applyRun, placeOf } = await simulatedProject(sizes);
  for (const background of [null, 'empty']) {
    await call('cases.set', { rule: BY_UNIT, background });
    const { ids } = await byCase('items.list', {});
    const coverage = new Coverage();
    for (const _ of range(options.draws)) {
      const cases = simulate(sizes, background !== null, random);
      const run = await applyRun(cases);
      await judge(coverage, run, ids, ids, (id) => CLASSES[cases[placeOf(id)].actual], random);
      await clearAnswers(ids);
      await call('runs.delete', { run });
    }
    console.log(background ? 'By any item:' : 'By the mean:');
    coverage.print();
  }
}

const folderOf = (path: string): string => path.split('/')[1];
const settings = { pretrained: options.pretrained ?? 'none' };

async function tiles(): Promise<void> {
  const items = await projectOf(join(options.data, 'tiles'));
  const table = readFileSync(join(options.data, 'tiles.csv'), 'utf8').replace('path,tile', 'path,unit');
  await call('fields.add', { source: { kind: 'table', file: written('.csv', table) } });
  const classes = new Map(items.map(({ id, path }) => [id, folderOf(path)]));
  const classOf = (id: number): string => classes.get(id) as string;
  await call('classes.name', { names: [...new Set(classes.values())] });
  await call('cases.set', { rule: BY_UNIT });
  const { ids } = await byCase('items.list', {});
  const coverage = new Coverage();
  for (const draw of range(options.draws)) {
    const random = createRandom(draw);
    const labelled = [...groupBy(shuffled(ids, random), classOf).values()].flatMap((own) =>
      own.slice(0, Math.max(3, Math.round(own.length / 5))),
    );
    await answer(labelled, classOf, 'label');
    const { run } = await call('runs.fit', { settings: { ...settings, seed: draw + 1 } });
    await judge(
      coverage,
      run,
      ids,
      ids.filter((id) => !labelled.includes(id)),
      classOf,
      random,
    );
    await clearAnswers(ids);
    await call('runs.delete', { run });
  }
  coverage.print();
}

const FRAMES = 3;

/** Real frames in made-up visits of three. A visit by an animal has one frame of it, and two that are empty. */
async function visits(): Promise<void> {
  const items = await projectOf(join(options.data, 'wildlife'));
  const shown = new Map(items.map(({ id, path }) => [id, folderOf(path)]));
  const species = [...groupBy(items, ({ path }) => folderOf(path))]
    .filter(([name]) => name !== 'empty')
    .sort((a, b) => b[1].length - a[1].length)
    .slice(0, 3);
  await call('classes.name', { names: ['empty', ...species.map(([name]) => name)] });
  const figures: Record<string, number[]> = {};
  for (const draw of range(options.draws)) {
    const random = createRandom(draw);
    const empty = shuffled(
      items.filter(({ id }) => shown.get(id) === 'empty'),
      random,
    );
    const each = Math.floor(empty.length / (FRAMES + species.length * (FRAMES - 1)));
    const cases = [
      ...range(each).map(() => ({ name: 'empty', frames: empty.splice(0, FRAMES) })),
      ...species.flatMap(([name, own]) =>
        shuffled(own, random)
          .slice(0, each)
          .map((frame) => ({ name, frames: [frame, ...empty.splice(0, FRAMES - 1)] })),
      ),
    ];
    const classOf = (id: number): string =>
      cases.find(({ frames }) => frames.some((frame) => frame.id === id))?.name as string;
    await call('fields.delete', { name: 'unit' }).catch(() => {});
    await addCases(cases.flatMap(({ frames }, c) => frames.map(({ path }) => [path, `u${c}`])));
    const ids = cases.map(({ frames }) => frames[0].id);
    const labelled = ids.filter((_, c) => c % each < each / 2);
    const open = ids.filter((id) => !labelled.includes(id));
    for (const way of [
      'every frame is taught the answer',
      'the fit finds the frame',
      'each frame is labelled',
    ]) {
      await call('cases.set', {
        rule: BY_UNIT,
        background: way === 'every frame is taught the answer' ? null : 'empty',
      });
      if (way !== 'each frame is labelled') await answer(labelled, classOf, 'label');
      else {
        const frames = cases.filter((_, c) => labelled.includes(ids[c])).flatMap((own) => own.frames);
        await call('labels.fix', { fixes: frames.map(({ id }) => ({ id, name: shown.get(id) as string })) });
      }
      const { run, predicts } = await call('runs.fit', { settings });
      const judged = await byCase('items.get', { ids: open, run });
      figures[way] ??= [];
      figures[way].push(
        mean(
          judged.map(({ id, prediction }) =>
            Number(predicts[prediction?.group as number].name === classOf(id)),
          ),
        ),
      );
      await clearAnswers(ids);
    }
  }
  for (const [way, right] of Object.entries(figures))
    console.log(`Where ${way}: ${percent(mean(right))} of visits are right`);
}

async function speed(): Promise<void> {
  const sizes = range(20_000).map(() => 5);
  const { items, applyRun, placeOf } = await simulatedProject(sizes);
  const cases = simulate(sizes, true, createRandom(1));
  const run = await applyRun(cases);
  const timeOf = (id: number): string =>
    new Date(3_600_000 * placeOf(id) + 1000 * (id % 5) + 1e12).toISOString();
  await call('fields.add', {
    source: {
      kind: 'table',
      file: tableOf(
        'path,taken',
        items.map(({ id, path }) => [path, timeOf(id)]),
      ),
    },
  });
  const timed = async (name: string, work: () => Promise<unknown>): Promise<void> =>
    console.log(`${name}: ${(await seconds(work)).toFixed(2)} s`);
  await timed('making 20,000 visits of 100,000 items', () =>
    call('cases.set', { rule: { kind: 'events', seconds: 1800 } }),
  );
  await timed('making them by a field', () => call('cases.set', { rule: BY_UNIT }));
  const truth = tableOf(
    'unit,class',
    cases.map(({ actual }, c) => [`u${c}`, CLASSES[actual]]),
  );
  await call('labels.table', { file: truth, as: 'truth', apply: true });
  await timed('scoring them all, by the mean', () => byCase('runs.get', { run }));
  await call('cases.set', { background: 'empty' });
  await timed('scoring them all, by any item', () => byCase('runs.get', { run }));
  await timed('counting them', () => byCase('estimates.counts', { run }));
  await timed('answering one, and showing the sidebar again', async () => {
    await answer([items[0].id], () => 'deer', 'label');
    await byCase('app.state', {});
    await byCase('items.groups', { run });
  });
}

void runSections({ simulation, tiles, visits, speed });
