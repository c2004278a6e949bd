import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openProject } from '../../support/backend';
import { cliJson } from '../../support/cli';
import { digitFolder, write } from '../../support/files';

async function withScans() {
  const project = await openProject();
  await project.add(digitFolder({ north: 1, south: 2 }, 2));
  const addFields = (source: object, apply = true) => project.call('fields.add', { source, apply } as never);
  return { ...project, addFields };
}

test('fields come from a pattern, from folders and from a table, and go out with the export', async () => {
  const project = await withScans();
  expect(cliJson('fields', project.file, '--pattern', 'north-(?P<day>\\d+)')).toMatchObject({
    fields: ['day'],
    matched: 2,
  });
  await project.addFields({ kind: 'folders', names: ['', 'site'] });
  const file = write(
    join(project.folder, 'notes.csv'),
    'file,camera,box,empty\nnorth-0.png,A,1,\nnorth-0.png,A,2,\nsouth-1.png,B,3,\ngone.png,C,4,\n',
  );
  const report = await project.addFields({ kind: 'table', file });
  expect(report).toMatchObject({ fields: ['camera', 'box'], matched: 2 });
  expect(report.warnings.map(({ code }) => code)).toEqual(['unmatched-rows', 'conflicting-rows', 'no-value']);
  expect((await project.rows()).map(({ day, site, camera, box }) => [day, site, camera, box].join())).toEqual(
    ['0,north,A,', '1,north,,', ',south,,', ',south,B,3'],
  );
  await project.call('fields.delete', { name: 'site' });
  expect(cliJson('fields', project.file).fields).toEqual(['day', 'camera', 'box']);
});

test('images imported later get the fields of a pattern, unless the field was deleted', async () => {
  const project = await withScans();
  await project.addFields({ kind: 'pattern', pattern: '(?<site>[a-z]+)-(?<day>\\d+)' });
  await project.call('fields.delete', { name: 'day' });
  await project.add(digitFolder({ east: 3 }, 1));
  expect(await project.call('fields.list', {})).toEqual([{ name: 'site', items: 5, values: 3 }]);
});

test('a source that gives nothing, and a preview, change nothing', async () => {
  const project = await withScans();
  for (const [source, message] of [
    [{ kind: 'pattern', pattern: '(' }, 'not a regular expression'],
    [{ kind: 'pattern', pattern: '(\\d)' }, 'names no field'],
    [{ kind: 'pattern', pattern: 'east-(?<day>\\d)' }, 'Paths here look like "scans/north/north-0.png"'],
    [{ kind: 'folders', names: ['a', 'a'] }, 'Two fields are called "a"'],
    [{ kind: 'folders', names: [' '] }, 'at least one level'],
  ] as const)
    await expect(project.addFields(source)).rejects.toThrow(message);
  expect((await project.addFields({ kind: 'folders', names: ['root'] }, false)).matched).toBe(4);
  expect(await project.call('fields.list', {})).toEqual([]);
});
