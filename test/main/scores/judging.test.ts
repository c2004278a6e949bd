import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Filter } from '../../../src/api/items';
import { mcNemar } from '../../../src/model/evaluation/exact-tests';
import { mean, range, sum } from '../../../src/model/numeric/arrays';
import { createRandom } from '../../../src/model/numeric/random';
import { openProject } from '../../support/backend';
import { cli, cliJson } from '../../support/cli';
import { npy, readCsv, write } from '../../support/files';
import { codesOf, simulatedProject } from '../estimates/collection';

const PRECISE = { measure: 'precision', target: 0.9 } as const;

/** Items 1 to 90 are labelled, the next 600 are truth, and the last 210 are open. */
async function testedProject() {
  const project = await simulatedProject(range(900).map((i) => i % 3));
  await project.give(project.ids.slice(0, 90));
  await project.give(project.ids.slice(90, 690), 'truth');
  const { run } = await project.fit();
  const listed = async (number: number, ...filters: Filter[]) =>
    (await project.call('items.list', { filters, run: number })).ids;
  const truthRows = async (number: number) =>
    readCsv(await project.exportAs('tested', { run: number })).filter(({ evidence }) => evidence === 'truth');
  return { ...project, run, listed, truthRows };
}

const followsThreshold = (rows: Record<string, string>[], name: string, threshold: number) =>
  rows.length > 0 &&
  rows.every(
    // A table rounds its probabilities.
    (row) =>
      Math.abs(Number(row[`p_${name}`]) - threshold) < 1e-4 ||
      Number(row[`p_${name}`]) > threshold === (row.predicted === name),
  );

test('a class has the figures of the tested table, and the grid has each side of its threshold', async () => {
  const { call, run, listed, truthRows, summary } = await testedProject();
  const rows = await truthRows(run);
  const scoresOf = (isB: boolean) =>
    rows.filter(({ actual }) => (actual === 'b') === isB).map((row) => Number(row.p_b));
  const figures = await call('scores.versusRest', { run, group: 1, threshold: 0.3 });
  expect(figures.auc).toBeCloseTo(
    mean(scoresOf(true).map((own) => mean(scoresOf(false).map((other) => Number(own > other))))),
    3,
  );
  const hits = scoresOf(true).filter((score) => score >= 0.3).length;
  const falseAlarms = scoresOf(false).filter((score) => score >= 0.3).length;
  expect(figures).toMatchObject({
    class: 'b',
    precision: hits / (hits + falseAlarms),
    recall: hits / 200,
    specificity: (400 - falseAlarms) / 400,
  });
  const { id } = (await summary()).classes[1];
  expect(await listed(run, { kind: 'above-threshold', id, threshold: 0.3 })).toHaveLength(hits + falseAlarms);
  expect(await listed(run, { kind: 'below-threshold', id, threshold: 0.3 })).toHaveLength(
    600 - hits - falseAlarms,
  );
  const pathsOf = async (kind: 'above-threshold' | 'below-threshold') =>
    (await listed(run, { kind, id, threshold: 0.3, most: 3 })).map((item) => `x.npy#${item - 1}`);
  const ascending = rows.toSorted((a, b) => Number(a.p_b) - Number(b.p_b)).map(({ path }) => path);
  const below = 600 - hits - falseAlarms;
  expect(await pathsOf('above-threshold')).toEqual(ascending.slice(below, below + 3));
  expect(await pathsOf('below-threshold')).toEqual(ascending.slice(below - 3, below).reverse());
  const { counts } = await call('scores.curves', { run, group: 1 });
  expect([sum(counts.positives), sum(counts.negatives)]).toEqual([200, 400]);
});

test('a kept threshold is in the predictions, the folds, later images and the model, and the score owns up to it', async () => {
  const { call, run, rows, exportAs, folder, add, give, ids } = await testedProject();
  const before = await rows();
  const aim = { measure: 'recall', target: 0.98 } as const;
  const figures = await call('scores.versusRest', { run, group: 1, aim });
  const threshold = figures.threshold as number;
  const kept = await call('threshold.keep', { run, group: 1, aim });
  expect(followsThreshold(before, 'b', threshold)).toBe(false);
  expect(readCsv(await exportAs('csv', { run }))).toEqual(before);
  expect(followsThreshold(readCsv(await exportAs('tested')), 'b', threshold)).toBe(true);
  const scored = await call('runs.get', kept);
  expect(scored.evaluation?.recall[1]).toBe(figures.recall);
  expect(scored.evaluation?.precision[1]).toBe(figures.precision);
  expect(scored.warnings.at(-1)?.message).toMatch(/chosen on 600 tested matrices.*New spot checks/);
  await give(ids.slice(-30), 'check');
  expect((await call('runs.get', kept)).warnings.at(-1)?.message).toMatch(
    /chosen on 600.*Of the 30 answered since/,
  );

  const values = Float64Array.from(range(600), createRandom(2).normal);
  const later = write(join(folder, 'later.npy'), npy('<f8', [100, 2, 3], values));
  await add(later);
  const all = await rows();
  expect(all).toHaveLength(1000);
  expect(followsThreshold(all, 'b', threshold)).toBe(true);

  const model = await exportAs('model');
  const written = JSON.parse(readFileSync(model, 'utf8'));
  expect(written).toMatchObject({ version: 4, keptThreshold: { groups: [1], threshold, aim } });
  const out = join(folder, 'later.csv');
  cliJson('predict', model, later, '--out', out);
  expect(readCsv(out).map((row) => row.predicted)).toEqual(all.slice(900).map((row) => row.predicted));
  const other = await openProject();
  await other.add(later);
  cliJson('apply', other.file, model);
  expect(cliJson('score', other.file).keptThreshold).toEqual({ class: 'b', threshold, ...aim });
  writeFileSync(model, JSON.stringify({ ...written, keptThreshold: { groups: [7], threshold } }));
  expect(cli('predict', model, later, '--out', out).stderr).toContain('is damaged');

  await call('threshold.keep', { run: kept.run, group: 0, threshold: 0.9 });
  const replaced = await rows();
  expect(followsThreshold(replaced, 'a', 0.9)).toBe(true);
  const likelier = (row: Record<string, string>) => (Number(row.p_b) > Number(row.p_c) ? 'b' : 'c');
  expect(replaced.filter((row) => row.predicted !== 'a' && row.predicted !== likelier(row))).toEqual([]);
});

test('chosen labels promise a recall with a warning, and no precision until there are checks', async () => {
  const { call, give, ids, fit, spotCheck } = await simulatedProject(
    range(900).map((i) => i % 2),
    { gap: 4 },
  );
  await give(ids.slice(0, 100));
  const { run } = await fit();
  const recall = await call('scores.versusRest', { run, group: 0, aim: { measure: 'recall', target: 0.9 } });
  expect(recall.threshold).not.toBeNull();
  expect(codesOf(recall)).toContain('weak-promise');
  const { threshold, promise } = await call('scores.versusRest', { run, group: 0, aim: PRECISE });
  expect(threshold).toBeNull();
  // 29 of the class, which is about half of the items.
  expect(Math.abs((promise?.checksNeeded as number) - 58)).toBeLessThan(4);
  await expect(call('threshold.keep', { run, group: 0, aim: PRECISE })).rejects.toThrow(
    /Nothing was kept.*random sample/,
  );
  await spotCheck(80);
  expect(await call('scores.versusRest', { run, group: 0, aim: PRECISE })).toMatchObject({
    threshold: expect.any(Number),
    promise: { tested: 80 },
    warnings: [],
  });
});

test('a clearly worse site is told unasked and opens its mistakes, but neither chance nor a class is', async () => {
  const { call, run, listed, addField, nameOf, exportAs } = await testedProject();
  const random = createRandom(3);
  await addField('scanner', () => Math.floor(8 * random.uniform()));
  await addField('folder', nameOf);
  expect(codesOf(await call('runs.get', { run }))).not.toContain('worse-in-field');

  const mistakes = await listed(run, { kind: 'mistakes' });
  const inNorth = (id: number) => id % 10 === 0 || (mistakes.includes(id) && id % 2 === 0);
  await addField('site', (id) => (id === mistakes[0] ? 'tiny' : inNorth(id) ? '<north>' : 'south'));
  const { slices } = await call('scores.slices', { run, by: 'site' });
  expect(slices.map(({ group, isWorse }) => [group, isWorse])).toEqual([
    ['<north>', true],
    ['south', false],
    ['tiny', false],
  ]);
  expect(sum(slices.map(({ tested }) => tested))).toBe(600);
  const wrong = mistakes.slice(1).filter(inNorth);
  expect(slices[0].accuracy).toBeCloseTo(1 - wrong.length / slices[0].tested, 12);
  expect(await listed(run, { kind: 'mistakes' }, { kind: 'field', name: 'site', value: '<north>' })).toEqual(
    wrong,
  );
  const { warnings } = await call('runs.get', { run });
  expect(warnings.filter(({ code }) => code === 'worse-in-field')).toMatchObject([
    { mistakesIn: { name: 'site', value: '<north>' } },
  ]);
  const report = readFileSync(await exportAs('report'), 'utf8');
  expect(report).toMatch(
    /Each class against the rest.*ROC curve.*The confidences.*Accuracy by site.*&#60;north&#62; \(clearly worse/s,
  );
});

test('two runs are compared on the same items, and the command line gives every part', async () => {
  const { call, run, listed, truthRows, file, addField } = await testedProject();
  await addField('site', (id) => id % 2);
  const worse = (await call('threshold.keep', { run, group: 0, threshold: 0.001 })).run;
  const rightIn = async (number: number) =>
    (await truthRows(number)).map((row) => row.actual === row.predicted);
  const was = await rightIn(run);
  const is = await rightIn(worse);
  const fixed = range(600).filter((i) => is[i] && !was[i]);
  const broken = range(600).filter((i) => was[i] && !is[i]);
  expect(await listed(worse, { kind: 'fixed', other: run })).toEqual(fixed.map((i) => i + 91));
  expect(await listed(worse, { kind: 'broken', other: run })).toEqual(broken.map((i) => i + 91));

  const all = [
    '--class',
    'B',
    '--precision',
    '0.9',
    '--by',
    'site',
    '--against',
    String(run),
    '--calibration',
  ];
  expect(cliJson('score', file, ...all)).toMatchObject({
    run: worse,
    versusRest: { class: 'b', auc: expect.any(Number), threshold: expect.any(Number) },
    slices: [{ tested: 300 }, { tested: 300 }],
    comparison: { fixed: fixed.length, broken: broken.length, p: mcNemar(fixed.length, broken.length) },
    calibration: { tested: 600 },
  });
  expect(cli('score', file, '--class', 'b', '--recall', '0.9', '--keep', '--by', 'ward').stderr).toContain(
    'no field "ward"',
  );
  expect(cli('score', file, '--class', 'z').stderr).toContain('does not predict "z". It has "a", "b", "c"');
  const { stdout } = cli(
    'score',
    file,
    '--class',
    'b',
    '--recall',
    '90%',
    '--keep',
    '--against',
    String(worse),
  );
  expect(stdout).toMatch(/^Run 3 is run 2 with the threshold kept.*recall of at least 90%.*Run 3 is better/s);
});

test('a table keeps a threshold though it has no model, and one of classes alone gets all that needs no probability', async () => {
  const { call, give, ids, nameOf, tableOf, addField, rows, exportAs } = await simulatedProject(
    range(40).map((i) => i % 2),
  );
  await give(ids, 'truth');
  await addField('site', (id) => Number(id > 10));
  const shareOfA = (id: number) => (nameOf(id) === 'b' ? 0.1 : id > 10 ? 0.8 : 0.3);
  const table = tableOf(
    'p_a,p_b',
    ids.map((id) => [id, `${shareOfA(id)},${1 - shareOfA(id)}`]),
  );
  const { run } = await call('predictions.apply', { file: table });
  const kept = await call('threshold.keep', { run, group: 0, threshold: 0.3 });
  expect((await rows()).map(({ predicted }) => predicted)).toEqual(ids.map(nameOf));

  const bare = await call('predictions.apply', {
    file: tableOf(
      'predicted',
      ids.map((id) => [id, id > 10 ? nameOf(id) : 'b']),
    ),
  });
  await expect(call('scores.versusRest', { run: bare.run, group: 0 })).rejects.toThrow('gave only classes');
  await expect(call('scores.calibration', { run: bare.run })).rejects.toThrow('gave only classes');
  expect(await call('scores.compare', { run: bare.run, against: kept.run })).toMatchObject({
    fixed: 0,
    broken: 5,
    p: expect.closeTo(2 / 2 ** 5, 10),
  });
  expect((await call('scores.slices', { run: bare.run, by: 'site' })).slices[0]).toMatchObject({
    group: '0',
    accuracy: 0.5,
  });
  expect(readFileSync(await exportAs('report'), 'utf8')).not.toContain('ROC');
});
