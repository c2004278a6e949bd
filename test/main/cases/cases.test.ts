import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { type AnswerTotals, totalsOf } from '../../../src/api/accounts';
import { callerOf } from '../../../src/main/handlers/dispatch';
import { callingByCase } from '../../../src/main/hosts/cli/cases-command';
import { sum } from '../../../src/model/numeric/arrays';
import { openProject } from '../../support/backend';
import { cameraTrap, TRAP_PATTERN, VISITS } from '../../support/cases';
import { cli, cliJson } from '../../support/cli';
import { digitPng, readCsv, scratchFolder, write } from '../../support/files';
import { trayFolder } from '../../support/trays';

const QUICK = { recipe: 'plain', size: { rows: 5, cols: 5 }, families: ['normal'] } as const;

async function trapProject(count: number, background: string | null = 'empty', file?: string) {
  const trap = cameraTrap(count);
  const project = await openProject(file);
  const { call, add } = project;
  await add(await trap.write());
  await call('fields.add', { source: { kind: 'pattern', pattern: TRAP_PATTERN } });
  await call('classes.name', { names: ['empty', 'heron', 'otter'] });
  const offer = await call('cases.offer', {});
  const report = await call('cases.set', { rule: VISITS, background });
  const byCase = callingByCase(call);
  const classIds = Object.fromEntries((await project.summary()).classes.map(({ id, name }) => [name, id]));
  const idOf = async (search: string) => (await call('items.list', { search })).ids[0];
  async function answer(
    visits: typeof trap.visits,
    as: 'label' | 'check' | 'truth' = 'label',
    species?: string,
  ) {
    for (const visit of visits)
      await byCase('labels.set', {
        ids: [await idOf(visit.frames[1].path)],
        classId: classIds[species ?? visit.species],
        as,
      });
  }
  async function caseRows() {
    return Object.fromEntries(readCsv(await project.exportAs('cases')).map((row) => [row.case, row]));
  }
  return { ...project, ...trap, offer, report, byCase, classIds, idOf, answer, caseRows };
}

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe('making cases', () => {
  test('frames close in time at one camera are a visit, and the rule can be undone', async () => {
    const { call, report, visits, caseRows, summary } = await trapProject(12);
    expect(report).toMatchObject({ cases: 12, items: 48, largest: 4, background: 'empty', warnings: [] });
    const rows = await caseRows();
    expect(Object.keys(rows).sort()).toEqual(visits.map(({ name }) => name).sort());
    expect(rows['north 2025-03-01 02:00:00']).toMatchObject({
      items: '4',
      end: '2025-03-01 02:00:30',
      camera: 'north',
      taken: '(several)',
    });

    const tried = (rule) => call('cases.set', { rule, apply: false });
    expect((await tried({ ...VISITS, seconds: 10 })).cases).toBe(12);
    expect((await tried({ ...VISITS, seconds: 9 })).cases).toBe(48);
    expect((await tried({ ...VISITS, seconds: 3600 })).cases).toBe(2);
    const oneCamera = await tried({ ...VISITS, within: undefined });
    expect([oneCamera.cases, codesOf(oneCamera)]).toEqual([6, ['one-camera']]);
    expect((await summary()).cases?.count).toBe(12);
    await call('history.undo', {});
    expect((await summary()).cases).toBeNull();
  });

  test('a field of patients is offered, and an item with no value is a case of its own', async () => {
    const { call, add, folder } = await openProject();
    const trap = cameraTrap(6);
    await add(await trap.write());
    expect(await call('cases.offer', {})).toBeNull();
    await expect(call('cases.set', { rule: { kind: 'events', seconds: 60 } })).rejects.toThrow(
      /these files do not say/,
    );
    const lines = trap.visits
      .slice(1)
      .flatMap(({ frames }, nth) => frames.map(({ path }) => `${path},P0${nth}`));
    const file = write(join(folder, 'fields.csv'), ['path,Patient ID', ...lines].join('\n'));
    await call('fields.add', { source: { kind: 'table', file } });
    const offer = await call('cases.offer', {});
    expect(offer).toEqual({ rule: { kind: 'field', field: 'Patient ID' }, background: null, cases: 9 });
    expect(codesOf(await call('cases.set', { rule: offer?.rule }))).toEqual(['items-without-case']);
    await call('cases.set', { rule: null });
    expect(await call('cases.offer', {})).toBeNull();
  });

  test('the objects of each picture can be a case', async () => {
    const { call, add } = await openProject();
    await add(await trayFolder(3));
    await call('regions.cut', { source: { kind: 'objects' } });
    const { cases, items } = await call('cases.set', { rule: { kind: 'field', field: 'image' } });
    const { project } = await callingByCase(call)('app.state', {});
    expect([cases, project?.counts.items, items > 6]).toEqual([3, 3, true]);
  });
});

describe('answering cases', () => {
  test('“heron” labels no frame, “empty” labels them all, and under the mean both do', async () => {
    const { visits, answer, labels, caseRows, call } = await trapProject(3);
    await answer(visits.slice(0, 2));
    expect(Object.values(await labels())).toEqual(Array(4).fill('empty'));
    const rows = await caseRows();
    expect(visits.map(({ name }) => rows[name].label)).toEqual(['empty', 'heron', '']);
    await call('cases.set', { background: null });
    expect(Object.values(await labels()).sort()).toEqual([
      ...Array(4).fill('empty'),
      ...Array(4).fill('heron'),
    ]);
    await call('history.undo', {});
    expect(Object.values(await labels())).toHaveLength(4);
  });

  test('an answer for a visit counts once in a step’s account', async () => {
    const { session, visits, idOf, classIds } = await trapProject(3);
    const totals: AnswerTotals[] = [];
    const call = callingByCase(callerOf(session, (account) => totals.push(totalsOf(account))));
    const ids = [await idOf(visits[0].frames[0].path), await idOf(visits[1].frames[0].path)];
    await call('labels.set', { ids, classId: classIds.heron });
    await call('labels.set', { ids: [ids[0]], classId: classIds.otter });
    await call('history.undo', {});
    await call('history.undo', {});
    expect(totals).toEqual([
      { added: 2, replaced: 0, removed: 0 },
      { added: 0, replaced: 1, removed: 0 },
      { added: 0, replaced: 1, removed: 0 },
      { added: 0, replaced: 0, removed: 2 },
    ]);
  });

  test('“none” is offered as the background of visits, and not of patients, whose lowest grade it is', async () => {
    const { call, add } = await openProject();
    await add(await cameraTrap(3).write());
    await call('fields.add', { source: { kind: 'pattern', pattern: TRAP_PATTERN } });
    await call('classes.name', { names: ['none', 'mild'] });
    await call('cases.set', { rule: { kind: 'field', field: 'camera' } });
    expect(await call('cases.offer', {})).toBeNull();
    await call('cases.set', { rule: VISITS });
    expect((await call('cases.offer', {}))?.background).toBe('none');
  });

  test('what a person said of single frames stays, and answers the visit only where it must', async () => {
    const { visits, answer, labels, caseRows, call, idOf, classIds } = await trapProject(3);
    const [, visit] = visits;
    const labelFrame = async (frame: number, name: string) =>
      call('labels.set', { ids: [await idOf(visit.frames[frame].path)], classId: classIds[name] });
    await labelFrame(0, 'empty');
    expect((await caseRows())[visit.name].label).toBe('');
    await answer([visit]);
    expect(await labels()).toEqual({ [visit.frames[0].path]: 'empty' });
    await answer([visit], 'label', 'empty');
    await labelFrame(1, 'otter');
    expect((await caseRows())[visit.name].label).toBe('otter');
  });

  test('an answer does not spread to the parts of its visit, and comes back with the visit', async () => {
    const { visits, answer, caseRows, call, labels } = await trapProject(3);
    await answer([visits[1]]);
    const split = await call('cases.set', { rule: { ...VISITS, seconds: 5 } });
    expect(codesOf(split)).toContain('answers-of-other-cases');
    expect(Object.values(await caseRows()).filter(({ label }) => label)).toEqual([]);
    expect(codesOf(await call('cases.set', { rule: null }))).toEqual(['answers-of-other-cases']);
    expect(await labels()).toEqual({});
    await call('cases.set', { rule: VISITS });
    expect((await caseRows())[visits[1].name].label).toBe('heron');
  });

  test('a table of visits and a colleague’s answers stay answers for visits', async () => {
    const ours = await trapProject(3);
    const file = join(scratchFolder(), 'ann.skewmix');
    copyFileSync(ours.file, file);
    const theirs = await openProject(file);
    const table = write(
      join(ours.folder, '..', 'visits.csv'),
      `case,species\n${ours.visits[1].name},heron\n`,
    );
    await theirs.call('labels.table', { file: table, as: 'label', apply: true });
    expect((await ours.call('project.merge', { file, apply: true, author: 'Ann' })).added).toBe(1);
    expect([await ours.labels(), (await ours.caseRows())[ours.visits[1].name].label]).toEqual([{}, 'heron']);

    await ours.call('labels.table', {
      file: write(table, `case,species\n${ours.visits[1].name},otter\n`),
      as: 'label',
      apply: true,
    });
    expect(await ours.byCase('agreement.get', {})).toMatchObject({ items: 1, unsettled: 1, unit: 'visit' });
    expect(await ours.byCase('agreement.disputed', {})).toMatchObject([{ count: 1 }]);
    expect(await ours.call('agreement.get', {})).toMatchObject({ items: 4, unsettled: 4, unit: 'image' });

    await ours.answer([ours.visits[1]], 'label', 'otter');
    expect([await ours.labels(), (await ours.caseRows())[ours.visits[1].name].label]).toEqual([{}, 'otter']);
  });

  test('the table of cases can be read back, and its predictions do not become labels', async () => {
    const { visits, answer, fit, exportAs, call, caseRows, folder } = await trapProject(12);
    await answer(visits.slice(0, 9));
    await fit(QUICK);
    const file = join(folder, '..', 'cases.csv');
    copyFileSync(await exportAs('cases'), file);
    const fresh = await trapProject(12);
    await fresh.call('labels.table', { file, as: 'label', apply: true });
    const labelsOf = (rows: object) => Object.values(rows).map(({ label }) => label);
    expect(labelsOf(await fresh.caseRows())).toEqual(labelsOf(await caseRows()));
    expect(Object.values(await fresh.labels())).toEqual(Array(12).fill('empty'));
    expect((await call('cases.set', {})).cases).toBe(12);
  });

  test('a frame that arrives later joins its visit, which is then no longer known to be empty', async () => {
    const { visits, answer, add, folder, caseRows } = await trapProject(3);
    await answer(visits.slice(0, 2));
    for (const camera of ['north', 'south'])
      write(
        join(folder, camera, '2025-03-01_00-05-00.png'),
        digitPng(7, camera.length + Number(camera === 'north')),
      );
    await add(folder);
    const rows = await caseRows();
    expect(visits.map(({ name }) => [rows[name].items, rows[name].label])).toEqual([
      ['5', ''],
      ['5', 'heron'],
      ['4', ''],
    ]);
  });

  test('a tag is on a visit, and on none of its frames', async () => {
    const { call, byCase, visits, idOf, summary, labels } = await trapProject(3);
    await call('questions.add', { name: 'rain', isTag: true });
    await byCase('tags.toggle', {
      tag: (await summary()).question.id,
      ids: [await idOf(visits[0].frames[0].path)],
    });
    expect(await byCase('tags.counts', {})).toMatchObject([{ labelled: 1 }]);
    expect(await labels()).toEqual({});
  });
});

describe('judging cases', () => {
  test('a fit from answers for visits finds the frames, and is tested and counted by visit', async () => {
    const { visits, answer, fit, byCase, call, rows, caseRows, exportAs, folder } = await trapProject(60);
    await answer(visits.slice(0, 30));
    const byItem = await fit();
    const { run } = byItem;
    // No frame is known to be an animal, so nothing says how many of those are found.
    expect(byItem.estimate).toBeNull();
    const shown = new Map(visits.flatMap(({ frames }) => frames.map(({ path, shown }) => [path, shown])));
    const all = await rows();
    const learned = all.filter((row) => row.in_sample && !row.label);
    expect(learned).toHaveLength(20);
    expect(learned.filter(({ path }) => shown.get(path) !== 'empty').length).toBeGreaterThanOrEqual(19);
    expect(all.filter((row) => row.predicted === shown.get(row.path)).length).toBeGreaterThan(0.95 * 240);

    const scored = await byCase('runs.score', { run });
    expect(scored).toMatchObject({
      unit: 'visit',
      tested: 30,
      evaluation: { count: 30, on: 'cross-validation' },
    });
    expect(scored.evaluation?.accuracy).toBeGreaterThan(0.85);
    expect(
      readCsv(await exportAs('tested', { byCase: true }))
        .map(({ path }) => path)
        .sort(),
    ).toEqual(
      visits
        .slice(0, 30)
        .map(({ name }) => name)
        .sort(),
    );
    expect(readFileSync(await exportAs('report', { byCase: true }), 'utf8')).toContain('60 visits');
    expect((await byCase('scores.slices', { run, by: 'camera' })).slices.map(({ tested }) => tested)).toEqual(
      [15, 15],
    );
    expect(await byCase('scores.versusRest', { run, group: 1 })).toMatchObject({
      positives: 10,
      negatives: 20,
    });

    const next = await byCase('review.suggest', { count: 40 });
    expect(new Set(next.items.map((item) => item.case))).toEqual(
      new Set(visits.slice(30).map(({ name }) => name)),
    );
    const drawn = (await byCase('review.suggest', { count: 12, spotCheck: true })).items.map(
      (item) => item.case,
    );
    await answer(
      visits.filter(({ name }) => drawn.includes(name)),
      'check',
    );
    expect((await byCase('runs.score', { run })).estimate).toMatchObject({
      on: 'spot-check',
      evidence: { checks: 12 },
    });
    // Twelve visits are not forty-eight draws of single frames.
    expect((await call('runs.score', { run })).checks).toBe(0);

    const counts = await byCase('estimates.counts', { run, by: 'taken:hour' });
    expect([counts.unit, counts.items, sum(counts.rows.map(({ assigned }) => assigned))]).toEqual([
      'visit',
      60,
      60,
    ]);
    const exported = await caseRows();
    expect(visits.filter(({ name, species }) => exported[name].class === species).length).toBeGreaterThan(55);

    const model = await exportAs('model');
    const later = cameraTrap(12, 130, 'april');
    const out = join(folder, '..', 'april.csv');
    await call('export.predictions', { model, sources: [await later.write()], out, cases: true });
    const predicted = Object.fromEntries(readCsv(out).map((row) => [row.case, row]));
    expect(
      later.visits.filter(({ name, species }) => predicted[name].class === species).length,
    ).toBeGreaterThan(9);

    const other = await openProject();
    await other.add(later.folder);
    await other.call('fields.add', { source: { kind: 'pattern', pattern: TRAP_PATTERN } });
    expect(codesOf(await other.call('models.apply', { file: model }))).toContain('cases-adopted');
    for (const row of readCsv(await other.exportAs('cases')))
      expect(Number(row.confidence)).toBeCloseTo(Number(predicted[row.case].confidence), 4);
  });

  test('a run whose folds split a case is not tested on it', async () => {
    const { visits, answer, fit, byCase, call } = await trapProject(18, null);
    await answer(visits);
    await call('cases.set', { rule: null });
    const { run } = await fit(QUICK);
    await call('cases.set', { rule: VISITS });
    const stale = await byCase('runs.score', { run });
    expect([stale.tested < 3, codesOf(stale)]).toEqual([true, expect.arrayContaining(['cases-split'])]);
    const fresh = await byCase('runs.score', { run: (await fit(QUICK)).run });
    expect([fresh.tested, codesOf(fresh).includes('cases-split')]).toEqual([18, false]);
  });

  test('another model’s predictions are pooled by the mean, on the command line', async () => {
    const trap = cameraTrap(6);
    const folder = scratchFolder();
    const [project, table, truth, out] = ['p.skewmix', 'p.csv', 'truth.csv', 'cases.csv'].map((name) =>
      join(folder, name),
    );
    const lines = trap.visits.flatMap(({ frames }, nth) =>
      frames.map(({ path }, frame) => ({ path, nth, ill: frame === 0 ? 0.9 : nth / 10 })),
    );
    write(
      table,
      ['path,p_ill,p_well', ...lines.map(({ path, ill }) => `${path},${ill},${1 - ill}`)].join('\n'),
    );
    write(truth, ['path,patient', ...lines.map(({ path, nth }) => `${path},P${nth}`)].join('\n'));
    cliJson('import', project, await trap.write());
    cliJson('fields', project, truth);
    cliJson('apply', project, table);
    expect(cli('score', project, '--cases').stderr).toMatch(/has no cases/);
    expect(cliJson('cases', project, '--by', 'patient').cases).toBe(6);
    write(truth, 'patient,grade\nP0,well\nP1,well\nP2,well\nP3,ill\nP4,ill\nP5,ill\n');
    cliJson('label', project, truth, '--as', 'truth');
    expect(cliJson('score', project, '--cases').evaluation).toMatchObject({ count: 6, accuracy: 5 / 6 });
    cliJson('export', project, '--format', 'cases', '--out', out);
    const rows = readCsv(out);
    expect(Object.keys(rows[0]).slice(0, 8).join()).toBe(
      'case,items,label,predicted,confidence,class,p_ill,p_well',
    );
    for (const row of rows) expect(Number(row.p_ill)).toBeCloseTo((0.9 + 0.3 * Number(row.case[1])) / 4, 6);
  });
});
