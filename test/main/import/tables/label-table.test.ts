import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { UserError } from '../../../../src/model/user-error';
import { openProject } from '../../../support/backend';
import { fixture, npy, write } from '../../../support/files';

const tables = (...names: string[]) => fixture('awkward', 'tables', ...names);
const FIVE = {
  'scans/left/a 1.png': 'café',
  'scans/left/müller.png': '007',
  'scans/left/b,2.png': '7',
  'scans/right/c.png': "'=1+1",
  'scans/right/d.png': 'café',
};

async function withScans() {
  const project = await openProject();
  await project.add(tables('scans'));
  const read = (file: string, apply = true) => project.call('labels.table', { file, as: 'label', apply });
  return {
    ...project,
    read,
    readText: (text: string | Uint8Array) => read(write(join(project.folder, 'table.csv'), text)),
  };
}

test('every spelling of one table gives the same five labels', async () => {
  const project = await withScans();
  for (const name of readdirSync(tables('same'))) {
    expect(await project.read(tables('same', name)), name).toMatchObject({ labelled: 5, unmatched: 0 });
    expect(await project.labels(), name).toEqual(FIVE);
    await project.call('history.undo', {});
    expect(await project.labels()).toEqual({});
  }
});

test.each([
  ['nothing-matches.csv', /no row matches.*row 2/],
  ['two-files-match.csv', /row 2: "twin.png" matches both/],
  ['two-labels-for-one-file.csv', /row 3 labels .* but row 2/],
])('%s changes nothing and names the row', async (name, message) => {
  const project = await withScans();
  await expect(project.read(tables('unclear', name))).rejects.toThrow(message);
  expect((await project.summary()).classes).toEqual([]);
});

test('a preview changes nothing, and unmatched rows are shown', async () => {
  const project = await withScans();
  const file = write(
    join(project.folder, 't.tsv'),
    'photo\tspecies\ngone.png\tx\nright/c.png\ty\nleft/c.png\tz\n',
  );
  expect(await project.read(file, false)).toMatchObject({
    labelled: 1,
    unmatchedRows: [
      { row: 2, path: 'gone.png' },
      { row: 4, path: 'left/c.png' },
    ],
  });
  expect(await project.labels()).toEqual({});
  await expect(project.readText('file,colour,size\nc.png,red,big\nd.png,blue,big')).rejects.toThrow(
    '"colour" or "size"',
  );
});

test('a wrong guess of encoding or separator is named and can be changed, and damage is named by line', async () => {
  const project = await withScans();
  const chinese = iconv.encode('path,label\nmüller.png,裂纹', 'gbk');
  const readAs = (text: string | Uint8Array, assume: object) =>
    project.call('labels.table', {
      file: write(join(project.folder, 'a.csv'), text),
      as: 'label',
      apply: true,
      assume,
    });
  await expect(project.readText(chinese)).rejects.toThrow('its encoding is a guess');
  expect(await readAs(chinese, { encoding: 'GB18030' })).toMatchObject({
    classes: [{ name: '裂纹' }],
    guessedEncoding: 'GB18030',
  });
  await expect(project.readText('c.png|cat,big\nd.png|dog,small')).rejects.toThrow('The separator');
  expect(await readAs('c.png|cat,big\nd.png|dog,small', { separator: 'bar' })).toMatchObject({ labelled: 2 });
  await expect(
    project.readText(Buffer.concat([Buffer.from('c.png,éèê\nd.png,'), Buffer.of(0xe9)])),
  ).rejects.toThrow('line 2 is not UTF-8');
  await expect(project.readText('c.png,first\nd.png,sec\0ond')).rejects.toThrow('line 2 holds a NUL');
  await expect(project.readText('path\nc.png')).rejects.toThrow('gives them no labels');
});

test('our own CSV reads back to the same labels, with accepted ones still accepted', async () => {
  const first = await withScans();
  const second = await withScans();
  await first.read(tables('same', 'clean.csv'));
  const { run } = await first.fit({ recipe: 'paper' });
  await first.call('labels.accept', { run });
  await second.read(await first.exportAs('csv'));
  const marks = async (project: typeof first) =>
    (await project.rows()).map(({ path, label, label_source }) => [path, label, label_source]);
  expect(await marks(second)).toEqual(await marks(first));
  expect((await second.summary()).classes.map(({ name }) => name)).toContain('=1+1');
});

test('a label vector joins the one stack of its length', async () => {
  const project = await withScans();
  await project.add(write(join(project.folder, 'stack.npy'), npy('|u1', [3, 8, 8], new Uint8Array(192))));
  await project.readText(gzipSync(Buffer.from([0, 0, 8, 1, 0, 0, 0, 3, 7, 1, 7])));
  expect(await project.labels()).toEqual({ 'stack.npy#0': '7', 'stack.npy#1': '1', 'stack.npy#2': '7' });
  await expect(project.readText(npy('<i4', [7], new Int32Array(7)))).rejects.toThrow(
    'no stack here has that many',
  );
});

test('a mangled table labels something, or is refused in plain words', async () => {
  const project = await withScans();
  const seeds = readdirSync(tables('same')).map((name) => readFileSync(tables('same', name)));
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...seeds),
      fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 6 }),
      async (seed, changes) => {
        const bytes = Buffer.from(seed);
        for (const [at, value] of changes) bytes[at % bytes.length] = value;
        const outcome = await project
          .read(write(join(project.folder, 'mangled'), bytes), false)
          .catch((error) => error);
        if (outcome instanceof UserError)
          expect(outcome.message).not.toMatch(/undefined|null|is not a function/);
        else expect(outcome.labelled).toBeGreaterThan(0);
      },
    ),
    { numRuns: 300 },
  );
});
