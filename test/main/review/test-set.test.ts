import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { range } from '../../../src/model/numeric/arrays';
import { openProject } from '../../support/backend';
import { digitFolder, scratchFolder, write } from '../../support/files';

const table = (lines: string[]) => write(join(scratchFolder(), 'table.csv'), lines.join('\n'));

test('audit doubts the truth by a table’s probabilities, and fits nothing in its place', async () => {
  const { add, call, summary } = await openProject();
  await add(digitFolder({ one: 1, seven: 7 }, 6), 'truth');
  const ofOne = [0.9, 0.4, 0.01, 0.9, 0.2, 0.9];
  const rows = range(6).flatMap((i) => [
    `one-${i}.png,${ofOne[i]}`,
    `seven-${i}.png,${i === 3 ? 0.95 : 0.1}`,
  ]);
  await call('predictions.apply', { file: table(['path,p_one', ...rows]) });
  const { suspectLabels } = await call('review.audit', { count: 3 });
  expect(suspectLabels).toEqual([
    { path: expect.stringContaining('one-2'), label: 'one', suggested: 'seven', evidence: 'truth' },
    { path: expect.stringContaining('seven-3'), label: 'seven', suggested: 'one', evidence: 'truth' },
    { path: expect.stringContaining('one-4'), label: 'one', suggested: 'seven', evidence: 'truth' },
  ]);
  expect((await summary()).runs).toHaveLength(1);
});

test('audit finds a wrong truth by its own fit, and lists the test’s copies of labelled images', async () => {
  const { add, call } = await openProject();
  const training = digitFolder({ zero: 0, one: 1 }, 10);
  const testing = digitFolder({ zero: 0, one: 1 }, 8, 20);
  const stray = digitFolder({ zero: 0 }, 1, 40);
  copyFileSync(join(stray, 'zero', 'zero-40.png'), join(testing, 'one', 'stray.png'));
  copyFileSync(join(training, 'one', 'one-2.png'), join(testing, 'one', 'same.png'));
  await sharp(join(training, 'zero', 'zero-3.png'))
    .jpeg({ quality: 95 })
    .toFile(join(testing, 'zero', 'resaved.jpg'));
  await add(training, 'label');
  await add(testing, 'truth');
  const { suspectLabels, copiesInTest } = await call('review.audit', { count: 5 });
  expect(suspectLabels[0]).toMatchObject({
    path: expect.stringContaining('stray'),
    suggested: 'zero',
    evidence: 'truth',
  });
  expect(copiesInTest.sort((a, b) => Number(b.isExact) - Number(a.isExact))).toEqual([
    {
      path: expect.stringContaining('same.png'),
      copyOf: expect.stringContaining('one-2.png'),
      isExact: true,
    },
    {
      path: expect.stringContaining('resaved.jpg'),
      copyOf: expect.stringContaining('zero-3.png'),
      isExact: false,
    },
  ]);
});
