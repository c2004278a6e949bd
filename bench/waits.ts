// Each job from the drop to its first useful result and to its last, by the requests that the window sends.

import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { NETWORKS, TEXT_NETWORK } from '../src/api/pretrained';
import { isInstalled } from '../src/main/features/network/weights';
import { latestRun } from '../src/main/store/runs/runs';
import { sum } from '../src/model/numeric/arrays';
import { createRandom } from '../src/model/numeric/random';
import { listItems } from '../test/support/items';
import {
  type Answers,
  call,
  drawLabels,
  newProject,
  openData,
  options,
  scratch,
  seconds,
  session,
} from './harness';
import { treeSeconds } from './processor-time';

const PHOTOS = 'photos';
const LABELS_PER_CLASS = 10;
const GOOD_PARTS = 20;
const BUILT_IN = { pretrained: 'none' };

interface Step {
  name: string;
  seconds: number;
  processorSeconds: number;
}

/** A user's own time, as in labelling, lies between the steps and is not counted. */
class Stopwatch {
  readonly steps: Step[] = [];
  toFirstResult = Number.NaN;

  get total(): number {
    return sum(this.steps.map((step) => step.seconds));
  }

  async time<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    const before = treeSeconds();
    let result: Result | undefined;
    const taken = await seconds(async () => (result = await work()));
    this.steps.push({ name, seconds: taken, processorSeconds: treeSeconds() - before });
    return result as Result;
  }

  /** The step after which there is something to look at. */
  async timeFirst<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    const result = await this.time(name, work);
    this.toFirstResult = this.total;
    return result;
  }
}

async function dropFolder(watch: Stopwatch, name = PHOTOS): Promise<Answers> {
  const sources = [join(options.data, name)];
  await newProject();
  await watch.time('survey', () => call('import.survey', { sources }));
  await watch.time('import', () => call('import.run', { sources, folders: 'ignore' }));
  return new Map(listItems(session.project).map(({ id, path }) => [id, path.split('/')[1]]));
}

/** With `--projects`, the networks have seen the photos already, and only the other waits are left. */
const dropForNetworks = (watch: Stopwatch): Promise<Answers> =>
  options.projects ? openData(PHOTOS) : dropFolder(watch);

const label = (answers: Answers, ids: number[]) =>
  call('labels.fix', { fixes: ids.map((id) => ({ id, name: answers.get(id) as string })) });

const labelFew = (answers: Answers) => label(answers, drawLabels(answers, LABELS_PER_CLASS, 0));

async function fit(settings: object): Promise<number> {
  const { run } = await call('fitting.start', { settings, refits: false, occasion: 'asked' });
  return run?.run as number;
}

const exportAs = (watch: Stopwatch, format: string, run: number) =>
  watch.time(`export ${format}`, () =>
    call('export.write', { format, run, out: join(scratch, `out.${format}`) }),
  );

async function improveByNetworks(watch: Stopwatch): Promise<void> {
  await watch.time('networks', () => call('pretrained.describe', { settings: {} }));
  await exportAs(watch, 'csv', await watch.time('last fit', () => fit({})));
}

async function firstRun(): Promise<void> {
  while (latestRun(session.project) === null) await setTimeout(50, undefined, { ref: false });
}

const fitOnce = (settings: object, needsLabels: boolean) => async (watch: Stopwatch) => {
  const answers = await dropFolder(watch);
  if (needsLabels) await labelFew(answers);
  const fitting = fit(settings);
  // A slow fit saves a run before it has cross-validated.
  await watch.timeFirst('first answer', () => Promise.race([fitting, firstRun()]));
  await exportAs(watch, 'csv', await watch.time('rest of the fit', () => fitting));
};

async function byLabels(watch: Stopwatch): Promise<void> {
  const answers = await dropFolder(watch);
  await labelFew(answers);
  const first = await watch.timeFirst('fit', () => fit(BUILT_IN));
  const { ids } = await watch.time('label next', () =>
    call('items.list', { filter: { kind: 'next' }, run: first }),
  );
  await label(answers, ids);
  await exportAs(watch, 'csv', await watch.time('refit', () => fit(BUILT_IN)));
}

async function review(watch: Stopwatch): Promise<void> {
  await labelFew(await dropFolder(new Stopwatch()));
  const run = await fit(BUILT_IN);
  await watch.timeFirst('counts', () => call('estimates.counts', { run }));
  for (const kind of ['suspect', 'outliers', 'duplicates'] as const)
    await watch.time(kind, () => call('items.list', { filter: { kind }, run }));
  await watch.time('map', () => call('map.layout', {}));
  await exportAs(watch, 'report', run);
}

async function byLabelsAndNetworks(watch: Stopwatch): Promise<void> {
  await labelFew(await dropForNetworks(watch));
  await watch.timeFirst('first fit', () => fit({}));
  await improveByNetworks(watch);
}

async function byNames(watch: Stopwatch): Promise<void> {
  const answers = await dropForNetworks(watch);
  await call('classes.name', { names: [...new Set(answers.values())] });
  await watch.timeFirst('first fit', () => fit({}));
  await improveByNetworks(watch);
}

const inspection = (settings: object) => async (watch: Stopwatch) => {
  const answers = await dropFolder(watch);
  const [good] = answers.values();
  await label(answers, [...answers.keys()].filter((id) => answers.get(id) === good).slice(0, GOOD_PARTS));
  await exportAs(
    watch,
    'csv',
    await watch.timeFirst('fit', () => fit({ ...settings, task: 'inspect', good })),
  );
};

/** The photos hold no separate objects, so this job has the pictures of beans. */
async function counting(watch: Stopwatch): Promise<void> {
  const source = { kind: 'objects' } as const;
  await dropFolder(watch, 'seeds');
  await watch.timeFirst('preview', () => call('regions.survey', { source }));
  await watch.time('cut', () => call('regions.cut', { source }));
  const objects = listItems(session.project).map(({ id }) => id);
  await label(new Map(objects.map((id) => [id, 'bean'])), objects);
  await watch.time('counts', () => call('estimates.counts', {}));
}

async function merging(watch: Stopwatch): Promise<void> {
  const answers = await dropFolder(new Stopwatch());
  await label(answers, [...answers.keys()]);
  const { file: made } = session.project;
  await labelFew(await dropFolder(new Stopwatch()));
  const file = join(scratch, 'theirs.skewmix');
  copyFileSync(made, file);
  await watch.timeFirst('preview', () => call('project.merge', { file, apply: false }));
  await watch.time('merge', () => call('project.merge', { file, apply: true }));
  await watch.time('agreement', () => call('agreement.get', {}));
}

/** The model that is judged is right four times in five. */
async function judging(watch: Stopwatch): Promise<void> {
  const answers = await dropFolder(watch);
  await label(answers, [...answers.keys()]);
  const names = [...new Set(answers.values())];
  const random = createRandom(1);
  const rows = listItems(session.project).map(({ id, path }) => {
    const predicted = random.uniform() < 0.78 ? answers.get(id) : names[random.below(names.length)];
    return `${path},${predicted},${(0.5 + random.uniform() / 2).toFixed(3)}\n`;
  });
  const file = join(scratch, 'predictions.csv');
  writeFileSync(file, `path,predicted,confidence\n${rows.join('')}`);
  const { run } = await watch.time('apply', () => call('predictions.apply', { file, unseen: true }));
  await watch.timeFirst('score', () => call('runs.score', { run }));
  await watch.time('weak spots', () => call('review.weakSpots', { run }));
  await exportAs(watch, 'report', run);
}

interface Job {
  title: string;
  needs?: typeof NETWORKS;
  run(watch: Stopwatch): Promise<void>;
}

/** `--sets` takes these keys. */
const JOBS: Record<string, Job> = {
  labels: { title: 'Sorting by labels, with one more batch', run: byLabels },
  review: { title: 'Reviewing that run, up to its map and report', run: review },
  clusters: { title: 'Clustering', run: fitOnce({ ...BUILT_IN, task: 'cluster' }, false) },
  paper: { title: 'The paper’s recipe', run: fitOnce({ recipe: 'paper' }, true) },
  faults: { title: 'Finding faults', run: inspection(BUILT_IN) },
  counting: { title: 'Counting the beans in 25 photos', run: counting },
  merging: { title: 'Merging 5,000 answers', run: merging },
  judging: { title: 'Judging a model', run: judging },
  names: { title: 'Sorting by names', needs: [TEXT_NETWORK], run: byNames },
  'network-labels': {
    title: 'Sorting by labels, with the networks',
    needs: [NETWORKS[0]],
    run: byLabelsAndNetworks,
  },
  'network-faults': { title: 'Finding faults, with DINOv2', needs: [NETWORKS[0]], run: inspection({}) },
};

const stepText = ({ name, seconds, processorSeconds }: Step): string =>
  `${name} ${seconds.toFixed(1)} (${processorSeconds.toFixed(1)})`;

export async function waits(): Promise<void> {
  console.log('| Job | First result | Last result | Each step, in seconds (and in processor seconds) |');
  console.log('| --- | --- | --- | --- |');
  for (const key of options.sets?.split(',') ?? Object.keys(JOBS)) {
    const { title, needs = [], run } = JOBS[key];
    if (!needs.every(isInstalled)) {
      console.log(`| ${title} | | | Skipped: run "skewmix pretrained install ${needs[0].name}" first |`);
      continue;
    }
    const watch = new Stopwatch();
    await run(watch);
    const { toFirstResult, total, steps } = watch;
    console.log(
      `| ${title} | ${toFirstResult.toFixed(1)} s | ${total.toFixed(1)} s | ${steps.map(stepText).join(', ')} |`,
    );
  }
}
