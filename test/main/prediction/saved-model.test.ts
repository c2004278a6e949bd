import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openProject } from '../../support/backend';
import { digitFolder, fixture, npy, readCsv, scratchFolder, write } from '../../support/files';

const file = fixture('version-1', 'model.json');

test('a saved model becomes a run that predicts as `predict` does, and is not scored', async () => {
  const { add, call, rows, labels, folder, summary, exportAs } = await openProject();
  const images = digitFolder({ one: 1, seven: 7 }, 4, 30);
  await add(images);
  await call('labels.fix', { fixes: [{ id: 1, name: 'seven' }] });
  expect((await call('models.preview', { file })).classes).toEqual([
    { name: 'one', isNew: true },
    { name: 'seven', isNew: false },
  ]);
  expect(await call('models.apply', { file })).toEqual({ run: 1, predicted: 8, warnings: [] });
  const out = join(folder, 'predicted.csv');
  await call('export.predictions', { model: file, sources: [images], out });
  expect((await rows()).map((row) => [row.predicted, row.p_one])).toEqual(
    readCsv(out).map((row) => [row.predicted, row.p_one]),
  );
  expect(await labels()).toEqual({ 'scans/one/one-30.png': 'seven' });
  expect((await summary()).classes.map(({ name }) => name)).toEqual(['seven', 'one']);
  expect(await call('runs.get', { run: 1 })).toMatchObject({
    name: 'model.json',
    evaluation: null,
    estimate: null,
    converged: null,
    stale: false,
  });
  expect(readFileSync(await exportAs('report'), 'utf8')).toContain('Applied the saved model');
  expect(await call('labels.accept', { run: 1 })).toBe(7);
});

test('a model that suits no item changes nothing', async () => {
  const { add, call, summary } = await openProject();
  const values = Float64Array.from({ length: 24 }, (_, i) => Math.sin(i));
  await add(write(join(scratchFolder(), 'stack.npy'), npy('<f8', [4, 2, 3], values)));
  await expect(call('models.apply', { file })).rejects.toThrow('it is a 2×3 matrix');
  expect(await summary()).toMatchObject({ runs: [], classes: [] });
});

test('applying a saved model is cancelled as a fit is, and leaves no run', async () => {
  const { add, call, session, summary } = await openProject();
  await add(digitFolder({ one: 1, seven: 7 }, 4, 30));
  const applying = call('models.apply', { file });
  expect(session.isDoing('fit')).toBe(true);
  session.cancel('fit');
  await expect(applying).rejects.toThrow(/cancel/i);
  expect((await summary()).runs).toEqual([]);
});
