import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openProject } from '../../support/backend';
import { cli, cliJson } from '../../support/cli';
import { digitFolder, digitPng, readCsv, readJson, scratchFolder, write } from '../../support/files';

const DIGITS = { zero: 0, one: 1, six: 6, seven: 7 };
const isRound = (name) => ['zero', 'six'].includes(name);
const isEven = (name) => ['zero', 'one'].includes(name);

function project() {
  const folder = scratchFolder();
  const file = join(folder, 'p.skewmix');
  cliJson('import', file, digitFolder(DIGITS, 10));
  const table = (header, cellsOf, each = 6) =>
    write(
      join(folder, 'table.csv'),
      [
        header,
        ...Object.keys(DIGITS).flatMap((name) =>
          [...Array(each).keys()].map((n) => `${name}-${n}.png,${cellsOf(name)}`),
        ),
      ].join('\n'),
    );
  const exported = (...args) =>
    cliJson('export', file, '--out', join(folder, 'out'), '--format', ...args).out;
  return { folder, file, table, exported };
}
const nameIn = ({ path }) => path.split('/')[1];

test('each question has its own classes and runs, and one groups the counts of another', () => {
  const { file, table, exported } = project();
  cliJson(
    'label',
    file,
    table('path,label', (name) => name),
    '--question',
    'digit',
  );
  expect(Object.keys(readCsv(exported('csv'))[0]).at(-1)).toBe('unfamiliar');
  cliJson(
    'label',
    file,
    table('path,label', (name) => (isRound(name) ? 'zero' : 'one')),
    '--question',
    'shape',
  );
  expect(cliJson('classes', file, '--question', 'shape').classes).toMatchObject([
    { name: 'one', labelled: 12 },
    { name: 'zero', labelled: 12 },
  ]);
  expect(
    cliJson('fit', file, '--question', 'all').runs.map(({ question, groups }) => [question, groups]),
  ).toEqual([
    ['digit', 4],
    ['shape', 2],
  ]);
  const rows = readCsv(exported('csv', '--run', '2'));
  expect(rows.every((row) => row.class === row.shape)).toBe(true);
  expect(
    rows.filter((row) => row.digit === nameIn(row) && row.shape === (isRound(nameIn(row)) ? 'zero' : 'one'))
      .length,
  ).toBeGreaterThan(36);
  const counts = cliJson('counts', file, '--by', 'shape');
  expect(counts.rows.find((row) => row.group === 'one' && row.class === 'seven').assigned).toBe(
    rows.filter(({ digit, shape }) => digit === 'seven' && shape === 'one').length,
  );
  expect(counts.warnings.at(-1).message).toContain('allow for mistakes in “digit”');
  expect(cli('fit', file, '--question', 'colour').stderr).toContain('It has "digit", "shape"');
  cliJson('undo', file);
  expect(cliJson('info', file)).toMatchObject({ questions: ['digit'], labelled: 24 });
  cliJson('redo', file);
  expect(readCsv(exported('csv', '--question', 'shape'))).toEqual(rows);
});

test('one model predicts every tag, from files or in another project', () => {
  const { folder, file, table, exported } = project();
  cliJson(
    'label',
    file,
    table('path,round,low', (name) => `${Number(isRound(name))},${Number(isEven(name))}`),
    '--tags',
  );
  cliJson('fit', file, '--question', 'all', '--folds', '0');
  const tagsOf = (rows) =>
    rows.filter(({ label }) => !label).map(({ path, round, low }) => [path, round, low]);
  const later = digitFolder(DIGITS, 2, 20);
  cliJson('import', file, later);
  const expected = tagsOf(readCsv(exported('csv')))
    .slice(-8)
    .map(([, ...tags]) => tags);
  const model = exported('model');
  expect(readJson(model).others).toMatchObject([{ question: { name: 'low' }, encoderOf: 0 }]);
  cliJson('predict', model, later, '--out', join(folder, 'new.csv'));
  expect(tagsOf(readCsv(join(folder, 'new.csv'))).map(([, ...tags]) => tags)).toEqual(expected);
  const other = join(folder, 'other.skewmix');
  cliJson('import', other, later);
  cliJson('apply', other, model);
  expect(
    tagsOf(readCsv(cliJson('export', other, '--format', 'csv', '--out', join(folder, 'o.csv')).out)).map(
      ([, ...tags]) => tags,
    ),
  ).toEqual(expected);
});

async function threeImages() {
  const opened = await openProject();
  for (const [i, name] of ['a', 'b', 'c'].entries())
    write(join(opened.folder, 'set', `${name}.png`), digitPng(i, 0));
  await opened.add(join(opened.folder, 'set'));
  return { ...opened, tags: async () => (await opened.rows()).map(({ fox, hare }) => `${fox},${hare}`) };
}

test.each([
  ['a list', 'path,tags\na.png,fox; hare\nb.png,fox\nc.png,'],
  ['Python’s list', `path,labels\na.png,"['fox', 'hare']"\nb.png,['fox']\nc.png,NA`],
  ['JSON', '[{"path":"a.png","tags":["fox","hare"]},{"path":"b.png","tags":["fox"]}]'],
  ['repeated rows', 'path,species\na.png,fox\nb.png,fox\na.png,hare'],
  ['ones and zeros', 'path;fox;hare\na.png;1;1\nb.png;1;0\nc.png;NA;'],
  ['a spreadsheet with totals', 'path,fox,hare\na.png,1.00E+00,１\nb.png,1,0\nTotal,2,1'],
  ['crosses', 'path,fox,hare\na.png,x,x\nb.png,x,'],
])('tags from %s, where an image that nobody looked at is not a no', async (_, text) => {
  const { call, folder, tags } = await threeImages();
  await call('labels.table', {
    file: write(join(folder, 't.csv'), text),
    as: 'label',
    apply: true,
    tags: true,
  });
  expect(await tags()).toEqual(['yes,yes', 'yes,no', ',']);
});

test('one odd cell leaves its tag unanswered there, and is told', async () => {
  const { call, folder, tags } = await threeImages();
  const file = write(join(folder, 't.csv'), 'path,fox,hare\na.png,1,1\nb.png,0,0\nc.png,maybe,1\nd.png,0,0');
  const { warnings } = await call('labels.table', { file, as: 'label', apply: true, tags: true });
  expect(await tags()).toEqual(['yes,yes', 'no,no', ',yes']);
  expect(warnings).toContainEqual({
    code: 'missing-labels',
    message: expect.stringMatching(/"fox".*Row 4 has "maybe"/),
  });
});

test('a key toggles one tag, and another denies the rest', async () => {
  const { call, tags } = await threeImages();
  for (const name of ['fox', 'hare']) await call('questions.add', { name, isTag: true });
  await call('tags.toggle', { tag: 2, ids: [1, 2] });
  await call('tags.toggle', { tag: 2, ids: [2] });
  await call('tags.denyOthers', { ids: [1] });
  expect(await tags()).toEqual(['no,yes', ',no', ',']);
  await call('questions.delete', { id: 1 });
  await call('history.undo', {});
  expect(await tags()).toEqual(['no,yes', ',no', ',']);
});
