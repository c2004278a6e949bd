// Sets the ONNX file, run by Python from Pillow's pixels, beside "skewmix predict", on images that the project never held.
// With --out FOLDER, the projects and the files are kept there, and a later run reuses the projects' features.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, openSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { DEFAULT_NETWORK, TEXT_NETWORK } from '../src/api/pretrained';
import { modelsOfRun } from '../src/main/export/portable/contents';
import { dinov2Graph, PATCH_PIXELS } from '../src/main/features/network/dinov2-graph';
import { tensorReader } from '../src/main/features/network/safetensors';
import { folderOf } from '../src/main/features/network/weights';
import { networksIn } from '../src/main/features/portable/portable-model';
import { BLOCKS } from '../src/model/features/tokens';
import { FAMILY_NAMES } from '../src/model/mixture/families/family';
import { groupBy, mean } from '../src/model/numeric/arrays';
import { createRandom, shuffled } from '../src/model/numeric/random';
import { readCsv } from '../test/support/files';
import { listItems } from '../test/support/items';
import { command } from './command';
import { call, options, runSections, scratch, session } from './harness';

const SETS = [
  'digits',
  'steel',
  'photos',
  'trash',
  'flowers',
  'aerial',
  'solar',
  'tiles',
  'grocery',
  'wildlife',
];
const LEARNED = 200;
const HELD_BACK = 200;
const LABELS_A_CLASS = 10;
const workshop = options.out ?? scratch;

const chosen = (sets: string[]): string[] =>
  sets.filter((name) => options.sets?.split(',').includes(name) ?? true);

const imagesIn = (folder: string): string[] =>
  (readdirSync(folder, { recursive: true }) as string[]).filter((path) => /\.(png|jpg)$/.test(path)).sort();

const classOf = (path: string): string => path.split(/[\\/]/).at(-2) as string;

interface Split {
  name: string;
  /** Holds the images that the project never sees. */
  heldBack: string;
}

/** Opens a project of some of a folder's images. `label` is called only when the project is new. */
async function openSplit(
  name: string,
  source: string,
  learned: string[],
  heldBack: string[],
  label: () => Promise<unknown>,
): Promise<Split> {
  const folder = join(workshop, name);
  const file = join(folder, 'project.skewmix');
  const isNew = !existsSync(file);
  mkdirSync(folder, { recursive: true });
  await call('project.open', { file, create: true, remember: false });
  if (isNew) {
    for (const path of learned) cpSync(join(source, path), join(folder, 'learned', path));
    for (const path of heldBack) cpSync(join(source, path), join(folder, 'new', path));
    await call('import.run', { sources: [join(folder, 'learned')], folders: 'ignore' });
    await label();
  }
  return { name, heldBack: join(folder, 'new') };
}

function openShuffled(name: string, label: () => Promise<unknown>): Promise<Split> {
  const source = join(options.data, name);
  const images = shuffled(imagesIn(source), createRandom(1));
  return openSplit(name, source, images.slice(0, LEARNED), images.slice(LEARNED, LEARNED + HELD_BACK), label);
}

function labelSome(most: number): Promise<unknown> {
  const classes = groupBy(shuffled(listItems(session.project), createRandom(1)), ({ path }) => classOf(path));
  const fixes = [...classes].flatMap(([name, items]) => items.slice(0, most).map(({ id }) => ({ id, name })));
  return call('labels.fix', { fixes });
}

/** The networks as Skewmix itself runs them, with nothing before or after. */
function bareNetworks(run: number): string[] {
  const used = modelsOfRun(session.project, run).flatMap(({ portable }) => networksIn(portable));
  const files = used.map(({ name, rows }) => {
    if (name === TEXT_NETWORK.name) return join(folderOf(TEXT_NETWORK), 'image.onnx');
    const file = join(scratch, `${name}-${rows}.onnx`);
    const tensors = tensorReader(openSync(join(folderOf(DEFAULT_NETWORK), 'model.safetensors'), 'r'));
    if (!existsSync(file))
      writeFileSync(
        file,
        dinov2Graph(tensors, { grid: rows / PATCH_PIXELS, blocks: BLOCKS, quantised: true }),
      );
    return file;
  });
  return [...new Set(files)];
}

type IsRight = (path: string, answer: string, question?: string) => boolean;

async function compare(
  { name, heldBack }: Split,
  kind: string,
  run: number,
  isRight: IsRight = (path, answer) => answer === classOf(path),
): Promise<void> {
  const stem = join(workshop, name, kind.replaceAll(' ', '-'));
  const exported = await call('export.write', { format: 'onnx', out: `${stem}.onnx`, run });
  await call('export.predictions', { model: run, sources: [heldBack], out: `${stem}.csv` });
  const rows = readCsv(`${stem}.csv`);
  const paths = rows.map(({ path }) => join(heldBack, relative(basename(heldBack), path)));
  writeFileSync(`${stem}.txt`, paths.join('\n'));
  const script = [join(__dirname, 'portable.py'), `${stem}.onnx`, `${stem}.txt`, ...bareNetworks(run)];
  const { answers, milliseconds, ratio } = JSON.parse(
    execFileSync(options.python, script, { encoding: 'utf8' }),
  );

  const questions = modelsOfRun(session.project, run).map(({ question }) => question?.name);
  const pairs = rows.flatMap((row, i) =>
    questions.map((question, q) => ({
      path: paths[i],
      question,
      ours: row[question ?? 'predicted'],
      theirs: answers[i][q],
    })),
  );
  const share = (test: (pair: (typeof pairs)[number]) => boolean): string =>
    mean(pairs.map((pair) => Number(test(pair)))).toFixed(3);
  const { features } = await call('runs.get', { run });
  const figures = [
    `${share(({ ours, theirs }) => ours === theirs)} of ${rows.length} new images agree`,
    `accuracy ${share(({ path, ours, question }) => isRight(path, ours, question))} in Skewmix`,
    `${share(({ path, theirs, question }) => isRight(path, theirs, question))} in Python`,
    `the export reported ${exported.agreement?.toFixed(2)}`,
    `${milliseconds.toFixed(1)} ms${ratio ? `, ${ratio.toFixed(2)} times the bare network` : ''}`,
    `${(statSync(exported.out).size / 1e6).toFixed(1)} MB`,
  ];
  console.log(`${name}, ${kind} (${features.join(', ')}): ${figures.join('; ')}`);
}

async function onSets(sets: string[], kind: string, settings: object): Promise<void> {
  for (const name of chosen(sets)) {
    const split = await openShuffled(name, () => labelSome(LABELS_A_CLASS));
    await compare(split, kind, (await call('runs.fit', { settings: { portable: true, ...settings } })).run);
  }
}

/** The families take turns. */
async function matrices(recipe: string, resample: string): Promise<void> {
  for (const [s, name] of SETS.entries()) {
    const family = FAMILY_NAMES[s % FAMILY_NAMES.length];
    await onSets([name], `${recipe} ${resample} ${family}`, {
      recipe,
      resample,
      families: [family],
      maxIterations: 20,
      starts: 1,
    });
  }
}

async function tags(): Promise<void> {
  const truth = new Map(readCsv(join(options.data, 'scenes.csv')).map((row) => [row.path, row]));
  const split = await openShuffled('scenes', async () => {
    const rows = listItems(session.project)
      .slice(0, 80)
      .map(({ path }) => truth.get(basename(path)) as Record<string, string>);
    const table = join(scratch, 'tags.csv');
    writeFileSync(table, [Object.keys(rows[0]), ...rows.map(Object.values)].join('\n'));
    await command(['label', session.project.file, table, '--tags']);
  });
  const { runs } = await call('runs.fitAll', {
    settings: { portable: true, names: 'none', descriptor: 'objects' },
    onlyTags: true,
  });
  await call('questions.choose', { name: runs[0].question });
  await compare(
    split,
    'tags',
    runs[0].run,
    (path, answer, tag) => (answer === 'yes') === (truth.get(basename(path))?.[tag as string] === '1'),
  );
}

async function inspection(): Promise<void> {
  for (const name of chosen(['bottle', 'aliens', 'screw'])) {
    const source = join(options.data, 'parts', name);
    const [learn, good, faulty] = ['learn', 'good', 'faulty'].map((part) =>
      shuffled(imagesIn(join(source, part)), createRandom(1)).map((path) => join(part, path)),
    );
    const split = await openSplit(
      name,
      source,
      learn.slice(0, 20),
      [...good.slice(0, 25), ...faulty.slice(0, 35)],
      () => call('labels.fix', { fixes: listItems(session.project).map(({ id }) => ({ id, name: 'good' })) }),
    );
    const { run } = await call('runs.fit', { settings: { portable: true, good: 'good' } });
    await compare(
      split,
      'inspection',
      run,
      (path, answer) => (answer === 'good') === relative(split.heldBack, path).startsWith('good'),
    );
  }
}

void runSections({
  usual: () => onSets(SETS, 'usual', {}),
  names: () => onSets(['trash', 'grocery'], 'names', { descriptor: 'meaning' }),
  quick: () => onSets(['flowers', 'solar'], 'quick', { quick: true }),
  paper: () => matrices('paper', 'point'),
  plain: () => matrices('plain', 'smooth'),
  tags,
  inspection,
});
