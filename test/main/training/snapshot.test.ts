import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ownNetwork } from '../../../src/main/features/network/networks';
import { networkFeatures } from '../../../src/main/features/network/project-network';
import { includedIds } from '../../../src/main/store/items/contents';
import { PixelsChanged, watchPixels } from '../../../src/main/store/project/snapshot';
import { readModel } from '../../../src/main/store/runs/runs';
import { range } from '../../../src/model/numeric/arrays';
import { openOnAllCores } from '../../support/backend';
import { digitFolder, exampleImage, npy, write } from '../../support/files';
import { gridNetwork } from '../../support/networks';
import { trayFolder } from '../../support/trays';

const QUICK = { pretrained: 'none' };

test('a fit whose import is removed under it starts again with what is left', async () => {
  const { add, call, fit } = await openOnAllCores();
  await add(digitFolder({ one: 1, seven: 7 }, 10), 'label');
  const { import: id } = await add(digitFolder({ one: 1, seven: 7 }, 10, 10), 'label');
  const fitting = fit(QUICK);
  await call('app.state', {});
  await call('batches.remove', { id: id as number });
  const { run, items } = await fitting;
  expect([items, (await call('runs.get', { run })).stale]).toEqual([20, false]);
});

test.each([
  ['pretrained.describe', { settings: { pretrained: gridNetwork() } }],
  ['map.layout', {}],
  ['items.list', { filter: { kind: 'outliers' } }],
])('%s goes on when an import is removed under it', async (request, input) => {
  const { add, call, session } = await openOnAllCores();
  await add(digitFolder({ one: 1, seven: 7 }, 10));
  const { import: id } = await add(digitFolder({ one: 1, seven: 7 }, 10, 10));
  const working = call(request, input);
  await new Promise(setImmediate);
  await call('batches.remove', { id });
  expect(session.isDoing('explore') || session.isDoing('describe')).toBe(true);
  expect(await working).toEqual(await call(request, input));
});

test('a network that is at work is not troubled by items that come meanwhile', async () => {
  const { add, call, session } = await openOnAllCores();
  const { project } = session;
  await add(digitFolder({ one: 1, seven: 7 }, 10));
  await call('labels.exclude', { ids: [1, 2, 3], excluded: true });
  const ids = includedIds(project);
  const { scores } = await session.quietly(async (job) => {
    const working = networkFeatures(project, job, await ownNetwork(job, gridNetwork()), ids);
    await call('labels.exclude', { ids: [1, 2, 3], excluded: false });
    return working;
  });
  expect(scores.rows(ids).rows).toBe(17);
});

test('work on pictures starts again when they are cut, and not when later ones are', async () => {
  const { add, call, session } = await openOnAllCores();
  await add(await trayFolder(2));
  const onPictures = watchPixels(session.project);
  await call('regions.cut', { source: { kind: 'objects' } });
  expect(onPictures).toThrow(PixelsChanged);

  const onObjects = watchPixels(session.project);
  await add(await trayFolder(1, 2, 'more trays'));
  expect(includedIds(session.project)).toHaveLength(18);
  expect(onObjects).not.toThrow();

  await call('history.undo', {});
  await call('history.undo', {});
  const onWholeAgain = watchPixels(session.project);
  await call('history.redo', {});
  expect(onWholeAgain).toThrow(PixelsChanged);
});

test('a model has the range of the pixels that it was fitted to', async () => {
  const { call, fit, folder, session } = await openOnAllCores();
  const pages = range(20).map((i) => exampleImage('digits', i % 2, i));
  const values = Uint16Array.from(Buffer.concat(pages.map(({ data }) => data)), (value) => 16 * value);
  const stack = write(join(folder, 'deep.npy'), npy('<u2', [20, pages[0].side, pages[0].side], values));
  await call('import.run', { sources: [stack], folders: 'ignore', arrays: 'images' });
  await call('labels.fix', { fixes: range(12).map((i) => ({ id: i + 1, name: String(i % 2) })) });
  const chosen = { low: 0, high: 9000 };
  const [during] = await Promise.all([fit(QUICK), call('import.reread', { range: chosen })]);
  const after = await fit(QUICK);
  expect(readModel(session.project, during.run).levels?.integer).toEqual(chosen);
  expect(during.logLikelihood).toBe(after.logLikelihood);
  await call('history.undo', {});
  expect((await call('import.reading', {})).range).toEqual({ low: 0, high: 4095 });
});

test('labels and exclusions given during a fit leave it whole, and out of date', async () => {
  const { add, call, fit } = await openOnAllCores();
  await add(digitFolder({ one: 1, seven: 7 }, 10), 'label');
  const fitting = fit(QUICK);
  await new Promise(setImmediate);
  await call('labels.exclude', { ids: [1, 2], excluded: true });
  await call('classes.delete', { id: 2 });
  const { run, items, labelled } = await fitting;
  expect([items, labelled, (await call('runs.get', { run })).stale]).toEqual([20, 20, true]);
});

test('an audit that must refit keeps the last run’s settings', async () => {
  const { add, call, fit } = await openOnAllCores();
  await add(digitFolder({ one: 1, seven: 7 }, 10), 'label');
  await call('fields.add', { source: { kind: 'pattern', pattern: '(?<nth>\\d+)' } });
  const settings = { groupBy: 'nth', recipe: 'plain', size: { rows: 5, cols: 5 }, families: ['normal'] };
  await fit({ ...settings, folds: 0 });
  await call('review.audit', { count: 5 });
  expect(await call('runs.get', { run: 2 })).toMatchObject({ settings, calibrated: true });
});
