import { expect, test } from 'vitest';
import { edit, Step } from '../../../src/main/store/history/writer';
import { openProject } from '../../support/backend';
import { digitFolder } from '../../support/files';
import { everything, listItems } from '../../support/items';

test('among people the majority wins, a tie gives no label, and a person outranks the machine', async () => {
  const { add, session } = await openProject();
  const { project } = session;
  await add(digitFolder({ a: 1, b: 2 }, 1), 'label');
  const labelBy = (...answers: [classId: number, source: string][]) => {
    edit(project, 'answer', () => {
      project.run('DELETE FROM answers');
      for (const [author, answer] of answers.entries())
        project.run(
          "INSERT INTO answers (item, question, role, author, class, source) VALUES (1, 1, 'label', ?, ?, ?)",
          `${author}`,
          ...answer,
        );
    });
    const [{ label, labelSource }] = listItems(project);
    return `${label} ${labelSource}`;
  };
  expect(labelBy([1, 'person'], [2, 'person'], [2, 'person'])).toBe('2 person');
  expect(labelBy([1, 'person'], [2, 'person'], [2, 'accepted'])).toBe('null null');
  expect(labelBy([2, 'accepted'], [1, 'person'])).toBe('1 person');
  expect(labelBy([1, 'accepted'], [1, 'person'])).toBe('1 person');
  expect(labelBy([2, 'cluster'])).toBe('2 cluster');
});

test('long work stays one step while labels are given, and goes on as another after a change of classes', async () => {
  const { add, call, session, summary } = await openProject();
  const { project } = session;
  await add(digitFolder({ a: 1 }, 3), 'label');
  const start = everything(project);
  const long = new Step(project, 'long');
  const exclude = (id: number) =>
    long.write(() => project.run('UPDATE items SET excluded = 1 WHERE id = ?', id));
  exclude(1);
  await call('labels.set', { ids: [2], classId: null });
  exclude(2);
  await call('classes.add', { name: 'b' });
  exclude(3);
  for (const title of ['long', 'add “b”', 'clear the label of 1 item', 'long']) {
    expect((await summary()).undo).toBe(title);
    await call('history.undo', {});
  }
  expect(everything(project)).toEqual(start);
});
