import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { readAnnotations } from '../../../src/main/reading/annotations/files';
import { Assumptions } from '../../../src/main/reading/assumptions';
import { openArchive } from '../../../src/main/reading/containers/archives';
import { findSources } from '../../../src/main/reading/sources';
import { readingsOf } from '../../../src/main/reading/tables/formats';
import { ENCODINGS, textOf } from '../../../src/main/reading/text';
import { fixture, scratchFolder, write } from '../../support/files';

const table = (names: string[]) => `path,label\n${names.map((name, i) => `${i}.png,${name}\n`).join('')}`;
const { signal } = new AbortController();

test.each([
  ['utf-8', false],
  ['utf-8', true],
  ['utf-16le', false],
  ['utf-16be', true],
  ['utf-32le', true],
])('%s is read with no assumption (marked: %s)', (encoding, addBOM) => {
  const text = table(['café', '猫', 'cat', 'dog']);
  const assumptions = new Assumptions();
  expect(textOf(iconv.encode(text, encoding, { addBOM }), assumptions)).toBe(text);
  expect(assumptions.made).toEqual([]);
});

test.each([
  ['windows-1252', ['café', 'thé']],
  ['windows-1251', ['кошки', 'собаки']],
  ['GB18030', ['合格产品', '表面划痕']],
  ['Shift_JIS', ['表面', '良品']],
  ['EUC-KR', ['정상', '불량']],
])('%s is guessed, and said to be', (encoding, names) => {
  const text = table([...names, ...names]);
  const assumptions = new Assumptions();
  expect(textOf(iconv.encode(text, encoding), assumptions)).toBe(text);
  expect(assumptions.made).toMatchObject([{ name: 'encoding', value: encoding }]);
  expect(assumptions.warnings).toMatchObject([{ code: 'guessed-encoding' }]);
});

test('the chosen encoding wins, and each that is offered can be read', () => {
  expect(ENCODINGS.filter((name) => !iconv.encodingExists(name))).toEqual([]);
  const assumptions = new Assumptions({ encoding: 'macintosh' });
  expect(textOf(iconv.encode('café', 'macintosh'), assumptions)).toBe('café');
  expect(assumptions.warnings).toEqual([]);
});

test('an accent is seen however late it comes, and damage is named by its line', () => {
  const plain = 'a.png,cat\n'.repeat(30_000);
  expect(textOf(iconv.encode(`${plain}b.png,café\n`, 'windows-1252')).slice(-5)).toBe('café\n');
  expect(() => textOf(Buffer.from('a\ncafé\n', 'latin1'), new Assumptions({ encoding: 'utf-8' }))).toThrow(
    'line 2 is not UTF-8; retype it, or choose another encoding',
  );
});

test('the names of YOLO classes are decoded like any other text', async () => {
  const folder = scratchFolder();
  write(join(folder, 'classes.txt'), iconv.encode('合格\r\n划痕\r\n', 'GB18030'));
  const read = await readAnnotations(join(folder, 'a.txt'), Buffer.from('1 0.5 0.5 0.2 0.2\n'), () => {});
  expect(read?.pictures[0].annotations).toMatchObject([{ className: '划痕' }]);
});

test('the names in a zip archive are read as chosen, and found again without the choice', async () => {
  const file = fixture('ordinary', 'zip-legacy-names', 'cp932.zip');
  async function namesBy(assumptions: Assumptions) {
    const [source] = await findSources({ signal, report() {} }, [file], { assumptions });
    return (await source.chunks().next()).value.map(({ entry }) => entry);
  }
  const guessed = new Assumptions();
  expect(await namesBy(guessed)).toContain('良品/1.png');
  expect(guessed.made).toMatchObject([{ name: 'encoding', value: 'Shift_JIS' }]);
  const chosen = `${iconv.decode(iconv.encode('良品', 'Shift_JIS'), 'cp866')}/1.png`;
  expect(await namesBy(new Assumptions({ encoding: 'cp866' }))).toContain(chosen);
  const archive = await openArchive(file, signal);
  expect(archive.find(chosen)?.name).toBe('良品/1.png');
  archive.release();
});

test.each([
  ['a title above semicolons', 'Batch 3\n\npath;label\na.png;1,5\nb.png;2,5\n', {}, ['b.png', '2,5']],
  ['tabs, with commas in cells', 'path\tlabel\na.png\tcat\nb.png\tcat, dog\n', {}, ['b.png', 'cat, dog']],
  ['padded spaces', 'a.png  1\nb.png -1\n', {}, ['b.png', '-1']],
  ['spaces in cells', 'a 1.png,big cat\nb 2.png,big dog\n', {}, ['b 2.png', 'big dog']],
  ['a chosen separator', 'a.png cat,big\nb.png dog,small\n', { separator: 'space' }, ['b.png', 'dog,small']],
])('a table is split with %s', async (_, text, chosen, last) => {
  const [reading] = await readingsOf(Buffer.from(text), 'a.csv', new Assumptions(chosen));
  expect(reading.rows().at(-2)).toEqual(last);
});
