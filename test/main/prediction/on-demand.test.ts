import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { zipSync } from 'fflate';
import { expect, onTestFinished, test } from 'vitest';
import { driftAlarm } from '../../../src/main/prediction/predict';
import { openProject } from '../../support/backend';
import { bin, cli } from '../../support/cli';
import { digitFolder, digitPng, fixture, readCsv, root, scratchFolder, write } from '../../support/files';
import { listItems } from '../../support/items';
import { trayFolder } from '../../support/trays';

const oldest = fixture('version-1', 'model.json');

async function load(file: string) {
  const model = await createRequire(join(root, 'package.json'))('skewmix/predict').loadModel(file, {
    jobs: 1,
  });
  onTestFinished(() => model.close());
  return model;
}

test('the stream answers each path before it is sent the next, in its own spelling, and outlives bad files', async () => {
  const folder = scratchFolder();
  const decomposed = 'mu\u0308ller 7.png';
  write(join(folder, decomposed), digitPng(7, 3));
  write(join(folder, 'cut.png'), digitPng(1, 3).subarray(0, 60));
  write(join(folder, 'pair', 'a.png'), digitPng(1, 4));
  write(join(folder, 'pair', 'b.png'), digitPng(7, 4));
  mkdirSync(join(folder, 'empty'));
  const child = spawn(process.execPath, [bin, 'predict', oldest, '-'], { cwd: folder });
  onTestFinished(() => void child.kill());
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  async function ask(line: string) {
    child.stdin.write(line);
    const answers = [];
    while (!answers.at(-1)?.last) answers.push(JSON.parse((await lines.next()).value));
    return answers;
  }
  expect(await ask(`\uFEFF${decomposed}\r\n`)).toMatchObject([{ path: decomposed, predicted: 'seven' }]);
  expect(await ask('\ngone.png\n')).toEqual([{ path: 'gone.png', error: 'it does not exist', last: true }]);
  expect(await ask('cut.png\n')).toMatchObject([
    { path: 'cut.png', error: expect.stringContaining('damaged') },
  ]);
  expect(await ask('empty\n')).toMatchObject([{ path: 'empty', error: 'it holds nothing to predict' }]);
  expect(await ask('pair/\n')).toMatchObject([
    { path: 'pair/a.png', predicted: 'one', last: false },
    { path: 'pair/b.png', predicted: 'seven', last: true },
  ]);
  // Its input stays open, so only the loss of its reader can end it.
  child.stdout.destroy();
  child.stdin.write('pair\n');
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test('paths that come all at once keep their order, and the stream takes no options of a table', () => {
  const folder = digitFolder({ one: 1, seven: 7 }, 10, 30);
  const paths = ['one', 'seven'].flatMap((name) =>
    readdirSync(join(folder, name)).flatMap((file) => [join(folder, name, file), `no-${file}`]),
  );
  const { stdout, status } = spawnSync(process.execPath, [bin, 'predict', oldest, '-', '--jobs', '2'], {
    input: paths.join('\n'),
    encoding: 'utf8',
  });
  const lines = stdout.trim().split('\n');
  expect(lines.map((line) => JSON.parse(line).path)).toEqual(paths);
  expect(status).toBe(0);
  expect(cli('predict', oldest, '-', '--out', 'a.csv').stderr).toContain('Leave out --out');
  expect(cli('predict', oldest, folder)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--out'),
  });
});

test.each([1, 2, 3])(
  'a model of format %i gives one image what the table gives it in a batch',
  async (version) => {
    const file = fixture(`version-${version}`, 'model.json');
    const { call, folder } = await openProject();
    const out = join(folder, 'table.csv');
    const images = digitFolder({ one: 1, seven: 7, four: 4 }, 2, 30);
    await call('export.predictions', { model: file, sources: [images], out });
    const model = await load(file);
    const rows = readCsv(out);
    expect(rows).toHaveLength(6);
    for (const row of rows) {
      const { predicted, probabilities, unfamiliar } = await model.predict(join(images, '..', row.path));
      expect([predicted, unfamiliar]).toEqual([row.predicted, row.unfamiliar === '1']);
      for (const name of model.classes) expect(probabilities[name]).toBeCloseTo(Number(row[`p_${name}`]), 5);
    }
  },
);

test('bytes are read as their file would be, and what cannot be classified says why', async () => {
  const model = await load(oldest);
  const [one, seven] = await Promise.all([1, 7].map((digit) => model.predict(digitPng(digit, 5))));
  expect([one.predicted, seven.predicted]).toEqual(['one', 'seven']);
  const zip = zipSync({ 'a.png': digitPng(7, 5), 'b.png': new Uint8Array(3) });
  expect(await Array.fromAsync(model.predictAll(zip, { name: 'two.zip' }))).toMatchObject([
    { path: 'two.zip/b.png', error: expect.any(String) },
    { path: 'two.zip/a.png', probabilities: seven.probabilities },
  ]);
  await expect(model.predict(zip, { name: 'two.zip' })).rejects.toThrow('Use predictAll()');
  await expect(model.predict(Buffer.from('hello'))).rejects.toThrow('it is not an image');
  await expect(model.predict(7)).rejects.toThrow(TypeError);
  model.close();
  await expect(model.predict(digitPng(1, 5))).rejects.toThrow('has been closed');
});

test('a program waits for its answers, and then ends without closing the model', () => {
  const image = write(join(scratchFolder(), 'a.png'), digitPng(7, 5));
  const program = `import { loadModel } from 'skewmix/predict';
    const model = await loadModel(process.argv[1]);
    for (const turn of [1, 2]) console.log((await model.predict(process.argv[2])).predicted);`;
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', program, oldest, image], {
    cwd: root,
    encoding: 'utf8',
    timeout: 100_000,
  });
  expect(printed.trim().split(/\r?\n/)).toEqual(['seven', 'seven']);
});

test('a model of objects and two questions answers for each object, and warns a project of tiles', async () => {
  const { add, call, fit, exportAs, session } = await openProject();
  await add(await trayFolder(2));
  await call('regions.cut', { source: { kind: 'objects' } });
  const isLeaf = (path: string) => Number(path.split(',')[2]) > 80;
  async function teach(ofLeaf: string, ofBerry: string) {
    const fixes = listItems(session.project).map(({ id, path }) => ({
      id,
      name: isLeaf(path) ? ofLeaf : ofBerry,
    }));
    await call('labels.fix', { fixes });
    await fit({ recipe: 'plain', size: { rows: 4, cols: 4 }, families: ['normal'], folds: 0 });
  }
  await teach('leaf', 'berry');
  await call('questions.add', { name: 'Edible' });
  await call('questions.choose', { name: 'Edible' });
  await teach('no', 'yes');
  const file = await exportAs('model', { everyQuestion: true });
  const later = await trayFolder(1, 10, 'later');
  const picture = join(later, '10.png');
  const objects = await Array.fromAsync((await load(file)).predictAll(picture));
  expect(objects).toHaveLength(6);
  for (const { path, questions, fields } of objects) {
    expect(path.startsWith(`${picture}#xywh=`)).toBe(true);
    expect(questions.Edible.predicted).toBe(isLeaf(path) ? 'no' : 'yes');
    expect(Number(fields.area) > 3000).toBe(isLeaf(path));
  }

  const other = await openProject();
  await other.add(later);
  expect(await other.call('models.preview', { file })).toMatchObject({ warnings: [], cutsInto: 'objects' });
  await other.call('regions.cut', { source: { kind: 'tiles', side: 200 } });
  const { warnings } = await other.call('models.preview', { file });
  expect(warnings).toEqual([
    {
      code: 'other-regions',
      message: expect.stringContaining('learned from objects, and this project has tiles of 200 pixels'),
    },
  ]);
  const applied = await other.call('models.apply', { file });
  expect(applied.warnings.filter(({ code }) => code === 'other-regions')).toEqual(warnings);
  const ofWhole = await other.call('models.preview', { file: oldest });
  expect(ofWhole.warnings[0].message).toContain('learned from whole pictures');
});

test('a share of unfamiliar images that hovers about the bar warns once, and again only after a calm', () => {
  const told = [];
  const note = driftAlarm({ task: 'classify' }, (message) => told.push(message));
  const feed = (marked, calm) => {
    for (const mark of [...Array(marked).fill(1), ...Array(calm).fill(0)]) note([mark]);
  };
  for (let round = 0; round < 20; round++) feed(35, 110);
  expect(told).toHaveLength(1);
  feed(0, 600);
  feed(35, 0);
  expect(told).toHaveLength(2);
});
