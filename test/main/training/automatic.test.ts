import { join } from 'node:path';
import { expect, test } from 'vitest';
import { range } from '../../../src/model/numeric/arrays';
import { createRandom } from '../../../src/model/numeric/random';
import { openProject } from '../../support/backend';
import { digitFolder, greyPng, write } from '../../support/files';

const BUILT_IN = { pretrained: 'none' };

test('aligned images are told by what lies where, and the mixture is right without the regression', async () => {
  const { add, fit, call } = await openProject();
  await add(digitFolder({ three: 3, five: 5, eight: 8, nine: 9 }, 100), 'label');
  await call('labels.withhold', { share: 0.9 });
  const { descriptor, evaluation, partAccuracies } = await fit(BUILT_IN);
  expect(descriptor).toMatch(/^(shape|parts|shape\+parts)$/);
  expect(evaluation.accuracy).toBeGreaterThan(0.9);
  expect(partAccuracies.mixture).toBeGreaterThan(0.89);
});

test('grains that lie anywhere are told by their texture', async () => {
  const { add, fit, folder } = await openProject();
  const random = createRandom(1);
  for (const [name, step] of Object.entries({ across: 1, down: 96 }))
    for (const nth of range(20)) {
      const noise = range(100 * 96).map(random.normal);
      const grain = Uint8Array.from(
        range(96 * 96),
        (at) => 128 + 14 * (noise[at] + noise[at + step] + noise[at + 2 * step]),
      );
      write(join(folder, 'set', name, `${nth}.png`), greyPng(grain, 96));
    }
  await add(join(folder, 'set'), 'label');
  expect(await fit(BUILT_IN)).toMatchObject({ descriptor: 'texture', evaluation: { accuracy: 1 } });
});

test('the examples that are drawn give the answers that they were drawn with', async () => {
  const { call, fit, rows } = await openProject();
  await fit(await call('project.example', { id: 'parts' }));
  const faulty = [21, 26, 31, 36, 41, 46, 51, 56].map((nth) => `parts.zip/0${nth}.jpg`);
  const strangest = (await rows()).sort((a, b) => b.anomaly - a.anomaly).slice(0, 8);
  expect(strangest.map(({ path }) => path).sort()).toEqual(faulty);
  await fit(await call('project.example', { id: 'seeds' }));
  const kindOf = ({ width }) => (width < 22 ? 'thin' : 'wide');
  expect(new Set((await rows()).map((row) => `${row.predicted} ${kindOf(row)}`)).size).toBe(3);
});
