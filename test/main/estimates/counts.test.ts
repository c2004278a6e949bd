import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { readArrays } from '../../../src/main/store/runs/runs';
import { range, sum } from '../../../src/model/numeric/arrays';
import { openProject } from '../../support/backend';
import { cli, cliJson } from '../../support/cli';
import { digitPng, readCsv, write } from '../../support/files';
import { codesOf, evenly, holds, simulatedProject } from './collection';

test('a class at 2% has its count and precision within their ranges, which spot checks narrow', async () => {
  const project = await simulatedProject(
    range(1500).map((i) => (i < 30 ? 0 : 1 + (i % 2))),
    { gap: 1.8 },
  );
  await project.give(project.atRandom(10));
  const { run } = await project.fit();
  const [before] = (await project.call('estimates.counts', {})).rows;
  expect(before).toMatchObject({ group: null, class: 'a' });
  expect(holds(before.interval, 30)).toBe(true);
  await project.spotCheck(100);
  const { rows, checks } = await project.call('estimates.counts', {});
  expect([
    checks,
    sum(rows.map(({ assigned }) => assigned)),
    sum(rows.map(({ estimate }) => estimate)),
  ]).toEqual([100, 1500, 1500]);
  expect(holds(rows[0].interval, 30)).toBe(true);
  expect(rows[0].interval[1] - rows[0].interval[0]).toBeLessThan(
    (before.interval[1] - before.interval[0]) / 2,
  );
  const { predicted, labelled } = readArrays(project.session.project, run);
  const calledRare = range(1500).filter((i) => predicted[i] === 0 && !labelled[i]);
  const { estimate } = await project.call('estimates.get', { run });
  expect(
    holds(
      estimate?.classes[0].precisionInterval ?? [],
      calledRare.filter((i) => i < 30).length / calledRare.length,
    ),
  ).toBe(true);
});

test('counts by a field leave out excluded items, and go to a CSV that a spreadsheet will not run', async () => {
  const project = await simulatedProject(evenly(600, 2));
  await project.give(project.atRandom(20));
  await project.fit();
  const siteOf = (id: number) => (id > 590 ? '' : id <= 250 || id > 550 ? '=north' : 'south');
  await project.addField('site', siteOf);
  await project.call('labels.exclude', { ids: [1, 2], excluded: true });
  const out = join(project.folder, 'counts.csv');
  const { rows } = cliJson('counts', project.file, '--by', 'site', '--out', out);
  expect(rows.map(({ group }: { group: string }) => group)).toEqual([
    '=north',
    '=north',
    'south',
    'south',
    '',
    '',
  ]);
  for (const { group, class: name, interval } of rows) {
    const truth = project.ids.filter(
      (id) => id > 2 && siteOf(id) === group && project.nameOf(id) === name,
    ).length;
    expect(holds(interval, truth)).toBe(true);
  }
  const [{ assigned, estimate, interval }] = rows;
  expect(Object.values(readCsv(out)[0])).toEqual(
    ["'=north", 'a', assigned, estimate, ...interval].map(String),
  );
  expect(cli('counts', project.file, '--by', 'ward').stderr).toContain(
    'no field "ward". Its fields are "site".',
  );
});

test('without a run, only what people said is counted', async () => {
  const project = await simulatedProject(evenly(20, 2));
  await expect(project.call('estimates.counts', {})).rejects.toThrow('no classes to count');
  await project.give([1, 2, 20]);
  const counts = await project.call('estimates.counts', {});
  expect(codesOf(counts)).toEqual(['unpredicted']);
  expect(counts.rows[0]).toEqual({
    group: null,
    groups: {},
    class: 'a',
    assigned: 2,
    estimate: 2,
    interval: [2, 19],
  });
  await project.give(project.ids);
  expect((await project.call('estimates.counts', {})).rows[1]).toMatchObject({
    assigned: 10,
    estimate: 10,
    interval: [10, 10],
  });
});

test('counts by a field and a period add up to the whole, are drawn, and lead to their images', async () => {
  const project = await simulatedProject(evenly(240, 2));
  await project.give(project.atRandom(20));
  const { run } = await project.fit();
  await project.addField('site', (id) => (id % 2 ? '<b>&ridge' : 'creek'));
  await project.addField('date', (id) =>
    id > 236 ? 'unknown' : `2025-0${[3, 4, 6][id % 3]}-1${id % 7} 0${id % 5}:30`,
  );
  const [csv, svg] = ['counts.csv', 'counts.svg'].map((name) => join(project.folder, name));
  const counts = cliJson('counts', project.file, '--by', 'site,date:month', '--out', csv);
  expect([counts.rows.length, codesOf(counts)]).toEqual([16, ['undated']]);
  expect(counts.rows[0].groups).toEqual({ site: '<b>&ridge', 'date:month': '2025-03' });
  expect(readCsv(csv)[0]).toMatchObject({ site: '<b>&ridge', 'date:month': '2025-03', class: 'a' });
  const whole = await project.call('estimates.counts', {});
  for (const { class: name, assigned, estimate } of whole.rows) {
    const own = counts.rows.filter((row) => row.class === name);
    expect([sum(own.map((row) => row.assigned)), sum(own.map((row) => row.estimate))]).toEqual([
      assigned,
      estimate,
    ]);
  }
  const filters = [
    ...whole.classes[0].filters,
    { kind: 'field', name: 'site', value: '<b>&ridge' },
    { kind: 'period', name: 'date', period: 'month', value: '2025-03' },
  ];
  expect((await project.call('items.list', { filters, run })).total).toBe(counts.rows[0].assigned);

  for (const by of ['site,date:month', 'date:hour', 'date:day,date:year', 'site']) {
    cliJson('counts', project.file, '--by', by, '--out', svg, '--shares');
    expect(readFileSync(svg, 'utf8')).not.toMatch(/NaN|Infinity|<b>/);
    expect((await sharp(svg).stats()).entropy).toBeGreaterThan(0.1);
  }
  expect(cli('counts', project.file, '--by', 'site:month').stderr).toContain('"site" holds no date');
  expect(cli('counts', project.file, '--by', 'date:decade').stderr).toContain('"decade" is not a period');
  expect(cli('counts', project.file, '--by', 'site,date,date:day').stderr).toContain('one field, or by two');
});

test('the hour of a photograph is its camera’s', async () => {
  const { add, call, folder, rows: exported } = await openProject();
  for (const [i, time] of ['2025:03:04 23:59:00', '2025:03:05 05:10:00', '2025:04:01 05:40:00'].entries())
    write(
      join(folder, 'in', i ? 'fox' : 'hare', `${i}.jpg`),
      await sharp(await digitPng(1, i))
        .withExif({ IFD2: { DateTimeOriginal: time } })
        .jpeg()
        .toBuffer(),
    );
  await add(join(folder, 'in'), 'label');
  const { rows } = await call('estimates.counts', { by: 'date:hour' });
  expect(
    rows.filter(({ estimate }) => estimate > 0).map((row) => [row.group, row.class, row.estimate]),
  ).toEqual([
    ['05', 'fox', 2],
    ['23', 'hare', 1],
  ]);
  expect((await call('estimates.groupings', {})).map(({ key }) => key)).toContain('date:hour');
  const table = await exported();
  expect(Object.keys(table[0]).slice(-2)).toEqual(['date', 'time']);
  expect(table.map(({ time }) => time).sort()).toEqual([
    '2025-03-04 23:59:00',
    '2025-03-05 05:10:00',
    '2025-04-01 05:40:00',
  ]);
});
