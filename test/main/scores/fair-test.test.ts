// Each way in which a stored score went stale or flattered, against classes that the test knows.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { range, sum } from '../../../src/model/numeric/arrays';
import { openProject } from '../../support/backend';
import { cliJson } from '../../support/cli';
import { digitFolder, digitPng, readCsv, readJson, scratchFolder, write } from '../../support/files';
import { codesOf, evenly, simulatedProject } from '../estimates/collection';

const QUICK = { recipe: 'paper', size: { rows: 4, cols: 4 }, families: ['normal'] };
const mistakesIn = ({ evaluation }) => Math.round(evaluation.count * evaluation.misclassificationRate);

async function fitted(labelsAClass = 10) {
  const project = await simulatedProject(evenly(600, 3), { gap: 1.5 });
  await project.give(project.atRandom(labelsAClass));
  const { run } = await project.fit();
  const score = (of = run) => project.call('runs.score', { run: of });
  const tested = async (of = run) => readCsv(await project.exportAs('tested', { run: of }));
  const wrongIds = async (evidence: string) =>
    (await tested())
      .filter((row) => row.evidence === evidence && row.actual !== row.predicted)
      .map(({ path }) => Number(path.split('#')[1]) + 1);
  return { ...project, run, score, tested, wrongIds };
}

test('the matrix, its cells, the report and the rows all follow new checks, with no refit', async () => {
  const project = await fitted();
  await project.spotCheck(30);
  expect((await project.score()).evaluation).toMatchObject({ count: 30, on: 'truth' });
  await project.spotCheck(30);
  const { evaluation, estimate, tested } = await project.score();
  expect([evaluation?.count, estimate?.evidence.checks, tested]).toEqual([60, 60, 90]);

  const rows = await project.tested();
  expect(Object.keys(rows[0])).toEqual(['path', 'actual', 'evidence', 'predicted', 'p_a', 'p_b', 'p_c']);
  const checks = rows.filter(({ evidence }) => evidence === 'check');
  const names = ['a', 'b', 'c'];
  const cell = (actual: string, predicted: string) =>
    checks.filter((row) => row.actual === actual && row.predicted === predicted).length;
  expect(evaluation?.confusion).toEqual(
    names.map((actual) => names.map((predicted) => cell(actual, predicted))),
  );
  const { total } = await project.call('items.list', {
    filter: { kind: 'cell', actual: 1, predicted: 1 },
    run: project.run,
  });
  expect(total).toBe(cell('b', 'b'));
  const right = sum(names.map((name) => cell(name, name)));
  expect(readFileSync(await project.exportAs('report'), 'utf8')).toContain(
    `${right} of 60 spot checks came out right`,
  );
  expect(cliJson('score', project.file)).toMatchObject({
    run: 1,
    task: 'classify',
    origin: 'fitted',
    tested,
    evaluation,
    estimate,
  });
});

test('a label is tested by its fold, and the table of predictions marks it as learned from', async () => {
  const project = await fitted();
  const rows = await project.tested();
  const exported = (await project.rows()).filter((row) => row.in_sample);
  expect(exported.map(({ path }) => path)).toEqual(rows.map(({ path }) => path));
  const rightIn = (some, actual: string) => some.filter((row) => row[actual] === row.predicted).length;
  expect(rightIn(rows, 'actual')).toBe(30 - mistakesIn(await project.score()));
  expect(rightIn(rows, 'actual')).toBeLessThan(rightIn(exported, 'label'));
  for (const row of rows) {
    const shares = [row.p_a, row.p_b, row.p_c].map(Number);
    expect(sum(shares)).toBeCloseTo(1, 4);
    expect(Number(row[`p_${row.predicted}`])).toBe(Math.max(...shares));
  }
});

test.each(['check', 'truth'] as const)(
  'a failed %s that is then labelled stays in the test, also after a refit',
  async (evidence) => {
    const project = await fitted();
    if (evidence === 'check') await project.spotCheck(60);
    else {
      const labelled = new Set((await project.call('items.list', { filter: { kind: 'labelled' } })).ids);
      await project.give(
        project
          .atRandom(40)
          .filter((id) => !labelled.has(id))
          .slice(0, 60),
        'truth',
      );
    }
    const before = await project.score();
    const wrong = await project.wrongIds(evidence);
    expect(wrong.length).toBe(mistakesIn(before));
    expect(wrong.length).toBeGreaterThan(5);
    await project.give(wrong);
    expect(await project.score()).toMatchObject({ evaluation: before.evaluation, estimate: before.estimate });
    for (const _ of range(2)) {
      const again = await project.fit();
      expect(again.evaluation?.count).toBe(60);
      // More labels make a better model, but one that was tested in-sample would seem to make hardly any mistake.
      expect(mistakesIn(again)).toBeGreaterThan(5);
    }
    expect(codesOf(await project.fit({ folds: 0 }))).toContain('learned-from-test');
  },
);

test('a label that came after the run does not test it, and a changed one is scored as it is today', async () => {
  const project = await fitted();
  const before = await project.score();
  const [id] = await project.wrongIds('label');
  const { predicted } = (await project.tested()).find(({ path }) => path.endsWith(`#${id - 1}`));
  await project.give(project.atRandom(30));
  expect((await project.score()).evaluation).toEqual(before.evaluation);
  const { classes } = await project.summary();
  await project.call('labels.set', {
    ids: [id],
    classId: classes.find(({ name }) => name === predicted)?.id ?? null,
  });
  expect(mistakesIn(await project.score())).toBe(mistakesIn(before) - 1);
});

test('exact and enlarged copies of training images are left out of the test, whenever they came', async () => {
  const project = await openProject();
  await project.add(digitFolder({ one: 1, seven: 7 }, 10), 'label');
  const folder = join(scratchFolder(), 'test');
  for (const [name, digit] of [
    ['one', 1],
    ['seven', 7],
  ] as const) {
    for (const nth of range(12)) write(join(folder, name, `new-${nth}.png`), digitPng(digit, 50 + nth));
    for (const nth of range(3)) write(join(folder, name, `copy-${nth}.png`), digitPng(digit, nth));
    write(join(folder, name, 'large.png'), await sharp(digitPng(digit, 5)).resize(84).png().toBuffer());
  }
  const { run } = await project.fit(QUICK, 1);
  await project.add(folder, 'truth');
  for (const scored of [await project.call('runs.score', { run }), await project.fit(QUICK, 1)]) {
    expect([scored.evaluation?.count, scored.estimate?.evidence.truth]).toEqual([24, 24]);
    expect(scored.warnings).toContainEqual({
      code: 'copies-in-test',
      message: expect.stringMatching(/^8 test/),
    });
  }
});

test('a saved model is scored on every answer but those that it learned from, and no label outdates it', async () => {
  const source = await fitted(30);
  const file = await source.exportAs('model');
  const { learnedFrom, ...unlisted } = readJson(file);
  expect(learnedFrom).toHaveLength(90);
  const apply = async (project, model: string, unseen?: boolean) =>
    project.call('runs.score', { run: (await project.call('models.apply', { file: model, unseen })).run });

  const withTruth = await simulatedProject(evenly(600, 3), { gap: 1.5 });
  await withTruth.give(withTruth.ids, 'truth');
  const scored = await apply(withTruth, file);
  expect(scored).toMatchObject({ origin: 'model', tested: 510, estimate: { on: 'truth' }, bic: null });
  expect(scored.evaluation.accuracy).toBeCloseTo(source.trueAccuracy(await source.score()), 10);
  expect(codesOf(scored)).toEqual(['copies-in-test']);
  await withTruth.give([1]);
  expect((await withTruth.call('runs.get', { run: scored.run })).stale).toBe(false);

  const withLabels = await simulatedProject(evenly(600, 3), { gap: 1.5 });
  await withLabels.give(withLabels.ids);
  const older = write(join(withLabels.folder, 'older.json'), JSON.stringify(unlisted));
  const counts = [
    await apply(withLabels, file),
    await apply(withLabels, older),
    await apply(withLabels, older, true),
  ];
  expect(counts.map(({ tested }) => tested)).toEqual([510, 0, 600]);
});

test('corrections of a saved model are no sample of it', async () => {
  const source = await fitted(30);
  const project = await simulatedProject(evenly(600, 3), { gap: 1.5 });
  const { run } = await project.call('models.apply', { file: await source.exportAs('model') });
  const rows = await project.rows();
  await project.give(project.ids.filter((id) => rows[id - 1].predicted !== project.nameOf(id)).slice(0, 20));
  const scored = await project.call('runs.score', { run });
  expect([scored.estimate, scored.tested, codesOf(scored)]).toEqual([null, 0, ['corrections-not-tested']]);
});

test('the back end says when a refit is due, keeps one, and fits every question when asked', async () => {
  const project = await fitted();
  const choices = { settings: { families: ['normal' as const] }, refits: true };
  const isDue = async (refits = true) => (await project.call('fitting.plan', { ...choices, refits })).isDue;
  expect(await isDue()).toBe(false);
  for (const _ of range(2)) {
    await project.give(project.atRandom(3));
    expect([await isDue(), await isDue(false)]).toEqual([true, false]);
    await project.call('fitting.start', { ...choices, occasion: 'refit' });
  }
  expect((await project.summary()).runs.map(({ run }) => run)).toEqual([3, 1]);

  await project.call('questions.add', { name: 'other', isTag: false });
  const { run, warnings } = await project.call('fitting.start', {
    ...choices,
    occasion: 'asked',
    everyQuestion: true,
  });
  expect([run, codesOf({ warnings })]).toEqual([undefined, ['not-fitted']]);
  await project.call('questions.choose', { name: 'class' });
  expect((await project.summary()).runs[0].run).toBe(4);
});
