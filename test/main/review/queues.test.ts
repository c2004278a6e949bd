import { expect, test } from 'vitest';
import { evenly, simulatedProject } from '../estimates/collection';

test('no queue offers a truth or a check, even when nothing else is left', async () => {
  const project = await simulatedProject(evenly(30, 2));
  await project.give([1, 2, 16, 17]);
  await project.give(project.ids.slice(2, 15), 'truth');
  await project.give(project.ids.slice(17, 29), 'check');
  const { run } = await project.fit();
  const offered = () =>
    Promise.all(
      (['next', 'spot-check', 'unfamiliar'] as const).map(
        async (kind) => (await project.call('items.list', { filter: { kind }, run })).ids,
      ),
    );
  expect(await offered()).toEqual([[30], [30], [30]]);
  await project.give([30]);
  expect(await offered()).toEqual([[], [], []]);
});

test('accepting counts what it changed, passes over answers, and a later run can dispute it', async () => {
  const project = await simulatedProject(evenly(100, 2), { gap: 6 });
  const labelled = project.atRandom(10);
  await project.give(labelled);
  await project.spotCheck(5);
  const { run } = await project.fit();
  const sure = await project.call('labels.accept', { run, ids: project.ids.slice(0, 50) });
  expect(await project.call('labels.accept', { run })).toBe(75 - sure);
  expect(await project.call('labels.accept', { run })).toBe(0);

  const disputed = async (by: number) =>
    (await project.call('items.list', { filter: { kind: 'disputed' }, run: by })).ids;
  expect(await disputed(run)).toEqual([]);
  await project.call('labels.fix', { fixes: labelled.map((id) => ({ id, name: id <= 50 ? 'b' : 'a' })) });
  const swapped = await project.fit();
  expect(await disputed(swapped.run)).toHaveLength(75);
  expect(await project.call('labels.accept', { run: swapped.run })).toBe(75);
  expect(await disputed(swapped.run)).toEqual([]);
});

test('the audit checks every label, whatever the last run withheld', async () => {
  const project = await simulatedProject(evenly(60, 2), { gap: 6 });
  await project.give(project.ids);
  await project.fit({ withhold: 0.5 });
  expect((await project.call('review.audit', { count: 100 })).suspectLabels).toHaveLength(60);
});
