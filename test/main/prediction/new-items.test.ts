import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRun } from '../../../src/main/store/runs/runs';
import { openProject } from '../../support/backend';
import { digitFolder, digitPng, readCsv, write } from '../../support/files';

const PAPER = { recipe: 'paper', size: { rows: 6, cols: 6 }, families: ['normal'], folds: 2 };

async function fitted(settings: object = PAPER) {
  const project = await openProject();
  const images = digitFolder({ one: 1, zero: 0 }, 10);
  await project.add(images, 'label');
  await project.fit(settings);
  return { ...project, images };
}

const ofModel = (row: Record<string, string>) => [
  row.predicted,
  Number(row.p_one).toFixed(4),
  row.unfamiliar,
];

test.each([PAPER, { folds: 2, pretrained: 'none' }])(
  'new images get what `predict` gives them, and the run keeps its numbers: %j',
  async (settings) => {
    const { add, call, rows, session, folder } = await fitted(settings);
    const before = await rows();
    const run = readRun(session.project, 1);
    const later = digitFolder({ one: 1, zero: 0 }, 3, 50);
    await add(later);
    const after = await rows();
    const out = join(folder, 'predicted.csv');
    await call('export.predictions', { model: 1, sources: [later], out });
    expect(after.slice(0, 20)).toEqual(before);
    expect(after.slice(20).map(ofModel)).toEqual(readCsv(out).map(ofModel));
    expect(after.slice(20).map((row) => row.class)).toEqual(['one', 'one', 'one', 'zero', 'zero', 'zero']);
    expect(readRun(session.project, 1)).toEqual(run);
    expect(await call('runs.predictNew', { run: 1 })).toEqual({ predicted: 0, warnings: [] });
  },
);

test('an image that changes, or comes back, is predicted again', async () => {
  const { call, fit, rows, images } = await fitted();
  await call('labels.exclude', { ids: [2], excluded: true });
  await call('items.remove', { ids: [3] });
  await fit(PAPER);
  await call('history.undo', {});
  await call('history.undo', {});
  write(join(images, 'one', 'one-0.png'), digitPng(0, 60));
  await call('import.run', { sources: [images], folders: 'ignore', changed: 'update' });
  expect((await rows()).slice(0, 4).map((row) => row.predicted)).toEqual(['zero', 'one', 'one', 'one']);
  await call('history.undo', {});
  expect((await rows())[0].predicted).toBe('one');
});

test('a read-only project exports what it has, and says what is missing', async () => {
  const { call, fit, file, folder } = await fitted();
  await call('items.remove', { ids: [3] });
  await fit(PAPER);
  await call('history.undo', {});
  chmodSync(file, 0o444);
  const { out, warnings } = await call('export.write', { format: 'csv', out: join(folder, 'out.csv') });
  expect(warnings).toContainEqual({
    code: 'not-predicted',
    message: expect.stringMatching(/1 newer item.*read-only/),
  });
  expect(readCsv(out)[2]).toMatchObject({ predicted: '', class: 'one' });
});

test.each([[[1, 2, 11]], [Array.from({ length: 20 }, (_, i) => i + 1)]])(
  'no reader of a run names the removed items %j',
  async (removed) => {
    const { call, rows, exportAs } = await fitted();
    await call('labels.set', { ids: [2, 4, 14], classId: null });
    const kept = (await rows()).filter((_, i) => !removed.includes(i + 1));
    await call('items.remove', { ids: removed });
    const filters = [
      ...(['spot-check', 'suspect', 'unfamiliar', 'disputed'] as const).map((kind) => ({ kind })),
      { kind: 'predicted', group: 0 },
      { kind: 'cell', actual: 0, predicted: 0 },
    ] as const;
    const named = (await call('runs.typical', { run: 1 })).flat();
    for (const filter of filters)
      named.push(...(await call('items.list', { filter, run: 1, sort: 'most-confident' })).ids);
    named.push(...(await call('runs.components', { run: 1 })).flatMap(({ typical }) => typical));
    expect(named.filter((id) => removed.includes(id))).toEqual([]);
    expect((await call('map.marks', { run: 1 })).groups).toHaveLength(kept.length);
    expect((await call('runs.marginal', { run: 1, column: 0 })).items).toHaveLength(kept.length);
    expect((await call('runs.get', { run: 1 })).stale).toBe(true);
    expect(await rows()).toEqual(kept);
    await exportAs('report');
  },
);
