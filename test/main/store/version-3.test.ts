// The fixtures under version-3 stand for what users have stored, and are never made again.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { publicRun } from '../../../src/api/public-run';
import { openProject } from '../../support/backend';
import { digitFolder, fixture, readCsv, readJson, scratchFolder, write } from '../../support/files';

const { fits, exports } = readJson(fixture('version-3', 'runs.json'));
const rowsOf = (text: string) => readCsv(write(join(scratchFolder(), 'rows.csv'), text));
const openOld = () =>
  openProject(
    write(
      join(scratchFolder(), 'old.skewmix'),
      gunzipSync(readFileSync(fixture('version-3', 'project.skewmix.gz'))),
    ),
  );

test('its runs know their task and origin, and export what they did', async () => {
  const project = await openOld();
  const { runs } = await project.summary();
  expect(runs.reverse().map(({ task, origin }) => `${task} ${origin}`)).toEqual([
    'classify fitted',
    'cluster fitted',
    'inspect fitted',
    'classify fitted',
    'classify model',
  ]);
  for (const [i, text] of exports.entries())
    expect(readCsv(await project.exportAs('csv', { run: i + 1 }))).toMatchObject(rowsOf(text));
  expect(await project.call('preferences.get', { scope: 'project' })).toEqual({
    settings: { task: 'inspect', goodClass: 1, seed: 3 },
  });
});

test('where the answers have not changed, a run has every field and figure that it had', async () => {
  const project = await openOld();
  for (const { advice: _, ...fit } of fits.slice(1)) {
    const today = publicRun(await project.call('runs.get', { run: fit.run }));
    expect(JSON.parse(JSON.stringify(today))).toMatchObject(fit);
  }
  // The first run came before the truth, and is now scored on it.
  const { evaluation } = await project.call('runs.get', { run: 1 });
  expect([fits[0].evaluation.count, evaluation?.count, evaluation?.on]).toEqual([14, 6, 'truth']);
});

test('its models predict as they did', async () => {
  const project = await openOld();
  const sources = [digitFolder({ one: 1, seven: 7 }, 12)];
  const out = join(project.folder, 'predicted.csv');
  for (const [model, run] of [
    [fixture('version-3', 'model.json'), 1],
    [2, 2],
    [3, 3],
  ] as const) {
    await project.call('export.predictions', { model, sources, out });
    // A good part was scored without itself, and as a new image it is not.
    const unlabelled = rowsOf(exports[run - 1]).filter(({ label }) => !label);
    const found = new Map(readCsv(out).map((row) => [row.path, row]));
    for (const { path, predicted, confidence } of unlabelled) {
      expect(found.get(path)?.predicted).toBe(predicted);
      expect(Number(found.get(path)?.confidence)).toBeCloseTo(Number(confidence), 3);
    }
  }
});
