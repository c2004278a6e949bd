import { setTimeout } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { expect, test, vi } from 'vitest';
import { answerWindow } from '../../../src/main/hosts/window-requests';
import { openProject } from '../../support/backend';

// The lock is held and released on this thread, so a back end that waited in SQLite would fail with "another program".
test("another writer's lock holds requests back, in their order, without blocking the thread", async () => {
  const { session, file, summary } = await openProject();
  const { project } = session;
  const changes = vi.fn();
  session.subscribe(({ type }) => type === 'changed' && changes());
  const writer = new Database(file).exec("BEGIN EXCLUSIVE; INSERT INTO settings VALUES ('outside', '1')");
  expect(project.outsideVersion).toBeNull();
  const replies = ['first', 'second'].map((name) => answerWindow(session, 'classes.add', { name }));
  expect(await answerWindow(session, 'app.cancel', { kind: 'fit' })).toEqual({ value: null });
  expect(await Promise.race([...replies, setTimeout(1100, 'waiting')])).toBe('waiting');
  expect(changes).not.toHaveBeenCalled();
  writer.exec('COMMIT').close();
  for (const reply of await Promise.all(replies)) expect(reply).toHaveProperty('value');
  expect((await summary()).classes.map(({ name }) => name)).toEqual(['first', 'second']);
});
