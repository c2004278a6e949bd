import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { range } from '../../../src/model/numeric/arrays';
import { openProject } from '../../support/backend';
import { cliJson } from '../../support/cli';
import { exampleImage, fixture, readCsv, scratchFolder, write } from '../../support/files';
import { greysOf } from '../../support/formats';

/** Digits as 16-bit PGM files, whose white is 255 times `gain`. */
function deepDigits(name: string, gain: number, from: number) {
  const folder = join(scratchFolder(), name);
  for (const digit of [0, 1, 7]) {
    for (const nth of range(6)) {
      const values = Uint16Array.from(
        exampleImage('digits', digit, from + nth).data,
        (value) => value * gain,
      );
      write(
        join(folder, `${digit}`, `${nth}.pgm`),
        Buffer.concat([Buffer.from('P5 20 20 65535\n'), Buffer.from(values.buffer).swap16()]),
      );
    }
  }
  return folder;
}

const codesOf = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);

test('after a brighter import there is still one range, whatever the order, and predict agrees with the run', async () => {
  const dim = deepDigits('dim', 16, 0);
  const bright = deepDigits('bright', 64, 10);
  const project = await openProject();
  const reversed = await openProject();
  expect(await project.add(dim, 'label')).toMatchObject({
    range: { low: 0, high: 4095 },
    warnings: [{ code: 'range' }],
  });
  expect(await project.add(bright)).toMatchObject({
    range: { high: 16_383 },
    reread: 18,
    warnings: [{ code: 'range-widened' }],
  });
  for (const folder of [bright, dim]) await reversed.add(folder);
  expect(greysOf(project.session.project)).toEqual(greysOf(reversed.session.project));

  await project.fit({ recipe: 'paper', families: ['normal'] });
  const out = join(project.folder, 'predicted.csv');
  cliJson('predict', await project.exportAs('model'), bright, '--out', out);
  const answers = (rows: Record<string, string>[]) =>
    rows.map((row) => [row.path, row.predicted, Number(row.confidence).toFixed(3)]);
  expect(answers(readCsv(out))).toEqual(answers((await project.rows()).slice(18)));
});

test('a range that cannot be widened clips, and says why', async () => {
  const dim = deepDigits('dim', 16, 0);
  const project = await openProject();
  await project.add(dim);
  rmSync(dim, { recursive: true });
  expect(await project.add(deepDigits('bright', 64, 10))).toMatchObject({
    range: { high: 4095 },
    warnings: [{ code: 'clipped', message: expect.stringContaining('is missing') }],
  });
  await expect(project.call('import.reread', { range: 'each' })).rejects.toThrow('cannot be changed');
});

test('the range and the bands can be changed, and changed back', async () => {
  const file = join(scratchFolder(), 'bands.tif');
  cpSync(fixture('scientific', '1x4-tiled-lzw.tif'), file);
  const project = await openProject();
  expect(
    (await project.call('import.run', { sources: [file], folders: 'ignore', bands: [9] })).skipped[0].reason,
  ).toContain('no band 9');
  expect(codesOf(await project.add(file))).toEqual(['guessed-bands', 'range']);
  const greys = () => greysOf(project.session.project)['bands.tif'];
  const before = greys();
  const chosen = { bands: [4], range: { low: 16 * 90, high: 16 * 345 } };
  expect(await project.call('import.reread', chosen)).toMatchObject({
    ...chosen,
    reread: 1,
    bandCount: 4,
    isRangeChosen: true,
  });
  expect(greys().slice(0, 3)).toEqual([0, 2, 4]);
  await project.call('import.reread', { range: 'each' });
  expect([greys()[0], greys().at(-1)]).toEqual([0, 255]);
  await expect(project.call('import.reread', { bands: [5] })).rejects.toThrow('only 4 bands');
  await project.call('import.reread', { range: 'auto', bands: 'auto' });
  expect(greys()).toEqual(before);
});

test.each([
  ['range-collapse/hot-pixel', 150],
  ['range-collapse/no-data', 180],
  ['range-collapse/narrow-band.tif', 255],
  ['signed-16-bit/around-zero.tif', 255],
  ['signed-16-bit/below-zero.tif', 255],
])('%s keeps a contrast of %i', async (name, contrast) => {
  const project = await openProject();
  await project.add(fixture('ordinary', name));
  const [values] = Object.values(greysOf(project.session.project));
  expect(Math.max(...values) - Math.min(...values)).toBeGreaterThanOrEqual(contrast);
});
