import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { logDensity } from '../../../src/model';
import { FAMILY_NAMES } from '../../../src/model/mixture/families/family';
import { simulate } from '../../../src/model/mixture/simulations';
import { mean, range, sum } from '../../../src/model/numeric/arrays';
import { toMatrices } from '../../../src/model/numeric/stack';
import { openOnAllCores, openProject } from '../../support/backend';
import { digitFolder, digitPng, npy, readCsv, readJson, scratchFolder, write } from '../../support/files';

async function withFewLabels(each = 60, labels = 5, open: typeof openOnAllCores = openProject) {
  const project = await open();
  const source = digitFolder({ one: 1, seven: 7, zero: 0 }, each);
  await project.add(source, 'truth');
  await project.call('labels.reveal', {
    ids: range(3 * each)
      .filter((i) => i % each < labels)
      .map((i) => i + 1),
  });
  return { ...project, source };
}

test("the paper's recipe tells ones from sevens in every family", async () => {
  const project = await openProject();
  await project.add(digitFolder({ one: 1, seven: 7 }, 200), 'label');
  const { candidates } = await project.fit({ recipe: 'paper', families: [...FAMILY_NAMES], withhold: 0.2 });
  expect(candidates.map(({ family }) => family)).toEqual([...FAMILY_NAMES]);
  for (const { evaluation } of candidates) {
    expect(evaluation).toMatchObject({ on: 'truth', count: 80 });
    expect(evaluation?.accuracy).toBeGreaterThan(0.92);
  }
  const matrix = (await project.call('items.matrix', { id: 1, settings: { recipe: 'paper' } })).flat();
  expect(matrix).toHaveLength(100);
  expect(
    matrix.every(
      (value) =>
        (value <= 2 && Math.round(value * 10) / 10 === value) || (value > 50 && Number.isInteger(value)),
    ),
  ).toBe(true);
});

test('an exported model gives back the reported likelihood', async () => {
  const { data } = simulate('sim1', 'gh', 3);
  const project = await openProject();
  await project.add(write(join(project.folder, 'sim.npy'), npy('<f8', [400, 3, 4], data.values)));
  const run = await project.fit({ cluster: true, families: ['gh'], groups: { from: 1, to: 3 } });
  expect(run).toMatchObject({ groups: 2, settings: { recipe: 'plain' }, evaluation: null });
  expect(sum(logDensity(readJson(await project.exportAs('model')), toMatrices(data)))).toBeCloseTo(
    run.logLikelihood,
    6,
  );
  await project.call('labels.fromGroup', { run: run.run, group: 0, name: 'first' });
  expect((await project.summary()).classes).toMatchObject([{ name: 'first', labelled: 200 }]);
});

test.each([
  { recipe: 'paper', size: { rows: 20, cols: 20 }, maxIterations: 15 },
  { recipe: 'paper', cluster: true, groups: { from: 2, to: 3 }, maxIterations: 15 },
  {},
])('a run is the same for any number of jobs: %j', async (settings) => {
  const outputs = [];
  for (const jobs of [1, 3]) {
    const project = await withFewLabels(150, 5, openOnAllCores);
    await project.fit({ folds: 2, ...settings }, jobs);
    outputs.push([readFileSync(await project.exportAs('model'), 'utf8'), await project.rows()]);
  }
  expect(outputs[0]).toEqual(outputs[1]);
});

test('the automatic recipe learns from five labels a class, and never from truth or accepted predictions', async () => {
  const project = await withFewLabels();
  const run = await project.fit();
  expect(run).toMatchObject({
    settings: { recipe: 'auto' },
    calibrated: true,
    evaluation: { on: 'truth', count: 165 },
  });
  expect(run.evaluation?.accuracy).toBeGreaterThan(0.93);
  const predictions = async () =>
    (await project.rows()).map(({ predicted, confidence }) => [predicted, confidence]);
  const before = await predictions();
  await project.call('labels.set', { ids: range(180).map((i) => i + 1), classId: null, as: 'truth' });
  expect(await project.call('labels.accept', { run: run.run })).toBe(165);
  expect(await project.fit()).toMatchObject({
    labelled: 15,
    evaluation: { on: 'cross-validation', count: 15 },
  });
  expect(await predictions()).toEqual(before);
  expect((await project.rows()).filter((row) => row.label_source === 'accepted')).toHaveLength(165);
});

test('it clusters, finds a class with no labels, and takes overrides in every family', async () => {
  const project = await withFewLabels();
  expect((await project.fit({ cluster: true, groups: { from: 3, to: 3 } })).evaluation?.ari).toBeGreaterThan(
    0.8,
  );
  const run = await project.fit({
    families: [...FAMILY_NAMES],
    descriptor: 'shape',
    dimensions: 12,
    perClass: 2,
  });
  expect(run.explanation).toMatch(/outlines, and fitted [56] .* in 12 dimensions/);
  for (const { evaluation } of run.candidates) expect(evaluation?.accuracy).toBeGreaterThan(0.9);
  await project.call('labels.set', { ids: range(5).map((i) => 121 + i), classId: null });
  const { evaluation } = await project.fit({ groups: { from: 3, to: 3 } });
  expect(evaluation?.predicted).toEqual(['one', 'seven', 'zero', 'new class 1']);
  expect(evaluation?.confusion[2][3]).toBeGreaterThan(45);
});

test('thirty images of mixed sizes, grey and colour, with a class of one label', async () => {
  const folder = scratchFolder();
  for (const i of range(30)) {
    const image = sharp(digitPng(5, i)).resize(20 + 9 * i, 200 - 5 * i, { fit: 'fill' });
    await (i % 3 === 2
      ? image
      : sharp(await image.toColourspace('srgb').toBuffer()).linear(i % 3 ? [1, 0, 0] : [0, 0, 1], [0, 0, 0])
    ).toFile(write(join(folder, ['blue', 'red', 'grey'][i % 3], `${i}.${i % 2 ? 'png' : 'jpg'}`), ''));
  }
  const project = await openProject();
  await project.add(folder, 'truth');
  await project.call('labels.reveal', { ids: [1, 2, 3, 4, 11, 12, 13, 14, 21] });
  const run = await project.fit();
  expect(run.evaluation?.accuracy).toBeGreaterThan(0.8);
  expect(run.advice.join()).toContain('“red” has only 1 label');
});

test.each(['paper', 'auto'])(
  'predict repeats a %s fit on the same images, and shards join to a single run',
  async (recipe) => {
    const project = await withFewLabels(30);
    await project.fit({ recipe });
    const model = await project.exportAs('model');
    const stack = write(
      join(project.folder, 'more.npy'),
      npy(
        '|u1',
        [9, 10, 10],
        Uint8Array.from(range(900), (e) => e * e),
      ),
    );
    const predict = async (index: number, count: number) => {
      const out = join(project.folder, `${index}-${count}.csv`);
      await project.call('export.predictions', {
        model,
        sources: [project.source, stack],
        out,
        shard: { index, count },
      });
      return readCsv(out);
    };
    const whole = await predict(1, 1);
    expect(whole.slice(0, 90)).toEqual(
      (await project.rows()).map(({ in_sample: _, ...row }) => ({
        ...row,
        label: '',
        label_source: '',
        truth: '',
        truth_source: '',
        class: row.predicted,
        class_source: 'predicted',
      })),
    );
    const shards = [await predict(1, 3), await predict(2, 3), await predict(3, 3)];
    const byPath = (rows: typeof whole) => rows.sort((a, b) => a.path.localeCompare(b.path));
    expect(Math.min(...shards.map(({ length }) => length))).toBeGreaterThan(15);
    expect(byPath(shards.flat())).toEqual(byPath(whole));
    expect(
      mean(whole.map((row) => Number(row.p_one) + Number(row.p_seven) + Number(row.p_zero))),
    ).toBeCloseTo(1, 5);
  },
);

test('too few labels give a result, or say what to do', async () => {
  const project = await openProject();
  await expect(project.fit()).rejects.toThrow('Import some images first');
  await project.add(digitFolder({ a: 1, b: 2 }, 2), 'truth');
  await expect(project.fit()).rejects.toThrow('Label a few items in at least two classes');
  await project.call('labels.reveal', { ids: [1] });
  await expect(project.fit()).rejects.toThrow('Only "a" has labels');
  await project.call('labels.reveal', { ids: [3] });
  for (const recipe of ['paper', 'plain', 'auto']) {
    expect(await project.fit({ recipe, families: [...FAMILY_NAMES] })).toMatchObject({
      calibrated: false,
      evaluation: { count: 2 },
    });
    const rows = await project.rows();
    expect([rows[0].predicted, rows[2].predicted]).toEqual(['a', 'b']);
    for (const row of rows) expect(Number(row.p_a) + Number(row.p_b)).toBeCloseTo(1, 5);
  }
});

test('the audit finds a wrong label, a stray and copies, and suggestions cover the classes', async () => {
  const folder = digitFolder({ one: 1, seven: 7, zero: 0 }, 50);
  write(join(folder, 'one', 'wrong.png'), digitPng(0, 99));
  write(join(folder, 'stray.png'), await sharp(digitPng(8, 0)).negate().toBuffer());
  write(join(folder, 'copy.png'), digitPng(7, 3));
  write(join(folder, 'resaved.jpg'), await sharp(digitPng(0, 4)).resize(50).jpeg().toBuffer());
  const project = await openProject();
  await project.add(folder);
  const { items } = await project.call('review.suggest', { count: 9 });
  expect(new Set(items.map(({ path }) => path)).size).toBe(9);
  expect(items.map(({ path }) => path.split('/')[1])).toEqual(
    expect.arrayContaining(['one', 'seven', 'zero']),
  );
  await project.add(folder, 'label');
  const audit = await project.call('review.audit', { count: 3 });
  expect(audit.suspectLabels[0]).toEqual({ path: 'scans/one/wrong.png', label: 'one', suggested: 'zero' });
  expect(audit.outliers[0]).toEqual({ path: 'scans/stray.png' });
  expect(audit.duplicates).toEqual(
    expect.arrayContaining([
      ['scans/copy.png', 'scans/seven/seven-3.png'],
      ['scans/resaved.jpg', 'scans/zero/zero-4.png'],
    ]),
  );
});
