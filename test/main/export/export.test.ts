import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { unescapeFormula } from '../../../src/api/formulas';
import { writeWhole } from '../../../src/main/export/destination';
import { safeName } from '../../../src/main/export/file-names';
import { csvLines, textCell } from '../../../src/main/export/tables';
import { range } from '../../../src/model/numeric/arrays';
import { openProject } from '../../support/backend';
import { digitFolder, digitPng, npy, readJson, scratchFolder, write } from '../../support/files';

const NAMES = ['=1+1', '<img onerror=alert(1)>', '../x', 'CON', '__proto__', '..|x'];

test('awkward class names stay text in every export', async () => {
  const project = await openProject();
  await project.add(digitFolder({ a: 1 }, 18));
  await project.call('labels.fix', { fixes: range(18).map((i) => ({ id: i + 1, name: NAMES[i % 6] })) });
  await project.fit({ recipe: 'paper', folds: 2 });
  expect((await project.rows()).slice(0, 6).map(({ label }) => label)).toEqual(["'=1+1", ...NAMES.slice(1)]);
  expect(
    readJson(await project.exportAs('json'))
      .items.slice(0, 6)
      .map(({ label }: { label: string }) => label),
  ).toEqual(NAMES);
  expect(readFileSync(await project.exportAs('confusion'), 'utf8')).not.toMatch(/(^|,)=/m);
  const report = readFileSync(await project.exportAs('report'), 'utf8');
  expect(report).toContain('&#60;img onerror=alert(1)&#62;');
  expect(report).not.toMatch(/<img onerror|(src|href)="(?!data:)/);
  const sorted = await project.exportAs('folders');
  expect(readdirSync(sorted).sort()).toEqual([
    '=1+1',
    '_._x',
    '_._x (2)',
    '_CON',
    '__proto__',
    '_img onerror=alert(1)_',
  ]);
  expect(readFileSync(join(sorted, '=1+1', 'a-0.png'))).toEqual(digitPng(1, 0));
});

test('any text survives a CSV cell, and any name is one safe path segment', () => {
  const throughCsv = (texts: string[]) =>
    Papa.parse<string[]>(csvLines([[1, ...texts.map(textCell)]]), { delimiter: ',', newline: '\n' })
      .data[0].slice(1)
      .map(unescapeFormula);
  fc.assert(
    fc.property(fc.array(fc.string({ unit: fc.constantFrom(...'=\'+-@1a", \r\n') })), (texts) => {
      expect(throughCsv(texts)).toEqual(texts);
    }),
  );
  fc.assert(
    fc.property(
      fc.string({ unit: 'binary', maxLength: 300 }),
      (name) => /^[^./\\][^/\\:]*$/s.test(safeName(name)) && Buffer.byteLength(safeName(name)) < 255,
    ),
  );
});

test('an export never writes over a source, an image or a project', async () => {
  const project = await openProject();
  const folder = digitFolder({ a: 1 }, 1);
  const stack = write(join(folder, 'stack.npy'), npy('|u1', [1, 8, 8], new Uint8Array(64)));
  await project.add(folder);
  for (const out of [
    join(folder, 'a', 'a-0.png'),
    stack,
    project.file,
    write(join(scratchFolder(), 'other.png'), digitPng(2, 0)),
  ]) {
    const before = readFileSync(out);
    await expect(project.exportAs('matrices', { out })).rejects.toThrow('will not write over');
    expect(readFileSync(out)).toEqual(before);
  }
  await expect(project.exportAs('folders', { out: folder })).rejects.toThrow('not empty');
  await expect(project.exportAs('model')).rejects.toThrow('Fit the project first');
});

test('an export that fails half way leaves the old file, and nothing else', async () => {
  const folder = scratchFolder();
  const out = write(join(folder, 'out.csv'), 'old');
  function* pieces() {
    yield 'new';
    throw Object.assign(new Error(), { code: 'ENOSPC' });
  }
  await expect(writeWhole(out, pieces(), new AbortController().signal)).rejects.toThrow('the disk is full');
  expect([readdirSync(folder), readFileSync(out, 'utf8')]).toEqual([['out.csv'], 'old']);
});
