import { rmSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { describe, expect, test } from 'vitest';
import type { Progress } from '../../../../src/api/events';
import type { MatrixChoices } from '../../../../src/api/matrix-tables';
import { exactValues } from '../../../../src/main/formats/working-copy';
import { importMatrices } from '../../../../src/main/import/tables/matrix-table';
import { idsAtPaths } from '../../../../src/main/store/items/removal';
import { storedMatrices } from '../../../../src/main/store/sources/units';
import { openProject } from '../../../support/backend';
import { cli, cliJson } from '../../../support/cli';
import { readCsv, readJson, root, scratchFolder, write } from '../../../support/files';

const WIDE = `patient,group,age,week,weight,pulse
A,ill,40,10,3,30
A,ill,40,2,1,10
B,well,50,2,5,NA
B,well,50,10,7,70
C,,60,10,9,90
`;
const LONG = `patient,group,age,test,week,result
A,ill,40,weight,10,3
A,ill,40,pulse,10,30
A,ill,40,weight,2,1
A,ill,40,pulse,2,10
B,well,50,weight,2,5
B,well,50,pulse,2,
B,well,50,weight,10,7
B,well,50,pulse,10,70
C,,60,weight,10,9
C,,60,pulse,10,90
`;
const HEADINGS = `patient,group,age,weight_10,weight_2,pulse_10,pulse_2
A,ill,40,3,1,30,10
B,well,50,7,5,70,.
C,,60,9,,90,
`;
const VALUES = { A: [1, 10, 3, 30], B: [5, NaN, 7, 70], C: [NaN, NaN, 9, 90] };

async function study() {
  const project = await openProject();
  const place = (text: string, name = 'visits.csv') => write(join(project.folder, name), text);
  const ids = () =>
    Object.fromEntries(storedMatrices(project.session.project).map(({ name, item }) => [name, item]));
  return {
    ...project,
    place,
    ids,
    bring: (text: string, choices: MatrixChoices = {}, name?: string) =>
      project.call('matrices.import', { file: place(text, name), ...choices }),
    values: () =>
      Object.fromEntries(
        storedMatrices(project.session.project).map((each) => [each.name, [...exactValues(each)]]),
      ),
    label: (unit: string, name: string) =>
      project.call('labels.table', {
        file: place(`patient,label\n${unit},${name}\n`, 'labels.csv'),
        as: 'label',
        apply: true,
      }),
  };
}

describe('reading', () => {
  test.each([
    ['wide', WIDE],
    ['long', LONG],
    ['headings', HEADINGS],
    ['headings', HEADINGS.replaceAll(/(weight|pulse)_(\d+)/g, '$1.$2')],
    ['headings', HEADINGS.replaceAll(/(weight|pulse)_(\d+)/g, '$2_$1')],
    ['wide', `Visits\n\n${WIDE.replaceAll(',', ';').replaceAll(';70', ';70,0')}Total;;;;25;200\n`],
    // R's write.table and write.csv.
    ['wide', WIDE.replace(/^[ABC]/gm, (unit, at) => `${at},${unit}`)],
    ['wide', `"",${WIDE.replace(/^[ABC]/gm, (unit, at) => `${at},${unit}`)}`],
  ])('a %s table gives the same matrices, names, classes and fields (%#)', async (shape, text) => {
    const { bring, values, labels } = await study();
    const { table } = await bring(text);
    expect(table).toMatchObject({ layout: { shape, unit: 'patient' }, fields: ['age'], gaps: 3 });
    expect(table.sides).toEqual({
      rows: ['2', '10'],
      columns: ['weight', 'pulse'],
      time: { side: 'rows', places: [2, 10] },
    });
    expect(values()).toEqual(VALUES);
    expect(await labels()).toEqual({ 'visits.csv#A': 'ill', 'visits.csv#B': 'well' });
  });

  test('a time in a heading may have decimals, as R’s reshape writes it', async () => {
    const { table } = await (await study()).bring('Subject,conc.1,conc.0.25,conc.1.5\na,1,2,3\nb,4,5,6\n');
    expect(table).toMatchObject({ sides: { rows: ['0.25', '1', '1.5'], columns: ['conc'] }, fields: [] });
  });

  test('a spreadsheet’s count of days is a date under a heading that says so', async () => {
    const { table } = await (await study()).bring('id,date,x\na,45342,1\na,45306,2\nb,45342,3\nb,45306,4\n');
    expect(table.sides.rows).toEqual(['2024-01-15', '2024-02-20']);
  });

  test('dates are in their order, and other names as they first appear', async () => {
    const rowsOf = async (first: string, second: string, choices = {}) =>
      (
        await (
          await study()
        ).bring(WIDE.replaceAll(/,10,(?=\d+,\d)/g, `,${first},`).replaceAll(',2,', `,${second},`), choices)
      ).table.sides;
    expect(await rowsOf('01/02/2024', '31/01/2024')).toMatchObject({
      rows: ['2024-01-31', '2024-02-01'],
      time: { places: [19753, 19754] },
    });
    expect((await rowsOf('pre', 'post')).rows).toEqual(['pre', 'post']);
    await expect(rowsOf('01/02/2024', '02/01/2024')).rejects.toThrow(/two meanings.*day-order=day-first/);
    expect(
      (await rowsOf('01/02/2024', '03/01/2024', { assume: { 'day-order': 'month-first' } })).rows,
    ).toEqual(['2024-01-02', '2024-03-01']);
  });

  test.each([
    [`${WIDE}A,ill,40,2.0,4,\n`, /A has two values for "weight" at "2": 1 in line 3 and 4 in line 7/],
    [`${LONG}B,well,50,pulse,10,71\n`, /70 in line 9 and 71 in line 12/],
    [WIDE.replace('7,70', '7,<5'), /line 5 has "<5" under "pulse", which is not a number/],
    [WIDE.replace('A,ill', 'A,"i\nll"').replace('7,70', 'Inf,70'), /line 6 has "Inf" under "weight"/],
    [WIDE.replace('7,70', '7,5,70'), /line 5 has more cells than there are headings/],
    [WIDE.replace('7,70', '"7,125",70'), /the comma in "7,125" has two meanings/],
    [WIDE.replace('50,10', '50,NA'), /line 5 has no value for "week"/],
    [WIDE.replace('age', 'pulse'), /two columns are headed "pulse"/],
  ])('a bad table is refused by its line, and nothing is kept (%#)', async (text, message) => {
    const { bring, values } = await study();
    const layout = text.includes('result')
      ? undefined
      : ({ shape: 'wide', unit: 'patient', row: 'week' } as const);
    await expect(bring(text, { layout })).rejects.toThrow(message);
    expect(values()).toEqual({});
  });

  test('a class must be one value for each unit, and a unit must have a value', async () => {
    const { bring } = await study();
    const mixed = WIDE.replace('B,well', 'B,ill');
    await expect(bring(mixed, { classColumn: 'group' })).rejects.toThrow(
      /"ill" in line 4 and "well" in line 5/,
    );
    const { warnings, skipped } = await bring(`${mixed}D,ill,1,2,NA,\n`);
    expect(warnings.map(({ code }) => code)).toEqual(['unused-column']);
    expect(skipped).toEqual([{ path: 'visits.csv#D', reason: 'it has no values: every cell is missing' }]);
  });
});

describe('importing a table again', () => {
  test('labels stay with their units through new lines, times and values, and one undo takes it back', async () => {
    const { bring, label, labels, values, call, ids } = await study();
    await bring(WIDE);
    await label('C', 'by hand');
    await label('A', 'by hand');
    const before = { ids: ids(), labels: await labels() };
    const report = await bring(`patient,group,week,pulse,weight
D,well,2,20,2
C,ill,10,90,9
C,ill,6,80,8
B,ill,10,70,7.5
B,ill,2,NA,5
`);
    expect(report).toMatchObject({ imported: 1, updated: 2, missing: 1 });
    expect(report.warnings.map(({ code }) => code)).toEqual(['new-names', 'labels-kept']);
    expect(ids()).toMatchObject(before.ids);
    expect(values()).toMatchObject({ A: [1, 10, NaN, NaN, 3, 30], C: [NaN, NaN, 8, 80, 9, 90] });
    expect(await labels()).toEqual({ ...before.labels, 'visits.csv#B': 'ill', 'visits.csv#D': 'well' });
    await call('history.undo', {});
    expect(values()).toEqual(VALUES);
    expect(await labels()).toEqual(before.labels);
    expect((await call('matrices.sides', {}))?.rows).toEqual(['2', '10']);
  });

  test('labels follow units that have been given one another’s names', async () => {
    const { bring, label, labels } = await study();
    await bring(WIDE, { classColumn: '' });
    await label('A', 'first');
    await label('B', 'second');
    const renumbered = WIDE.replace(/^A.*\n/gm, '')
      .replace(/^B/gm, 'A')
      .replace(/^C/gm, 'B');
    expect(await bring(renumbered)).toMatchObject({ moved: 2, missing: 1, imported: 0 });
    expect(await labels()).toEqual({ 'visits.csv#A (missing)': 'first', 'visits.csv#A': 'second' });
    expect(await bring(WIDE)).toMatchObject({ moved: 2, missing: 0, imported: 0 });
    expect(await labels()).toEqual({ 'visits.csv#A': 'first', 'visits.csv#B': 'second' });
  });

  test('a labelled unit with other values is asked about, and another study is kept apart', async () => {
    const { bring, labels } = await study();
    await bring(WIDE);
    const other = WIDE.replace(/(\d+),(\d+|NA)$/gm, '1$1,2$1');
    await expect(bring(other)).rejects.toThrow(/labels could go to the wrong units/);
    expect(await bring(other, {}, 'second.csv')).toMatchObject({ imported: 3, missing: 0 });
    expect(await bring(LONG, {}, 'visits (1).csv')).toMatchObject({ imported: 0, unchanged: 3 });
    expect(Object.keys(await labels())).toHaveLength(4);
  });

  test('recovery reads the values again from the table', async () => {
    const { bring, session, file, folder, call, values, labels } = await study();
    await bring(WIDE);
    await call('project.close', {});
    const db = new Database(file);
    db.exec("UPDATE copies SET data = x''");
    db.close();
    const { out, lost } = await call('project.recover', { file, out: join(folder, 'recovered.skewmix') });
    await call('project.open', { file: out, remember: false });
    expect(lost).toBe(0);
    expect(values()).toEqual(VALUES);
    expect(idsAtPaths(session.project, ['visits.csv'])).toHaveLength(3);
    expect(await labels()).toEqual({ 'visits.csv#A': 'ill', 'visits.csv#B': 'well' });
  });

  test('a table that has moved can be relinked', async () => {
    const { bring, place, folder, call, summary } = await study();
    await bring(WIDE);
    rmSync(join(folder, 'visits.csv'));
    const [{ id }] = (await summary()).missingRoots;
    await call('project.relink', { root: id, location: place(WIDE, 'elsewhere.csv') });
    expect((await summary()).missingRoots).toEqual([]);
  });
});

test('a saved model reads a table of another shape and order by its names', async () => {
  const folder = scratchFolder();
  const at = (name: string) => join(folder, name);
  const example = join(root, 'resources', 'examples', 'visits.csv');
  const imported = cliJson('import', at('a.skewmix'), example, '--wide', 'patient,week');
  expect(imported).toMatchObject({ imported: 240, table: { classColumn: 'group', fields: ['site'] } });
  cliJson('fit', at('a.skewmix'), '--family', 'normal', '--folds', '0');
  cliJson('export', at('a.skewmix'), '--format', 'model', '--out', at('model.json'));
  expect(readJson(at('model.json')).levels.sides.columns).toEqual(['weight', 'pulse', 'crp']);

  const lines = readCsv(example)
    .reverse()
    .flatMap((row) => ['crp', 'weight', 'pulse'].map((name) => [name, row.patient, row.week, row[name]]));
  const long = write(
    at('long.csv'),
    [['test', 'patient', 'week', 'value'], ...lines, ['crp', 'P001', '99', '1']].join('\n'),
  );
  const predicted = (file: string) =>
    Object.fromEntries(
      readCsv(file).map(({ path, predicted, confidence }) => [path.split('#')[1], [predicted, confidence]]),
    );
  cliJson('predict', at('model.json'), example, '--out', at('wide.out.csv'));
  const { warnings } = cliJson('predict', at('model.json'), long, '--out', at('long.out.csv'));
  expect(warnings).toContainEqual({ code: 'unknown-names', message: expect.stringContaining('"99"') });
  const expected = predicted(at('wide.out.csv'));
  expect(predicted(at('long.out.csv'))).toEqual(expected);
  const groups = new Map(readCsv(example).map(({ patient, group }) => [patient, group]));
  expect([...groups].filter(([unit, group]) => expected[unit][0] === group).length).toBeGreaterThan(200);

  cliJson('import', at('b.skewmix'), long, '--long', 'patient,week,test,value');
  cliJson('apply', at('b.skewmix'), at('model.json'));
  cliJson('export', at('b.skewmix'), '--format', 'csv', '--out', at('b.csv'));
  expect(predicted(at('b.csv'))).toEqual(expected);
  const other = write(at('other.csv'), 'patient,week,height\nA,0,1\nA,2,2\nB,0,3\nB,2,5\n');
  expect(cli('predict', at('model.json'), other, '--out', at('x.csv')).stderr).toMatch(
    /none of the model's columns/,
  );
});

test('a large table reports its progress, and one that is cancelled leaves nothing', async () => {
  const { session, call, place, summary } = await study();
  const lines = Array.from({ length: 9000 }, (_, line) => `P${line >> 1},${line % 2},${line},${line + 1}`);
  const file = place(['patient,week,weight,pulse', ...lines].join('\n'));
  const stop = new AbortController();
  const saved: number[] = [];
  function report({ done, total }: Progress): void {
    if (total > 0 && saved.push(done) === 2) stop.abort();
  }
  await expect(
    session.perform(null, (job) =>
      importMatrices(session.project, { ...job, signal: stop.signal, report }, file, {}),
    ),
  ).rejects.toThrow('Cancelled');
  expect(saved).toEqual([0, 2000]);
  expect((await summary()).counts.items).toBe(0);
  expect((await call('matrices.import', { file })).imported).toBe(4500);
  await call('history.undo', {});
  expect((await summary()).counts.items).toBe(0);
});
