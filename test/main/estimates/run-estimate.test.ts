// Each way in which a score can flatter, against true classes that the project never sees.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { countColumns, headline } from '../../../src/api/estimate-wording';
import type { Estimate } from '../../../src/api/estimates';
import { readArrays } from '../../../src/main/store/runs/runs';
import { range } from '../../../src/model/numeric/arrays';
import { createRandom } from '../../../src/model/numeric/random';
import { openProject } from '../../support/backend';
import { digitFolder, fixture, scratchFolder } from '../../support/files';
import { codesOf, evenly, holds, simulatedProject } from './collection';

const widthOf = ({ interval: [low, high] }: Estimate) => high - low;

test('the range holds the truth, two checks barely move it, and a hundred narrow it without a refit', async () => {
  const project = await simulatedProject(evenly(900, 3));
  await project.give(project.atRandom(20));
  const run = await project.fit();
  const first = run.estimate as Estimate;
  expect(run).toMatchObject({ warnings: [], estimate: { on: 'cross-validation', evidence: { labels: 60 } } });
  expect(holds(first.interval, project.trueAccuracy(run))).toBe(true);

  await project.spotCheck(2);
  for (const { estimate, evaluation } of [
    await project.call('runs.get', { run: run.run }),
    await project.fit(),
  ]) {
    expect([estimate?.on, evaluation?.on]).toEqual(['cross-validation', 'cross-validation']);
    expect(Math.abs((estimate as Estimate).accuracy - first.accuracy)).toBeLessThan(0.05);
  }
  await project.spotCheck(98);
  const { estimate, stale } = await project.call('runs.get', { run: run.run });
  expect([estimate?.on, estimate?.evidence.checks, stale]).toEqual(['spot-check', 100, false]);
  expect(widthOf(estimate as Estimate)).toBeLessThan(0.65 * widthOf(first));
  expect(holds((estimate as Estimate).interval, project.trueAccuracy(run))).toBe(true);
});

test('all the shots of a few objects give no figure, until they are grouped or spot-checked', async () => {
  const project = await simulatedProject(evenly(900, 3), { shots: 5, gap: 1.5 });
  await project.give([0, 300, 600].flatMap((start) => range(40).map((i) => start + i + 1)));
  const run = await project.fit();
  expect([run.estimate, codesOf(run)]).toEqual([null, ['unrepresentative']]);
  expect(run.evaluation?.accuracy).toBeLessThan(project.trueAccuracy(run) + 0.2);
  expect((await project.fit({ withhold: 0.25 })).estimate).toBeNull();
  const counts = await project.call('estimates.counts', {});
  expect(codesOf(counts)).toContain('uncorrected');
  expect(countColumns(counts).map(({ heading }) => heading)).toEqual(['Assigned', 'Share']);

  await expect(project.fit({ groupBy: 'object' })).rejects.toThrow('no field "object"');
  await project.addField('object', (id) => Math.floor((id - 1) / 5));
  const grouped = await project.fit({ groupBy: 'object' });
  expect(codesOf(grouped)).toEqual([]);
  expect(holds((grouped.estimate as Estimate).interval, project.trueAccuracy(grouped))).toBe(true);

  await project.spotCheck(40);
  const { estimate } = await project.call('estimates.get', { run: run.run });
  expect(estimate).toMatchObject({ on: 'spot-check', evidence: { labels: 0, checks: 40 } });
  expect(holds((estimate as Estimate).interval, project.trueAccuracy(run))).toBe(true);
});

test('a class without labels is noticed, shown, and measured by a spot check', async () => {
  const project = await openProject();
  await project.add(digitFolder({ one: 1, seven: 7, zero: 0 }, 100));
  const give = async (name: string, ids: number[], as: 'label' | 'check') =>
    project.call('labels.set', { ids, as, classId: (await classIds)[name] });
  const classIds = (async () => ({
    one: await project.call('classes.add', { name: 'one' }),
    seven: await project.call('classes.add', { name: 'seven' }),
    zero: await project.call('classes.add', { name: 'zero' }),
  }))() as Promise<Record<string, number>>;
  const nameOf = (id: number) => ['one', 'seven', 'zero'][Math.floor((id - 1) / 100)];
  for (const start of [1, 101])
    await give(
      nameOf(start),
      range(15).map((i) => start + 6 * i),
      'label',
    );
  const { run, estimate, warnings } = await project.fit({}, 1);
  expect([estimate, codesOf({ warnings })]).toEqual([null, ['unfamiliar']]);
  const { ids } = await project.call('items.list', { filter: { kind: 'unfamiliar' }, run });
  expect(ids.slice(0, 30).filter((id) => nameOf(id) === 'zero').length).toBeGreaterThan(25);

  for (const id of (await project.call('items.list', { filter: { kind: 'spot-check' }, run })).ids)
    await give(nameOf(id), [id], 'check');
  const checked = await project.call('estimates.get', { run });
  expect(holds((checked.estimate as Estimate).interval, 170 / 270)).toBe(true);
  expect(checked.advice.join()).toContain('“zero” had no labels');
});

test('labels made from clusters train, and never score', async () => {
  const project = await simulatedProject(evenly(400, 2), { gap: 2 });
  const clusters = await project.fit({ cluster: true, groups: { from: 2, to: 2 } });
  const ofFirstItem = readArrays(project.session.project, clusters.run).predicted[0];
  for (const group of [0, 1])
    await project.call('labels.fromGroup', {
      run: clusters.run,
      group,
      name: group === ofFirstItem ? 'a' : 'b',
    });
  expect((await project.fit({ cluster: true, groups: { from: 2, to: 2 } })).evaluation).toBeNull();
  await expect(project.fit({ withhold: 0.2 })).rejects.toThrow('Only labels that a person gave');
  const run = await project.fit();
  expect(run).toMatchObject({
    labelled: 400,
    evaluation: null,
    estimate: null,
    noEstimate: expect.stringContaining('clusters'),
  });
  await project.spotCheck(60);
  const { estimate } = await project.call('estimates.get', { run: run.run });
  expect(holds((estimate as Estimate).interval, project.trueAccuracy(run))).toBe(true);
  expect(await project.fit()).toMatchObject({ labelled: 340, evaluation: { on: 'truth', count: 60 } });
});

test('its own predictions, read back as truth, are not evidence', async () => {
  const project = await simulatedProject(evenly(600, 3), { gap: 1.2 });
  await project.give(project.atRandom(20));
  const run = await project.fit();
  const { predicted } = readArrays(project.session.project, run.run);
  const file = project.tableOf(
    'label',
    project.ids.map((id) => [id, run.predicts[predicted[id - 1]].name]),
  );
  await project.call('labels.table', { file, as: 'truth', apply: true });
  const again = await project.fit();
  expect(codesOf(again)).toEqual(['circular-truth']);
  expect(again.estimate).toEqual(run.estimate);
});

test('coin-flip labels on copies score as chance, in folds and when withheld', async () => {
  const random = createRandom(1);
  const coins = range(40).map(() => random.below(2));
  const project = await simulatedProject(
    range(200).map((i) => coins[Math.floor(i / 5)]),
    { gap: 0, shots: 5, jitter: 0 },
  );
  await project.give(project.ids);
  const withheldObjects = (ids: number[]) => new Set(ids.map((id) => Math.floor((id - 1) / 5))).size;
  const run = await project.fit({ withhold: 0.5 });
  const { withheld } = readArrays(project.session.project, run.run);
  expect(5 * withheldObjects(project.ids.filter((id) => withheld[id - 1]))).toBe(run.evaluation?.count);
  for (const { estimate } of [run, await project.fit()])
    expect(holds((estimate as Estimate).interval, 0.5)).toBe(true);
  const count = await project.call('labels.withhold', { share: 0.3 });
  expect(5 * withheldObjects((await project.call('items.list', { filter: { kind: 'truth' } })).ids)).toBe(
    count,
  );
});

test('merging and renaming classes carry the estimate and the advice along, and undo brings them back', async () => {
  const project = await simulatedProject(evenly(600, 3), { gap: 1.3 });
  await project.give(project.atRandom(30));
  const { run, estimate, advice } = await project.fit();
  const pair = /“(\w)” and “(\w)” are confused most/.exec(advice.join()) as string[];
  const [one, other] = (await project.summary()).classes.filter(({ name }) => pair.includes(name));
  await project.call('classes.rename', { id: one.id, name: 'renamed' });
  expect((await project.call('estimates.get', { run })).advice.join()).toContain(
    `“renamed” and “${other.name}”`,
  );
  await project.call('classes.merge', { id: other.id, into: one.id });
  const merged = await project.call('estimates.get', { run });
  expect(merged.advice.join()).not.toContain(`“${other.name}”`);
  expect(merged.estimate?.classes).toHaveLength(2);
  expect(merged.estimate?.accuracy).toBeGreaterThan((estimate as Estimate).accuracy + 0.05);
  for (const _ of range(2)) await project.call('history.undo', {});
  expect(await project.call('estimates.get', { run })).toMatchObject({ estimate, advice });
});

test('it says when predictions follow a field that the labels do not', async () => {
  const project = await simulatedProject(evenly(400, 2), { gap: 1.5 });
  const labelled = project.atRandom(20);
  await project.give(labelled);
  const { run } = await project.fit();
  const { predicted } = readArrays(project.session.project, run);
  await project.addField('day', (id) => id % 3);
  expect((await project.call('estimates.get', { run })).warnings).toEqual([]);
  await project.addField('camera', (id) => (labelled.includes(id) ? id % 2 : predicted[id - 1]));
  expect((await project.call('estimates.get', { run })).warnings).toEqual([
    { code: 'follows-field', message: expect.stringContaining('“camera”') },
  ]);
});

test('a run of the first release reads as a whole record, and keeps its figure', async () => {
  const file = join(scratchFolder(), 'old.skewmix');
  copyFileSync(fixture('version-1', 'project.skewmix'), file);
  const project = await openProject(file);
  const { estimate, evaluation, settings, checks } = await project.call('runs.get', { run: 2 });
  expect(estimate).toMatchObject({
    accuracy: evaluation?.accuracy,
    interval: evaluation?.interval,
    on: evaluation?.on,
  });
  expect([checks, settings.folds]).toEqual([0, 5]);
  const arrays = readArrays(project.session.project, 2);
  for (const name of ['labelled', 'weight', 'distance', 'unfamiliar'] as const)
    expect(arrays[name]).toHaveLength(24);
});

test('a large project keeps its estimate between openings, until a check or a new name outdates it', async () => {
  const project = await simulatedProject(evenly(20_000, 3));
  await project.give(project.atRandom(20));
  const { run, estimate } = await project.fit();
  const { file } = project.session.project;
  const reopened = async () => {
    await project.call('project.open', { file, remember: false });
    return (await project.call('estimates.get', { run })).estimate as Estimate;
  };
  const saved = () => project.session.project.column("SELECT name FROM caches WHERE name LIKE 'estimate%'");
  expect([await reopened(), saved().length]).toEqual([estimate, 1]);
  await project.spotCheck(12);
  await project.call('classes.rename', { id: 1, name: 'renamed' });
  const { evidence, classes } = await reopened();
  expect([evidence.checks, classes.map((each) => each.class).includes('renamed')]).toEqual([12, true]);
  await project.call('runs.delete', { run });
  expect(saved()).toEqual([]);
  await expect(project.call('estimates.get', { run })).rejects.toThrow('no run');
});

test('a class that the withheld truth lacks is named, until a check tests it', async () => {
  const { add, call, fit } = await openProject();
  await add([digitFolder({ one: 1, seven: 7 }, 8), digitFolder({ zero: 0 }, 1, 30)], 'label');
  await add(digitFolder({ unsorted: 0 }, 1, 40));
  const { run, warnings } = await fit({ recipe: 'plain', size: { rows: 4, cols: 4 }, withhold: 0.25 });
  expect(warnings).toContainEqual({
    code: 'untested-classes',
    message: expect.stringContaining('of “zero”,'),
  });

  const { project } = await call('app.state', {});
  const { ids } = await call('items.list', { filter: { kind: 'unlabelled' } });
  const classId = project.classes.find(({ name }) => name === 'zero').id;
  await call('labels.set', { ids, classId, as: 'check' });
  expect(codesOf(await call('runs.get', { run }))).not.toContain('untested-classes');
});

test('the headline speaks of unlabelled items only while there are some', async () => {
  const project = await simulatedProject(evenly(90, 3));
  await project.give(project.atRandom(20));
  expect(headline(await project.fit()).basis).toContain('on the unlabelled matrices');
  await project.give(project.ids);
  expect(headline(await project.fit()).basis).toContain('on new matrices like these');
});
