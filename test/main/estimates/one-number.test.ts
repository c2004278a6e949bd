// The sidebar, Counts, its chart, the command line and the exports give one number under one name.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { countColumns, countsBasis } from '../../../src/api/estimate-wording';
import { countsFigure } from '../../../src/api/figures/counts';
import { svgText } from '../../../src/api/figures/drawing';
import { regionsAmong } from '../../../src/main/store/items/regions';
import { range, sum } from '../../../src/model/numeric/arrays';
import { openProject } from '../../support/backend';
import { cli, cliJson } from '../../support/cli';
import { readCsv, readJson, write } from '../../support/files';
import { listItems } from '../../support/items';
import { tray, trayFolder } from '../../support/trays';
import { codesOf, evenly, simulatedProject } from './collection';

const wordsIn = (svg: string) => [...svg.matchAll(/<text[^>]*>([^<]*)</g)].map(([, words]) => words);

test('photos of three things that are all classified rightly are counted as they are', async () => {
  const project = await simulatedProject(evenly(132, 3), { gap: 9 });
  await project.give(project.atRandom(4));
  expect(project.trueAccuracy(await project.fit())).toBe(1);
  await project.addField('photo', (id) => `p${Math.ceil(id / 3)}`);
  await project.give([1, 2, 3]);
  const counts = await project.call('estimates.counts', { by: 'photo' });
  expect(counts.rows.map(({ estimate }) => estimate)).toEqual(counts.rows.map(({ assigned }) => assigned));

  // Only a photo whose things a person has all named is known, however narrow another's range is.
  const ranges = counts.rows.map((_, row) => countColumns(counts)[2].cell(row));
  expect(ranges.slice(0, 3)).toEqual(['known', 'known', 'known']);
  expect(ranges.filter((words) => words === 'known')).toHaveLength(3);
  const chart = join(project.folder, 'chart.svg');
  expect(cli('counts', project.file, '--by', 'photo', '--out', chart, '--figure', 'assigned').stdout).toMatch(
    /^p1 +a +3 +3 +known$/m,
  );
  expect(wordsIn(readFileSync(chart, 'utf8'))).toContain('Matrices assigned to each class, by photo');
  expect(readFileSync(chart, 'utf8')).not.toContain('95% range');

  await project.give(project.ids);
  const known = await project.call('estimates.counts', {});
  expect(countColumns(known).map(({ heading }) => heading)).toEqual(['Known', 'Share']);
  expect(svgText(countsFigure(known, {}))).not.toMatch(/Estimate|95% range/);
});

test('a deleted class leaves Counts, and its items are said to have no class, as in the export', async () => {
  const project = await simulatedProject(evenly(300, 3), { gap: 4 });
  await project.give(project.atRandom(10));
  const { run } = await project.fit();
  const { classes } = await project.summary();
  await project.call('classes.add', { name: 'unused' });
  for (const [left, gone] of [
    [['a', 'c'], 'b'],
    [['c'], 'a'],
    [[], 'c'],
  ] as const) {
    await project.call('classes.delete', { id: classes.find(({ name }) => name === gone).id });
    const counts = await project.call('estimates.counts', {});
    const exported = await project.rows();
    const countOf = (name: string) => exported.filter((row) => row.class === name).length;
    expect(counts.rows.map((row) => [row.class, row.assigned])).toEqual(
      [...left, 'unused'].map((name) => [name, countOf(name)]),
    );
    expect(sum(counts.rows.map(({ estimate }) => estimate))).toBe(300 - countOf(''));
    expect(counts.rows.at(-1).estimate).toBe(0);
    expect(counts.rows.at(-1).interval[1]).toBeGreaterThanOrEqual(countOf(''));
    expect(counts.warnings.find(({ code }) => code === 'deleted-class').message).toContain(
      `${countOf('')} matrices have no class`,
    );
    const groups = await project.call('items.groups', { run });
    expect(sum(groups.map(({ isDeleted, unlabelled }) => (isDeleted ? unlabelled : 0)))).toBe(countOf(''));
  }
});

test('a picture with no objects has a row, and an excluded object is in no count and no export', async () => {
  const { add, call, exportAs, file, folder, rows, session } = await openProject();
  const trays = await trayFolder(3);
  write(join(trays, 'bare.png'), await tray([]).png().toBuffer());
  await add(trays);
  const sites =
    'path,site,date\n0.png,north,2025-01-05\n1.png,north,2025-01-06\n2.png,south,\nbare.png,west,2025-02-01';
  await call('fields.add', { source: { kind: 'table', file: write(join(folder, 'sites.csv'), sites) } });
  await call('regions.cut', { source: { kind: 'objects' } });
  const items = listItems(session.project);
  await call('labels.fix', { fixes: items.map(({ id }) => ({ id, name: 'thing' })) });
  const ofLast = items.filter(({ path }) => path.includes('2.png')).map(({ id }) => id);
  await call('labels.exclude', { ids: [items[0].id, ...ofLast], excluded: true });

  const countedBy = async (by: string) =>
    (await call('estimates.counts', { by })).rows.map(({ group, estimate }) => [group, estimate]);
  expect(await countedBy('image')).toEqual([
    ['trays/0.png', 5],
    ['trays/1.png', 6],
    ['trays/2.png', 0],
    ['trays/bare.png', 0],
  ]);
  expect(await countedBy('site')).toEqual([
    ['north', 11],
    ['south', 0],
    ['west', 0],
  ]);
  expect(await countedBy('date:month')).toEqual([
    ['2025-01', 11],
    ['2025-02', 0],
  ]);
  expect(await countedBy('unit')).toEqual([['px', 11]]);
  const counts = await call('estimates.counts', { by: 'image' });
  expect(countsBasis(counts)).toBe('Of 11 objects (not the 7 excluded), whose classes are all known.');
  expect(range(4).map(countColumns(counts)[1].cell)).toEqual(['100%', '100%', '–', '–']);
  expect(svgText(countsFigure(counts, { shares: true }))).not.toMatch(/NaN|Infinity/);
  const table = join(folder, 'counts.csv');
  cliJson('counts', file, '--by', 'image', '--out', table);
  expect(readCsv(table).at(-1)).toMatchObject({ group: 'trays/bare.png', assigned: '0', high: '0' });

  expect((await rows()).filter(({ excluded }) => !excluded)).toHaveLength(11);
  const coco = readJson(await exportAs('coco'));
  expect([coco.images.length, coco.annotations.length]).toEqual([4, 11]);
  expect(readdirSync(join(await exportAs('folders'), 'thing'))).toHaveLength(11);
});

test('for tiles, the chart’s percent is of the area, as the table’s is', async () => {
  const { add, call, folder, session } = await openProject();
  const create = { width: 80, height: 32, channels: 3, background: '#468' } as const;
  await add(write(join(folder, 'in', 'field.png'), await sharp({ create }).png().toBuffer()));
  await call('regions.cut', { source: { kind: 'tiles', side: 32 } });
  const tiles = regionsAmong(
    session.project,
    listItems(session.project).map(({ id }) => id),
  );
  // The last of three tiles adds 16 of the 80 columns.
  await call('labels.fix', { fixes: tiles.map(({ id }, i) => ({ id, name: i < 2 ? 'land' : 'water' })) });
  const counts = await call('estimates.counts', {});
  expect(range(2).map(countColumns(counts)[1].cell)).toEqual(['80%', '20%']);
  for (const figure of ['estimate', 'assigned'] as const) {
    const words = wordsIn(svgText(countsFigure(counts, { shares: true, figure })));
    expect(words[0]).toMatch(/^Share of the area/);
    expect([words[words.indexOf('land') + 1], words[words.indexOf('water') + 1]]).toEqual(['80%', '20%']);
  }
});

test('a saved chart shows each of three equal lines, and says what it leaves out', async () => {
  const project = await simulatedProject(range(21).map((i) => i % 3));
  await project.give(project.ids);
  await project.addField('date', (id) => (id > 18 ? '' : `2025-0${Math.ceil(id / 6)}-15`));
  const out = join(project.folder, 'chart.svg');
  const counts = await project.call('estimates.saveCounts', { by: 'date:month', out });
  expect(codesOf(counts)).toEqual(['undated']);
  const svg = readFileSync(out, 'utf8');
  expect(wordsIn(svg)).toContain('Not drawn: 3 matrices with no date.');
  const colours = new Set(
    [...svg.matchAll(/fill="(#\w{6})" stroke/g)].map(([, colour]) => colour.toLowerCase()),
  );
  expect(colours.size).toBe(3);
  // A stretch between the first month and the second, which is below the legend and has no symbol.
  const stretch = { left: 400, top: 320, width: 800, height: 400 };
  const pixels = await sharp(out, { density: 288 }).extract(stretch).removeAlpha().raw().toBuffer();
  const seen = new Set(range(pixels.length / 3).map((i) => `#${pixels.toString('hex', 3 * i, 3 * i + 3)}`));
  expect([...colours].filter((colour) => seen.has(colour))).toHaveLength(3);
});
