import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { beginHistory, edit as change } from '../../../src/main/store/history/writer';
import { setFieldValues } from '../../../src/main/store/items/fields';
import type { Project } from '../../../src/main/store/project/project';
import { TRACKED_TABLES } from '../../../src/main/store/project/tracked-tables';
import { UserError } from '../../../src/model/user-error';
import { openProject } from '../../support/backend';
import { digitFolder, digitPng, npy, write } from '../../support/files';
import { everything } from '../../support/items';

const paths = (project: Project) => project.column<string>('SELECT path FROM items ORDER BY path');

test('the writer tracks every table that has a key to items', async () => {
  const { session } = await openProject();
  const keyed = session.project.column(
    `SELECT name FROM sqlite_schema, pragma_foreign_key_list(name) WHERE type = 'table' AND "table" = 'items'`,
  );
  expect(keyed.sort()).toEqual(TRACKED_TABLES.flatMap(({ name, ofItem }) => (ofItem ? name : [])).sort());
});

test('removals among other edits are undone to the very same rows, and redone', async () => {
  const { call, add, session, summary } = await openProject();
  const { project } = session;
  await add(digitFolder({ a: 1, b: 2, c: 3 }, 2), 'label');
  change(project, 'set fields', () => setFieldValues(project, 2, { site: '007', 'odd "name"': '{"a": 1}' }));
  beginHistory(project);
  const ids = fc.subarray([1, 2, 3, 4, 5, 6]);
  const id = fc.integer({ min: 1, max: 3 });
  const edit = fc.oneof(
    fc.record({ ids }).map((input) => () => call('items.remove', input)),
    fc.record({ ids, classId: fc.option(id) }).map((input) => () => call('labels.set', input)),
    fc.record({ id, into: id }).map((input) => () => call('classes.merge', input)),
    fc.record({ name: fc.constantFrom('site', 'n') }).map((input) => () => call('fields.delete', input)),
    fc.constant(() => call('fields.add', { source: { kind: 'pattern', pattern: '(?<site>\\w)-(?<n>\\d)' } })),
    fc.record({ id }).map((input) => () => call('classes.delete', input)),
  );
  const exhaust = async (way: 'undo' | 'redo') => {
    while ((await summary())[way]) await call(`history.${way}`, {});
    return everything(project);
  };
  const start = everything(project);
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { maxLength: 6 }), async (edits) => {
      for (const each of edits) await each().catch((error) => expect(error).toBeInstanceOf(UserError));
      const end = everything(project);
      const edited = (await summary()).undo !== null;
      expect(await exhaust('undo')).toEqual(start);
      if (edited) expect(await exhaust('redo')).toEqual(end);
      await exhaust('undo');
    }),
    { numRuns: 40, seed: 1 },
  );
});

test('a path is an item, a folder or a stack, as the project or the disk spells it', async () => {
  const { call, add, session } = await openProject();
  const folder = digitFolder({ a: 1, ab: 2, 'a#b': 3 }, 2);
  write(join(folder, 'stack.npy'), npy('|u1', [3, 8, 8], new Uint8Array(192)));
  await add(folder);
  const removed = async (...paths: string[]) => {
    const { removed } = await call('items.removePaths', { paths });
    await call('history.undo', {});
    return removed;
  };
  expect(await removed('scans/a')).toBe(2);
  expect(await removed('scans/a/', 'scans/a/a-0.png', 'scans/ab/ab-1.png')).toBe(3);
  expect(await removed('scans/stack.npy')).toBe(3);
  expect(await removed('scans/stack.npy#1')).toBe(1);
  expect(await removed(join(folder, 'stack.npy#1'), join(folder, 'ab'))).toBe(3);
  expect(await removed(join(folder, '..'))).toBe(9);
  await expect(removed('scans/a', 'scans/%')).rejects.toThrow(
    'No item is at "scans/%", so nothing was removed',
  );
  expect(paths(session.project)).toHaveLength(9);
});

test('undo goes back through a second import, to the labels and the pictures that were removed', async () => {
  const { call, add, session } = await openProject();
  const folder = digitFolder({ a: 1 }, 2);
  await add(folder, 'label');
  const start = everything(session.project);
  await call('items.removePaths', { paths: ['scans'] });
  write(join(folder, 'a', 'a-1.png'), digitPng(7, 0));
  await add(folder);
  await call('history.undo', {});
  expect(paths(session.project)).toEqual([]);
  await call('history.undo', {});
  expect(everything(session.project)).toEqual(start);
});

test('removed rows go for good when their step is forgotten, and nothing changes outside a step', async () => {
  const { call, add, session } = await openProject();
  const { project } = session;
  await add(digitFolder({ a: 1 }, 3), 'label');
  expect(await call('items.remove', { ids: [1, 2, 99] })).toEqual({ removed: 2 });
  const kept = () => project.column("SELECT key FROM changes WHERE name = 'copies'");
  expect(kept()).toEqual([1, 2]);
  for (let i = 0; i < 199; i++) await call('labels.exclude', { ids: [3], excluded: i % 2 === 0 });
  expect(kept()).toEqual([1, 2]);
  await call('labels.exclude', { ids: [3], excluded: false });
  expect(kept()).toEqual([]);
  expect(() => project.write(() => project.run('DELETE FROM answers'))).toThrow('changes.step');
});

test('undoing an import takes the classes that only it had, and frees the name of its folder', async () => {
  const { call, add, session, summary } = await openProject();
  await add(digitFolder({ a: 1 }, 2), 'label');
  const wrong = await add(digitFolder({ a: 1, b: 2 }, 1, 10), 'label');
  expect(await call('batches.list', {})).toMatchObject([{ id: wrong.import, items: 2 }, { items: 2 }]);
  expect(await call('batches.remove', { id: wrong.import as number })).toEqual({ removed: 2 });
  expect(await summary()).toMatchObject({ counts: { items: 2 }, classes: [{ name: 'a', labelled: 2 }] });
  await expect(call('batches.remove', { id: wrong.import as number })).rejects.toThrow('no items left');
  await call('history.undo', {});
  expect((await summary()).classes).toMatchObject([{ labelled: 3 }, { name: 'b', labelled: 1 }]);
  await call('history.redo', {});
  await add(digitFolder({ c: 3 }, 1));
  expect(paths(session.project)).toContain('scans (2)/c/c-0.png');
});
