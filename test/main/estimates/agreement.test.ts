// A figure is the same wherever it is shown, whatever has been done to the project.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { range, sum } from '../../../src/model/numeric/arrays';
import { createRandom, shuffled } from '../../../src/model/numeric/random';
import { cli } from '../../support/cli';
import { evenly, simulatedProject } from './collection';

test.each([1, 2, 3])(
  'the states add up, and each class has one count, through the edits of user %i',
  async (seed) => {
    const project = await simulatedProject(evenly(140, 4));
    const { call, ids, give } = project;
    await give(project.atRandom(8, ['a', 'b', 'c']));
    const { run } = await project.fit({ groups: { from: 4, to: 4 } });
    const random = createRandom(seed);
    const some = () => shuffled(ids, random).slice(0, 15);
    const edits = [
      () => call('labels.accept', { run, ids: some() }),
      () => give(some(), 'check'),
      () => give(some(), 'truth'),
      () => give(some()),
      () => call('labels.exclude', { ids: some(), excluded: true }),
      () => call('classes.merge', { id: 1, into: 2 }),
      () => call('classes.delete', { id: 3 }),
    ];
    const listed = async (filters) => (await call('items.list', { filters, run })).total;
    for (const edit of shuffled(edits, random)) {
      await edit();
      const { counts, classes } = await project.summary();
      const states = ['labelled', 'accepted', 'checked', 'unlabelled', 'excluded'];
      expect(sum(states.map((state) => counts[state]))).toBe(140);
      for (const kind of states) expect(await listed([{ kind }])).toBe(counts[kind]);
      expect(sum(classes.map(({ labelled }) => labelled))).toBe(counts.labelled);

      const groups = await call('items.groups', { run });
      const table = await call('estimates.counts', {});
      const inSidebar = [
        ...classes.map(
          ({ id, answered }) =>
            answered + sum(groups.filter(({ classId }) => classId === id).map((each) => each.unlabelled)),
        ),
        ...groups
          .filter(({ classId, isDeleted }) => classId === null && !isDeleted)
          .map(({ unlabelled }) => unlabelled),
      ];
      const sorted = (values) => values.filter(Boolean).sort();
      expect(sorted(inSidebar)).toEqual(sorted(table.rows.map(({ assigned }) => assigned)));
      for (const c of range(table.rows.length))
        expect(await listed(table.classes[c].filters)).toBe(table.rows[c].assigned);
      const sizes = await call('review.sizes', { run });
      for (const kind of Object.keys(sizes))
        expect([kind, await listed([{ kind }])]).toEqual([kind, sizes[kind]]);
    }
  },
);

test('the terminal and the report give one range, and the matrix’s own precision', async () => {
  const project = await simulatedProject(
    range(300).map((i) => Number(i >= 30)),
    { gap: 1.5 },
  );
  await project.give(project.atRandom(12));
  const printed = cli('fit', project.file, '--family', 'normal').stdout;
  const report = readFileSync(await project.exportAs('report'), 'utf8');
  const { evaluation, estimate } = await project.call('runs.get', { run: 1 });
  const range95 = `between ${Math.floor(100 * estimate.interval[0])}% and ${Math.ceil(100 * estimate.interval[1])}%`;
  // The figures of each class against the rest have ranges of their own.
  for (const text of [printed, report.split('<h2>Each class against the rest')[0]])
    expect(text.match(/between \d+% and \d+%|[\d.]+% to [\d.]+%|\d+–\d+%/g)).toEqual([range95]);
  const [[right], [wrong]] = evaluation.confusion;
  const precision = `${Math.round((100 * right) / (right + wrong))}%`;
  expect(printed).toMatch(new RegExp(`precision +${precision}`));
  expect(report).toContain(`>${precision}</text>`);
  for (const { class: name, assigned, estimate: count, interval } of (
    await project.call('estimates.counts', {})
  ).rows)
    expect(report.replace(/<\/?td[^>]*>/g, ' ')).toMatch(
      new RegExp(`${name} +${assigned} +${count} +${interval.join(' to ')}`),
    );
  await project.give(project.ids);
  expect(cli('counts', project.file).stdout).toMatch(/a +30 +30 +known/);
});

test('a fit that is asked for while a test set is being withheld does not learn from it', async () => {
  const project = await simulatedProject(evenly(100, 2));
  await project.give(project.ids);
  const [withheld, run] = await Promise.all([project.call('labels.withhold', { share: 0.4 }), project.fit()]);
  expect([withheld, run.labelled, run.evaluation?.on]).toEqual([40, 60, 'truth']);
});

test('Label next calls a prediction unsure only if it is, and offers the least sure', async () => {
  const project = await simulatedProject(evenly(140, 3), { gap: 3 });
  await project.give(project.atRandom(15));
  const { run } = await project.fit();
  const { ids, reasons } = await project.call('items.list', { filter: { kind: 'next' }, run });
  const open = (await project.call('items.get', { ids: project.ids, run })).filter(
    ({ label }) => label === null,
  );
  const unsure = open.filter(({ prediction }) => prediction.confidence < 0.8).map(({ id }) => id);
  expect(unsure.length).toBeGreaterThan(0);
  expect(ids.filter((_, i) => reasons[i] === 'The model is unsure').sort()).toEqual(unsure.sort());
});
