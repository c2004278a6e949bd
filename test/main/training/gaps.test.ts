import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fill, type Model } from '../../../src/model';
import { mean, range } from '../../../src/model/numeric/arrays';
import { toMatrices } from '../../../src/model/numeric/stack';
import { openOnAllCores, openProject } from '../../support/backend';
import { cliJson } from '../../support/cli';
import { digitFolder, readCsv, readJson, root, write } from '../../support/files';
import { VISITS, visitsFile } from '../../support/visits';

const SIZE = VISITS.rows * VISITS.cols;
const CLUSTERS = { cluster: true, groups: { from: 2, to: 2 }, starts: 1 };

test('an array with gaps is fitted, filled, reviewed and predicted by a saved model', async () => {
  const { file, whole, values } = visitsFile();
  const project = await openProject();
  await project.add(file);
  const run = await project.fit(CLUSTERS);
  const gaps = range(values.length).filter((at) => Number.isNaN(values[at]));
  expect(run.explanation).toContain(`${gaps.length} missing cells`);
  expect(run.predicts.map(({ size }) => size)).toEqual([80, 80]);

  const filled = readCsv(await project.exportAs('filled'));
  expect(filled[SIZE + 5]).toMatchObject({ path: 'visits.npy#1', row: '2', column: '3' });
  expect(filled.map(({ observed }) => observed)).toEqual(
    Array.from(values, (value) => (Number.isNaN(value) ? '0' : '1')),
  );
  // A unit's level has a standard deviation of about 2, and its other times give it away.
  expect(Math.sqrt(mean(gaps.map((at) => (Number(filled[at].value) - whole[at]) ** 2)))).toBeLessThan(1);
  const modelFile = await project.exportAs('model');
  const expected = fill(readJson(modelFile) as Model, toMatrices({ ...VISITS, values })).flat(2);
  for (const [at, { value }] of filled.entries()) expect(Number(value)).toBeCloseTo(expected[at], 8);

  const out = join(project.folder, 'new.csv');
  await project.call('export.predictions', { model: modelFile, sources: [file], out });
  expect(readCsv(out).map(({ predicted }) => predicted)).toEqual(
    (await project.rows()).map(({ predicted }) => predicted),
  );

  const { positions } = await project.call('map.layout', {});
  expect(positions.filter(Number.isFinite)).toHaveLength(2 * VISITS.count);
  const similar = await project.call('items.similar', { id: 1 });
  expect(similar.slice(0, 5).map((id) => id % 2)).toEqual([1, 1, 1, 1, 1]);

  const plots = await project.call('runs.quantiles', { run: run.run });
  expect(plots.map((each) => each?.items)).toEqual([80, 80]);
  const report = readFileSync(await project.exportAs('report'), 'utf8');
  expect(report).toContain('missing at random');
  expect(report).not.toMatch(/Lanczos|resized/);
});

test('standard errors are the same on any number of cores, and are in the table of parameters', async () => {
  const project = await openOnAllCores();
  await project.add(visitsFile().file);
  const settings = { ...CLUSTERS, families: ['nig'], rowScale: 'lags:1', bootstrap: 39 };
  const tables = [];
  for (const jobs of [1, 2]) {
    await project.fit(settings, jobs);
    tables.push(readCsv(await project.exportAs('parameters')));
  }
  const [rows] = tables;
  expect(tables[1]).toEqual(rows);
  expect(Object.keys(rows[0]).join()).toBe('component,class,parameter,row,column,estimate,se,low,high');
  expect([...new Set(rows.map(({ parameter }) => parameter))].join()).toBe(
    'weight,mean,M,A,Sigma,Psi,gammaTilde',
  );
  expect(rows).toHaveLength(2 * (2 + 3 * SIZE + 25 + 9));
  expect(Number(rows[0].se)).toBeCloseTo(Math.sqrt(0.25 / VISITS.count), 1);
  for (const { estimate, low, high } of rows.filter(({ parameter }) => parameter === 'mean'))
    expect(Number(low) < Number(estimate) && Number(estimate) < Number(high)).toBe(true);

  const curves = await project.call('runs.curves', { run: 2 });
  const rises = curves?.lines[1].components.map(({ centre }) => Math.round(centre[4] - centre[0]));
  expect(rises?.map(Math.abs).sort((a, b) => a - b)).toEqual([0, 24]);

  await project.fit({ ...settings, bootstrap: 0 });
  expect(readCsv(await project.exportAs('parameters'))[0]).toMatchObject({
    estimate: rows[0].estimate,
    se: '',
  });
});

test('items that are kept together are resampled together', async () => {
  const project = await openProject();
  await project.add(visitsFile().file);
  // Each of eight sites has units of one kind only, so the weights rest on eight draws.
  const table = join(project.folder, 'sites.csv');
  write(
    table,
    `path,site\n${range(VISITS.count)
      .map((unit) => `visits.npy#${unit},site ${unit % 8}`)
      .join('\n')}`,
  );
  await project.call('fields.add', { source: { kind: 'table', file: table } });
  await project.fit({ ...CLUSTERS, families: ['normal'], groupBy: 'site', bootstrap: 60 });
  expect(Number(readCsv(await project.exportAs('parameters'))[0].se)).toBeGreaterThan(0.12);
});

test('an empty item is skipped, and a cell that no item has is named', async () => {
  const { file } = visitsFile((values) => {
    values.fill(Number.NaN, 2 * SIZE, 3 * SIZE);
    for (let at = 4; at < values.length; at += SIZE) values[at] = Number.NaN;
  });
  const project = await openProject();
  expect((await project.add(file)).skipped).toMatchObject([
    { path: 'visits.npy#2', reason: expect.stringContaining('every cell is missing') },
  ]);
  await expect(project.fit(CLUSTERS)).rejects.toThrow('No item has a value at row 2, column 2');
});

test('only images that were resized are said to be, and the automatic recipe has no bootstrap', async () => {
  const project = await openProject();
  await project.add(digitFolder({ one: 1, seven: 7 }, 10), 'label');
  await expect(project.fit({ bootstrap: 50 })).rejects.toThrow('Use the recipe "paper" or "plain"');
  for (const [side, isResized] of [
    [20, false],
    [6, true],
  ] as const) {
    await project.fit({ recipe: 'paper', size: { rows: side, cols: side }, folds: 0, maxIterations: 2 });
    expect(readFileSync(await project.exportAs('report'), 'utf8').includes('Lanczos')).toBe(isResized);
  }
  await expect(project.exportAs('filled')).rejects.toThrow('this run is of images');
});

test('a saved model’s exports and curves go by its own names, whatever the order in the new table', async () => {
  const example = join(root, 'resources', 'examples', 'visits.csv');
  const first = await openProject();
  cliJson('import', first.file, example, '--wide', 'patient,week');
  await first.fit({ families: ['normal'], folds: 0, supervision: 1 });
  const parameters = readCsv(await first.exportAs('parameters'));
  const corner = (name: string) => parameters.filter(({ parameter }) => parameter === name)[1];
  expect(corner('mean')).toMatchObject({ row: '0', column: 'pulse' });
  expect(corner('Sigma')).toMatchObject({ row: '0', column: '2' });
  expect(corner('Psi')).toMatchObject({ row: 'weight', column: 'pulse' });

  const second = await openProject();
  const reordered = join(second.folder, 'visits.csv');
  const lines = readCsv(example).map(({ patient, week, crp, weight, pulse }) => [
    patient,
    week,
    crp,
    weight,
    pulse,
  ]);
  write(reordered, `patient,week,crp,weight,pulse\n${lines.join('\n')}`);
  cliJson('import', second.file, reordered, '--wide', 'patient,week');
  const { run } = await second.call('models.apply', { file: await first.exportAs('model') });
  const observed = async ({ exportAs }: typeof first) =>
    readCsv(await exportAs('filled')).filter((row) => row.observed === '1');
  expect(await observed(second)).toEqual(await observed(first));
  expect(readCsv(await second.exportAs('parameters'))).toEqual(parameters);
  expect((await second.call('runs.curves', { run }))?.names).toEqual(['weight', 'pulse', 'crp']);
});
