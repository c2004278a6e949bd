import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { paletteColour } from '../../../src/api/colours';
import { orderOf } from '../../../src/api/grades';
import { range } from '../../../src/model/numeric/arrays';
import { openProject } from '../../support/backend';
import { cli, cliJson } from '../../support/cli';
import { npy, readCsv, write } from '../../support/files';

const ORDER = ['none', 'mild', 'moderate', 'severe'];
/** scikit-learn gives it a quadratic weighted kappa of 0.8110236220472441. */
const MATRIX = [
  [20, 5, 0, 1],
  [4, 15, 6, 0],
  [0, 3, 12, 4],
  [0, 0, 5, 9],
];

async function withItems(count: number) {
  const project = await openProject();
  const values = Float64Array.from(range(6 * count), (i) => Math.sin(i * i));
  await project.add(write(join(project.folder, 'x.npy'), npy('<f8', [count, 2, 3], values)));
  const order = (...names: string[]) => project.call('classes.order', { names });
  const grades = async () => orderOf((await project.summary()).classes);
  const idOf = async (name: string) =>
    (await project.summary()).classes.find((each) => each.name === name)?.id as number;
  return { ...project, order, grades, idOf };
}

/** Truth and a run from a table, whose columns are in yet another order than the classes. */
async function graded() {
  const pairs = MATRIX.flatMap((row, actual) =>
    row.flatMap((count, predicted) => range(count).map(() => ({ actual, predicted }))),
  );
  const project = await withItems(pairs.length + 20);
  const table = (name: string, lines: string[]) => write(join(project.folder, name), lines.join('\n'));
  const truth = ['path,label', ...pairs.map(({ actual }, i) => `x.npy#${i},${ORDER[actual]}`)];
  await project.call('labels.table', { file: table('truth.csv', truth), as: 'truth', apply: true });
  const columns = range(ORDER.length).reverse();
  const shares = (predicted: number) => columns.map((c) => (c === predicted ? 0.7 : 0.1));
  const file = table('model.csv', [
    `path,${columns.map((c) => `p_${ORDER[c]}`)}`,
    ...range(pairs.length + 20).map((i) => `x.npy#${i},${shares(pairs[i]?.predicted ?? 0)}`),
  ]);
  const { run } = await project.call('predictions.apply', { file });
  return { ...project, run, score: () => project.call('runs.get', { run }) };
}

test('an order is kept in the matrix, the counts, the exports and the report, and undo takes it all away', async () => {
  const { call, order, score, run, exportAs, summary } = await graded();
  const before = await score();
  expect(before.evaluation?.classes).toEqual((await summary()).classes.map(({ name }) => name));
  expect(JSON.stringify(before) + readFileSync(await exportAs('report'))).not.toMatch(
    /kappa|withinOne|or worse/i,
  );

  await order(...ORDER);
  const { evaluation } = await score();
  expect(evaluation).toMatchObject({ classes: ORDER, confusion: MATRIX, withinOne: 83 / 84 });
  expect(evaluation?.weightedKappa).toBeCloseTo(0.8110236220472441, 12);
  const cell = await call('items.list', { run, filter: { kind: 'cell', actual: 0, predicted: 3 } });
  expect(cell.ids).toEqual([26]);
  const counts = await call('estimates.counts', { run, by: null });
  expect(counts.classes.map(({ name }) => name)).toEqual(ORDER);
  const lightness = counts.classes.map(({ colour }) =>
    Number.parseInt(paletteColour(colour).slice(3, 5), 16),
  );
  expect(lightness).toEqual([...new Set(lightness)].sort((a, b) => b - a));
  for (const format of ['csv', 'tested']) {
    const [first] = readCsv(await exportAs(format));
    expect(Object.entries(first).filter(([heading]) => heading.startsWith('p_'))).toEqual(
      ORDER.map((name) => [`p_${name}`, name === 'none' ? '0.7' : '0.1']),
    );
  }
  expect(readFileSync(await exportAs('report'), 'utf8')).toMatch(
    /weighted kappa: 0\.81.*mild or worse.*moderate or worse/s,
  );

  await call('history.undo', {});
  expect(await score()).toEqual(before);
});

test('near misses bring no advice, and grades are never to be merged', async () => {
  const near = await graded();
  expect((await near.score()).advice.join()).toMatch(/may do better.*merge them/);
  await near.order(...ORDER);
  expect((await near.score()).advice.join()).not.toMatch(/may do better|confused|merge/);
  await near.order('none', 'moderate', 'severe', 'mild');
  const { advice } = await near.score();
  expect(advice.join()).toMatch(/may do better.*not neighbours/);
  expect(advice.join()).not.toMatch(/merge/);
});

test('a grade or worse has its figures, its images and a threshold to keep', async () => {
  const { call, order, run, score, idOf } = await graded();
  const group = (await score()).predicts.findIndex(({ name }) => name === 'moderate');
  const choice = { run, group, orWorse: true };
  await expect(call('scores.versusRest', choice)).rejects.toThrow('"moderate" is not a grade');
  await order(...ORDER);
  expect(await call('scores.versusRest', choice)).toMatchObject({
    class: 'moderate or worse',
    recall: 30 / 33,
    specificity: 44 / 51,
  });
  const filter = {
    kind: 'above-threshold',
    id: await idOf('moderate'),
    orWorse: true,
    threshold: 0.5,
  } as const;
  expect((await call('items.list', { run, filter })).ids).toHaveLength(37);

  const kept = await call('threshold.keep', { ...choice, threshold: 0.15 });
  const { evaluation } = await call('runs.get', kept);
  expect(evaluation?.confusion.map(([none, mild]) => none + mild)).toEqual([0, 0, 0, 0]);
  expect((await call('scores.versusRest', { ...choice, ...kept })).threshold).toBe(0.15);
  expect((await call('scores.versusRest', { ...kept, group })).threshold).toBe(0.5);

  await order('none', 'moderate', 'severe');
  expect(await call('scores.versusRest', choice)).toMatchObject({ positives: 33, negatives: 26 });
  expect((await score()).evaluation).toMatchObject({ count: 84, graded: { count: 51 }, withinOne: 50 / 51 });
});

test('the order follows renaming, merging, deleting and adding, and belongs to one question', async () => {
  const { call, order, grades, idOf, summary } = await withItems(4);
  await order(...ORDER);
  await expect(order('none', 'mlid')).rejects.toThrow('no class "mlid"');
  await expect(order('none', 'mild', 'None')).rejects.toThrow('twice');
  await expect(order('none')).rejects.toThrow('at least two');
  await call('classes.add', { name: 'blurred' });
  await call('classes.rename', { id: await idOf('none'), name: 'sound' });
  await call('classes.merge', { id: await idOf('mild'), into: await idOf('moderate') });
  expect((await summary()).classes.map(({ name, grade }) => `${name} ${grade}`)).toEqual([
    'sound 0',
    'moderate 1',
    'severe 2',
    'blurred null',
  ]);
  for (const name of ['sound', 'severe']) await call('classes.delete', { id: await idOf(name) });
  expect(await grades()).toEqual([]);
  for (const _ of range(3)) await call('history.undo', {});
  expect(await grades()).toEqual(['sound', 'mild', 'moderate', 'severe']);
  await call('questions.add', { name: 'side' });
  await call('classes.name', { names: ['left', 'right'] });
  expect(await grades()).toEqual([]);
  await call('questions.add', { name: 'implant', isTag: true });
  await expect(order('no', 'yes')).rejects.toThrow('A tag');
});

test('a colleague’s order is taken where there is none, adds their new grades, and never overrules ours', async () => {
  const mine = await withItems(4);
  const theirs = await withItems(4);
  const label = (project: typeof mine, names: string[]) =>
    project.call('labels.fix', { fixes: names.map((name, i) => ({ id: i + 1, name })) });
  async function merge() {
    const names = { author: 'Ben', ownAuthor: 'Ana' };
    const { warnings } = await mine.call('project.merge', { file: theirs.file, apply: true, ...names });
    return warnings.map(({ code }) => code);
  }
  await label(mine, ['none', 'mild', 'severe', 'severe']);
  await label(theirs, ['none', 'mild', 'severe', 'mild']);
  await theirs.order('none', 'mild', 'severe');
  expect(await merge()).toEqual(['order-taken']);
  const [pair] = (await mine.call('agreement.get', {})).pairs;
  expect(pair).toMatchObject({ classes: ['none', 'mild', 'severe'], weightedKappa: expect.closeTo(0.8) });
  expect(await merge()).toEqual([]);
  await theirs.call('classes.add', { name: 'moderate' });
  await theirs.order(...ORDER);
  await merge();
  expect(await mine.grades()).toEqual(ORDER);
  await theirs.order(...ORDER.toReversed());
  expect(await merge()).toEqual(['order-differs']);
  expect(await mine.grades()).toEqual(ORDER);
});

test('a saved model has the order of today, and brings it to predict and to another project', async () => {
  const { call, order, exportAs, folder } = await withItems(30);
  const fixes = range(24).map((i) => ({ id: i + 1, name: ['severe', 'none', 'mild'][i % 3] }));
  await call('labels.fix', { fixes });
  const { run } = await call('runs.fit', { settings: { folds: 0 } });
  await call('classes.add', { name: 'moderate' });
  await order(...ORDER);
  const model = await exportAs('model', { run });
  const out = join(folder, 'predicted.csv');
  cliJson('predict', model, join(folder, 'x.npy'), '--out', out);
  expect(readFileSync(out, 'utf8')).toContain('p_none,p_mild,p_severe');
  const other = await withItems(5);
  await other.call('models.apply', { file: model });
  expect(await other.grades()).toEqual(ORDER);
});

test('the command line sets, lists and removes an order', async () => {
  const { file, call, idOf } = await graded();
  await call('classes.rename', { id: await idOf('severe'), name: 'severe, open' });
  await call('project.close', {});
  const { order } = cliJson('classes', file, '--order', 'None, mild,moderate,severe,open');
  expect(order).toEqual(['none', 'mild', 'moderate', 'severe, open']);
  expect(cli('score', file, '--class', 'mild', '--or-worse').stdout).toMatch(
    /weighted kappa: 0\.81, probably 0\.68 to 0\.89\. Within one grade: 98\.8%.*“mild or worse”/s,
  );
  expect(cliJson('classes', file, '--no-order').order).toBeUndefined();
});
