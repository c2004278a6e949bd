import { copyFileSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { taskOf } from '../../../src/api/tasks';
import { goodClassAmong } from '../../../src/api/tasks/inspect/inspection';
import { callingByCase } from '../../../src/main/hosts/cli/cases-command';
import { argMax, sum } from '../../../src/model/numeric/arrays';
import { openProject } from '../../support/backend';
import { readCsv, readJson, write } from '../../support/files';
import { listItems } from '../../support/items';
import { installRealWeights, realWeights } from '../../support/networks';
import { washerFolder } from '../../support/parts';

const codes = ({ warnings }) => warnings.map(({ code }) => code);

async function line(learned: number, { side = 112, sound = 8, faulty = 5 } = {}) {
  const project = await openProject();
  const good = await washerFolder('learn', learned, 0, 0, side);
  const batch = await washerFolder('batch', sound, faulty, 100, side);
  await project.add(good, 'label');
  await project.add(batch);
  const idsIn = (folder) =>
    listItems(project.session.project).flatMap(({ id, path }) => (path.startsWith(folder) ? id : []));
  return { ...project, good, batch, idsIn };
}

async function expectFaultsFound({ rows, exportAs, call, batch, folder }, threshold) {
  const table = (await rows()).filter(({ path }) => path.startsWith('batch/'));
  const anomalies = (kind) =>
    table.filter(({ path }) => path.includes(kind)).map(({ anomaly }) => Number(anomaly));
  expect(Math.min(...anomalies('blot'))).toBeGreaterThan(Math.max(threshold, ...anomalies('good')));
  for (const { anomaly, predicted } of table)
    expect(predicted).toBe(Number(anomaly) > threshold ? 'unusual' : 'good');
  const model = await exportAs('model');
  const out = join(folder, 'predicted.csv');
  await call('export.predictions', { model, sources: [batch], out });
  const outcome = ({ path, predicted, anomaly }) => [path, predicted, Number(anomaly).toPrecision(4)];
  expect(readCsv(out).map(outcome)).toEqual(table.map(outcome));
  return model;
}

test('a project with one class is inspected, and its model goes to another project', async () => {
  const project = await line(20);
  const run = await project.fit();
  expect(run).toMatchObject({
    inspection: { by: 'density', falseAlarms: 1 / 21 },
    estimate: null,
    evaluation: null,
  });
  const model = await expectFaultsFound(project, run.inspection.threshold);
  expect(readJson(model).version).toBe(3);
  expect(readJson(await project.exportAs('json'))).toMatchObject({
    threshold: run.inspection.threshold,
    falseAlarms: 1 / 21,
  });
  expect(readFileSync(await project.exportAs('report'), 'utf8')).toContain('at most 5% of good parts');
  await expect(project.exportAs('heatmaps')).rejects.toThrow('has no heat maps');

  const other = await openProject();
  await other.add(await washerFolder('other', 0, 6));
  expect(codes(await other.call('models.apply', { file: model }))).toEqual(['many-alarms']);
  expect((await other.summary()).classes.map(({ name }) => name)).toEqual(['good']);
  expect(codes(await project.add(await washerFolder('later', 0, 6, 200)))).toContain('many-alarms');
});

test('copies and shots of one part count once, and too few parts say how many more', async () => {
  const project = await line(10);
  copyFileSync(join(project.good, 'good', '0.png'), join(project.good, 'good', 'copy.png'));
  await project.add(project.good, 'label');
  const run = await project.fit({ falseAlarms: 0.01 });
  expect(run.inspection.falseAlarms).toBe(1 / 11);
  expect(run.warnings[0]).toMatchObject({
    code: 'few-good-parts',
    message: expect.stringContaining('Label 89 more'),
  });
  await expect(project.fit({ good: 'fine' })).rejects.toThrow('There is no class "fine"');
  await expect(project.fit({ good: 'good', recipe: 'paper' })).rejects.toThrow('automatic recipe');
  await project.call('labels.set', { ids: project.idsIn('learn').slice(1), classId: null });
  await expect(project.fit()).rejects.toThrow('at least two different parts');
});

test('faults of any class count as unusual, and only a fair sample of them gives an accuracy', async () => {
  const { call, fit, idsIn, rows } = await line(20);
  const { run } = await fit();
  const blot = await call('classes.add', { name: 'blot' });
  const good = 1;
  await call('labels.set', { ids: idsIn('batch/blot').slice(0, 2), classId: blot });
  expect(await call('runs.get', { run })).toMatchObject({
    estimate: null,
    faultsCaught: { faults: 2, caught: 2, areFair: false },
  });
  await call('labels.set', { ids: idsIn('batch/blot').slice(2, 4), classId: blot, as: 'check' });
  await call('labels.set', { ids: idsIn('batch/good'), classId: good, as: 'check' });
  const checked = await fit({ good: 'good' });
  expect(checked.estimate.on).toBe('spot-check');
  expect(checked.evaluation).toMatchObject({
    classes: ['good', 'unusual'],
    count: 10,
    recall: [expect.any(Number), 1],
  });
  await call('labels.accept', { run: checked.run, ids: idsIn('batch/blot').slice(4) });
  const counts = (await call('estimates.counts', {})).rows;
  expect(counts.map((row) => [row.class, row.assigned])).toEqual([
    ['blot', 4],
    ['good', 28],
    ['unusual', 1],
  ]);
  expect(sum(counts.map(({ estimate }) => estimate))).toBe(33);

  const moved = await call('inspection.threshold', { run: checked.run, threshold: 1e9 });
  expect(await call('runs.get', moved)).toMatchObject({
    stale: false,
    faultsCaught: { faults: 4, caught: 0 },
  });
  expect(new Set((await rows()).map(({ predicted }) => predicted))).toEqual(new Set(['good']));
});

describe.skipIf(!realWeights)('with the network', () => {
  test('the heat is on the fault, and an image without its original is left out', async () => {
    installRealWeights();
    const project = await line(5, { side: 200, sound: 2, faulty: 2 });
    const run = await project.fit({ quick: true });
    expect(run.inspection).toMatchObject({ by: 'patches' });
    const model = await expectFaultsFound(project, run.inspection.threshold);
    const [id] = project.idsIn('batch/blot');
    const { heat, nearest } = await project.call('inspection.item', { id, run: run.run });
    const hottest = argMax(heat.values);
    expect([Math.floor(hottest / heat.side) < heat.side / 2, hottest % heat.side > heat.side / 2]).toEqual([
      true,
      true,
    ]);
    expect(project.idsIn('learn')).toContain(nearest);
    const saved = readFileSync(join(await project.exportAs('heatmaps'), 'batch', 'blot', '100.npy'));
    expect(saved.readFloatLE(saved.length - 4 * (heat.values.length - hottest))).toBe(heat.values[hottest]);

    const damaged = readJson(model);
    damaged.encoder.goodPatches[0].directions.int8 = 'AAAA';
    await expect(
      project.call('models.preview', { file: write(model, JSON.stringify(damaged)) }),
    ).rejects.toThrow('damaged');
    rmSync(join(project.batch, 'good', '100.png'));
    expect(codes(await project.add(await washerFolder('later', 1, 0, 300, 200)))).toEqual([]);
    const closer = await project.fit();
    expect([closer.items, codes(closer)[0]]).toEqual([9, 'missing-sources']);
  });
});

test('by case, the good parts are tested too, and the alarms are called cases', async () => {
  const { call, fit, session } = await line(12, { sound: 0, faulty: 4 });
  const rows = listItems(session.project).map(({ path }, at) => `${path},part ${Math.floor(at / 2)}`);
  const file = write(`${session.project.file}.csv`, ['path,part', ...rows].join('\n'));
  await call('fields.add', { source: { kind: 'table', file } });
  await call('cases.set', { rule: { kind: 'field', field: 'part' } });
  const { ids } = await call('items.list', { filter: { kind: 'unlabelled' } });
  await call('labels.fix', { fixes: ids.map((id) => ({ id, name: 'blotted' })) });
  const { run } = await fit({ good: 'good' });

  const byCase = await callingByCase(call)('runs.get', { run });
  expect(byCase.evaluation.count).toBe(6 + 2);
  expect(taskOf(byCase).sentences(byCase)[0]).toMatch(/^2 cases are unusual/);
});

test('among grades, the lowest is taken for good, however many labels another has', () => {
  const classes = [
    { id: 1, name: 'severe', labelled: 14, grade: 1 },
    { id: 2, name: 'none', labelled: 12, grade: 0 },
  ];
  expect(goodClassAmong(classes, undefined).name).toBe('none');
  expect(goodClassAmong(classes, 1).name).toBe('severe');
});
