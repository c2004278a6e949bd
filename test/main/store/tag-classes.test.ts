import { expect, test } from 'vitest';
import { openProject } from '../../support/backend';

test("a tag's yes and no cannot be renamed, merged or deleted", async () => {
  const { call, summary } = await openProject();
  await call('questions.add', { name: 'torn', isTag: true });
  const { classes } = await summary();
  const [yes, no] = classes.map(({ id }) => id);
  await expect(call('classes.rename', { id: yes, name: 'rye' })).rejects.toThrow('A tag always has');
  await expect(call('classes.merge', { id: yes, into: no })).rejects.toThrow('A tag always has');
  await expect(call('classes.delete', { id: no })).rejects.toThrow('A tag always has');
  expect((await summary()).classes).toEqual(classes);
});
