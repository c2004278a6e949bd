import fc from 'fast-check';
import { expect, test } from 'vitest';
import { listClasses } from '../../../src/main/store/answers/classes';
import { beginHistory } from '../../../src/main/store/history/writer';
import { UserError } from '../../../src/model/user-error';
import { openProject } from '../../support/backend';
import { digitFolder } from '../../support/files';
import { listItems } from '../../support/items';

test('any edits can be undone to the start and redone to the end', async () => {
  const { call, add, session, summary } = await openProject();
  await add(digitFolder({ a: 1, b: 2, c: 3 }, 4), 'label');
  beginHistory(session.project);
  const state = () => ({ items: listItems(session.project), classes: listClasses(session.project) });
  const ids = fc.subarray([1, 2, 3, 5, 8, 12]);
  const id = fc.integer({ min: 1, max: 4 });
  const name = fc.constantFrom('a', 'b', 'z', '__proto__');
  const edit = fc.oneof(
    fc.record({ ids, classId: fc.option(id) }).map((input) => () => call('labels.set', input)),
    fc.record({ ids, excluded: fc.boolean() }).map((input) => () => call('labels.exclude', input)),
    fc.record({ name }).map((input) => () => call('classes.add', input)),
    fc.record({ id, name }).map((input) => () => call('classes.rename', input)),
    fc.record({ id, into: id }).map((input) => () => call('classes.merge', input)),
    fc.record({ id }).map((input) => () => call('classes.delete', input)),
    fc.constant(() => call('labels.withhold', { share: 0.3 })),
  );
  const exhaust = async (way: 'undo' | 'redo') => {
    while ((await summary())[way]) await call(`history.${way}`, {});
    return state();
  };
  const start = state();
  let changes = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { maxLength: 8 }), async (edits) => {
      for (const each of edits) {
        const before = state();
        await each().catch((error) => expect([error, state()]).toEqual([expect.any(UserError), before]));
      }
      const end = state();
      const edited = (await summary()).undo !== null;
      expect(await exhaust('undo')).toEqual(start);
      changes += Number(JSON.stringify(end) !== JSON.stringify(start));
      if (edited) expect(await exhaust('redo')).toEqual(end);
      await exhaust('undo');
    }),
    { numRuns: 30 },
  );
  // Edits that were all refused would pass the rest.
  expect(changes).toBeGreaterThan(15);
});

test('withholding takes the same share of each class, and a second import does not reveal it', async () => {
  const project = await openProject();
  const folder = digitFolder({ a: 1, b: 2 }, 20);
  await project.add(folder, 'label');
  expect(await project.call('labels.withhold', { share: 0.25 })).toBe(10);
  await project.add(folder, 'label');
  expect(await project.summary()).toMatchObject({
    counts: { labelled: 30, truth: 10 },
    classes: [{ labelled: 15 }, { labelled: 15 }],
  });
});
