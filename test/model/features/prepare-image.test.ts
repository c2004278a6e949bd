import { expect, test } from 'vitest';
import { logDensity, predict, prepareImage } from '../../../src/model';
import { range, sum } from '../../../src/model/numeric/arrays';
import { toMatrix } from '../../../src/model/numeric/stack';
import { openProject } from '../../support/backend';
import { digitFolder, exampleImage, readCsv, readJson } from '../../support/files';

const DIGITS = { eight: 8, five: 5, three: 3 };
const rowsOf = (digit: number, nth: number) => toMatrix(exampleImage('digits', digit, nth).data, 20, 20);

test.each([
  { recipe: 'paper', seed: 7, noise: 5, offset: 20 },
  { recipe: 'plain', resample: 'point', size: { rows: 6, cols: 7 } },
])('the library repeats the app on an exported model: %j', async (settings) => {
  const project = await openProject();
  await project.add(digitFolder(DIGITS, 30), 'label');
  await project.fit({ ...settings, folds: 0, cluster: true, groups: { from: 1, to: 1 } });
  const pooled = readJson(await project.exportAs('model'));
  const fitted = Object.values(DIGITS).flatMap((digit) =>
    range(30).map((nth) => prepareImage(pooled, rowsOf(digit, nth))),
  );
  expect(sum(logDensity(pooled, fitted))).toBeCloseTo(pooled.logLikelihood, 5);

  await project.fit({ ...settings, folds: 0 });
  const model = await project.exportAs('model');
  const out = `${project.folder}/new.csv`;
  await project.call('export.predictions', { model, sources: [digitFolder(DIGITS, 20, 100)], out });
  const rows = readCsv(out);
  const matrices = rows.map(({ path }) => {
    const [, name, nth] = /(\w+)-(\d+)\.png$/.exec(path) as string[];
    return prepareImage(readJson(model), rowsOf(DIGITS[name as keyof typeof DIGITS], Number(nth)));
  });
  expect(rows).toHaveLength(60);
  expect(predict(readJson(model), matrices).predicted).toEqual(rows.map(({ predicted }) => predicted));
});

test('colour becomes grey, and what cannot be prepared says why', () => {
  const plain = { recipe: { name: 'plain', size: { rows: 1, cols: 2 }, resample: 'smooth' } };
  expect(prepareImage(plain, [[[255, 0, 0], 9]])).toEqual([[76, 9]]);
  expect(() => prepareImage(plain, [[0.5, 1]])).toThrow('0.5 at row 0, column 0');
  expect(() => prepareImage(plain, [[1, 2], [3]])).toThrow('all of one length');
  expect(() => prepareImage({ recipe: { name: 'auto' } }, [[1]])).toThrow('skewmix predict');
  expect(() => prepareImage({}, [[1]])).toThrow('no image recipe');
  expect(() => prepareImage({ recipe: { ...plain.recipe, name: 'paper' } }, [[1]])).toThrow('damaged');
});
