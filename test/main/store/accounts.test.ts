import { chmodSync } from 'node:fs';
import { expect, test } from 'vitest';
import { accountText, totalsOf } from '../../../src/api/accounts';
import { ASK_FIRST, lossesOf } from '../../../src/api/losses';
import type { Input, RequestAccount, RequestName } from '../../../src/api/requests';
import { answer } from '../../../src/main/handlers/dispatch';
import { setLabels } from '../../../src/main/store/answers/labels';
import { rehearse, Step } from '../../../src/main/store/history/writer';
import { openProject } from '../../support/backend';
import { cli, cliJson } from '../../support/cli';
import { digitFolder } from '../../support/files';
import { everything } from '../../support/items';

/** Items 1 to 3 are of class 1, "a", and items 4 to 6 of class 2, "b". */
async function sixLabels() {
  const opened = await openProject();
  async function take<Name extends RequestName>(name: Name, input: Input<Name>): Promise<RequestAccount> {
    const envelope = await answer(opened.session, name, input);
    if ('error' in envelope) throw new Error(envelope.error);
    return envelope.account as RequestAccount;
  }
  const imported = await take('import.run', { sources: [digitFolder({ a: 1, b: 2 }, 3)], folders: 'label' });
  return { ...opened, take, imported };
}

test('a step, its undo and its redo each count what they add, replace and remove', async () => {
  const { take, imported } = await sixLabels();
  expect([accountText(imported), imported.items]).toEqual(['Added 6 labels.', { added: 6, removed: 0 }]);
  expect(accountText(await take('labels.set', { ids: [1], classId: null }))).toBe('Removed 1 label.');
  const labelled = await take('labels.set', { ids: [1, 2, 3, 4], classId: 2 });
  expect(totalsOf(labelled)).toEqual({ added: 1, replaced: 2, removed: 0 });
  expect(totalsOf(await take('history.undo', {}))).toEqual({ added: 0, replaced: 2, removed: 1 });
  expect(totalsOf(await take('history.redo', {}))).toEqual({ added: 1, replaced: 2, removed: 0 });
  await take('history.undo', {});
  await take('history.undo', {});
  const undone = await take('history.undo', {});
  expect([accountText(undone), undone.items]).toEqual(['Removed 6 labels.', { added: 0, removed: 6 }]);
  const redone = await take('history.redo', {});
  expect([accountText(redone), redone.items]).toEqual(['Added 6 labels.', { added: 6, removed: 0 }]);
});

test('among several questions, the account says whose answers change', async () => {
  const { take, call } = await sixLabels();
  await take('labels.set', { ids: [1], classId: 2 });
  await call('questions.add', { name: 'condition' });
  const given = await take('labels.fix', { fixes: [{ id: 1, name: 'torn' }] });
  expect(accountText(given)).toBe('Added 1 label for “condition”.');
  expect(accountText(await take('items.remove', { ids: [1] }))).toBe('Removed 2 labels, in 2 questions.');
});

test('a label that is withheld is not lost', async () => {
  const { take } = await sixLabels();
  const account = await take('labels.withhold', { share: 0.4 });
  expect(accountText(account)).toBe('Added 2 withheld labels. Removed 2 labels.');
  expect(lossesOf(account.request, account)).toEqual([]);
});

test('a long step counts each row once, and not the labels that were given while it went on', async () => {
  const { call, session } = await sixLabels();
  const { project } = session;
  const long = new Step(project, 'long');
  long.write(() => project.run("INSERT INTO items (path) VALUES ('7'), ('8')"));
  await call('labels.set', { ids: [8], classId: 1 });
  long.write(() => project.run('UPDATE answers SET class = 2 WHERE item IN (1, 2)'));
  long.write(() => project.run('UPDATE answers SET class = 1 WHERE item = 1'));
  long.write(() => project.run('DELETE FROM answers WHERE item = 2'));
  expect([accountText(long.account()), long.account().items.added]).toEqual(['Removed 1 label.', 2]);
});

test('a preview is the same step rolled back, and what could be redone still can be', async () => {
  const { call, file, session, summary, take } = await sixLabels();
  const { project } = session;
  await call('classes.add', { name: 'c' });
  await call('history.undo', {});
  const before = everything(project);
  const { account } = rehearse(project, () => setLabels(project, [1, 2, 4], 2, 'label'));
  expect([everything(project), (await summary()).redo]).toEqual([before, 'add “c”']);
  chmodSync(file, 0o444);
  expect(rehearse(project, () => setLabels(project, [1, 2, 4], 2, 'label')).account).toEqual(account);
  chmodSync(file, 0o644);
  expect(account.answers).toEqual((await take('labels.set', { ids: [1, 2, 4], classId: 2 })).answers);
  expect(accountText(account, 'planned')).toBe('It replaces 2 labels.');
});

test('deleting a class asks first only if more than its labels would go', async () => {
  const { call, session, summary } = await sixLabels();
  await call('labels.set', { ids: [4, 5], classId: 1, as: 'check' });
  const before = everything(session.project);
  const refusal = await answer(session, 'classes.delete', { id: 1, [ASK_FIRST]: true });
  expect('error' in refusal && refusal.needsConsent && accountText(refusal.needsConsent, 'planned')).toBe(
    'It removes 3 labels and 2 spot checks.',
  );
  expect(everything(session.project)).toEqual(before);
  await answer(session, 'classes.delete', { id: 2, [ASK_FIRST]: true });
  expect((await summary()).classes.map(({ name }) => name)).toEqual(['a']);
});

test('the command line gives the account, and warns when undoing an import takes later answers', async () => {
  const { call, file } = await sixLabels();
  expect(cliJson('remove', file, '--import', '1')).toMatchObject({
    answers: { added: 0, replaced: 0, removed: 6 },
    warnings: [],
  });
  expect(cli('undo', file).stdout).toMatch(/\nAdded 6 labels\.\n$/);
  await call('labels.set', { ids: [1, 2], classId: 2 });
  expect(cliJson('remove', file, '--import', '1').warnings).toEqual([
    { code: 'answers-removed', message: 'This also removed 2 labels. Undo brings them back.' },
  ]);
});
