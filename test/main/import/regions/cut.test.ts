import { readdirSync, readFileSync, renameSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { sum } from '../../../../src/model/numeric/arrays';
import { openProject } from '../../../support/backend';
import { cliJson } from '../../../support/cli';
import { readCsv, readJson, write } from '../../../support/files';
import { everything, listItems } from '../../../support/items';
import { thingsOn, tray, trayFolder } from '../../../support/trays';

const nameOf = (path: string) => (Number(path.split(',')[2]) > 80 ? 'leaf' : 'berry');

async function trays(count = 3) {
  const project = await openProject();
  const folder = await trayFolder(count);
  await project.add(folder);
  const cut = (source, rest = {}) => project.call('regions.cut', { source, ...rest });
  const items = () => listItems(project.session.project);
  const label = (some) =>
    project.call('labels.fix', { fixes: some.map(({ id, path }) => ({ id, name: nameOf(path) })) });
  return { ...project, trays: folder, cut, items, label };
}

test('objects are items with measures, and a model cuts new pictures as its project did', async () => {
  const { cut, call, items, label, fit, rows, exportAs, folder, add } = await trays(4);
  expect(await cut({ kind: 'objects' })).toMatchObject({ regions: 24, pictures: 4 });
  await call('regions.scale', { pixelsPerMm: 10 });
  await call('labels.table', {
    file: write(
      join(folder, 'labels.csv'),
      `path,label\n${items()
        .slice(0, 6)
        .map(({ path }) => `"${path}",${nameOf(path)}`)
        .join('\n')}`,
    ),
    as: 'label',
    apply: true,
  });
  await label(items().slice(6, 12));
  expect((await fit()).labelled).toBe(12);
  await call('fields.add', {
    source: { kind: 'table', file: write(join(folder, 'sites.csv'), 'file,site\n0.png,north\n1.png,north') },
    apply: true,
  });
  for (const { path, class: name, image, length, unit } of await rows())
    expect([name, image, Math.round(Number(length)), unit]).toEqual([
      nameOf(path),
      path.split('#')[0],
      name === 'leaf' ? 12 : 4,
      'mm',
    ]);
  const counts = await call('estimates.counts', { by: 'site' });
  expect(counts.rows.map(({ group, assigned }) => [group, assigned])).toEqual([
    ['north', 6],
    ['north', 6],
    ['', 6],
    ['', 6],
  ]);
  expect(counts.warnings.map(({ code }) => code)).toContain('unfound-objects');
  expect((await call('items.list', { filter: { kind: 'field', name: 'site', value: 'north' } })).total).toBe(
    12,
  );
  expect(readdirSync(join(await exportAs('folders'), 'leaf'))).toHaveLength(12);
  expect(readdirSync(join(await exportAs('overlays'), 'trays'))).toEqual([
    '0.jpg',
    '1.jpg',
    '2.jpg',
    '3.jpg',
  ]);

  const model = await exportAs('model');
  const later = await trayFolder(2, 10, 'later');
  const out = join(folder, 'later.csv');
  await call('export.predictions', { model, sources: [later], out });
  expect((await add(later)).predicted).toBe(12);
  const outcome = ({ path, predicted, confidence, area, colour }) => [
    path,
    predicted,
    Number(confidence).toFixed(4),
    area,
    colour,
  ];
  expect(readCsv(out).map(outcome)).toEqual((await rows()).slice(24).map(outcome));
  const other = await openProject();
  await other.add(later);
  expect((await other.call('models.apply', { file: model })).predicted).toBe(12);
});

test('regions keep their answers when cut again, moved, resized and recovered, and undo takes each step back', async () => {
  const { cut, call, items, label, labels, add, session, trays: folder, rows, file } = await trays();
  const whole = everything(session.project);
  await cut({ kind: 'objects' });
  await label(items());
  const given = await labels();
  await cut({ kind: 'objects', sensitivity: 2 });
  expect(await labels()).toEqual(given);
  expect((await cut({ kind: 'tiles', side: 200 })).warnings).toMatchObject([
    { code: 'answered-regions-removed' },
  ]);
  expect(await labels()).toEqual({});
  await call('history.undo', {});

  renameSync(join(folder, '0.png'), join(folder, 'first.png'));
  write(join(folder, '1.png'), await tray(thingsOn(1)).resize(1200).png().toBuffer());
  expect(await add(folder)).toMatchObject({ moved: 1, updated: 1, imported: 0 });
  const after = await rows();
  expect(after.map(({ label }) => label)).toEqual(Object.values(given));
  expect(after[0]).toMatchObject({
    path: Object.keys(given)[0].replace('0.png', 'first.png'),
    image: 'trays/first.png',
  });
  expect(after[6].path).toBe(
    Object.keys(given)[6].replace(/\d+(?=,|$)/g, (value) => String(2 * Number(value))),
  );
  expect(await call('items.removePaths', { paths: ['trays/2.png'] })).toEqual({ removed: 1 });
  expect(items()).toHaveLength(12);
  await call('regions.clear', {});
  expect([(await rows()).length, await call('fields.list', {})]).toEqual([2, []]);
  for (let step = 0; step < 2; step++) await call('history.undo', {});

  await call('project.duplicate', { file, name: 'copy' });
  while (
    (await call('app.state', {})).project.undo?.match(/objects|labels|import/) &&
    session.project.column('SELECT count(*) FROM steps WHERE NOT undone')[0] > 1
  )
    await call('history.undo', {});
  expect({ ...everything(session.project), sources: 0 }).toEqual({ ...whole, sources: 0 });
  const copy = file.replace('test.skewmix', 'copy.skewmix');
  cliJson('classes', copy, 'other');
  truncateSync(copy, readFileSync(copy).length / 2);
  expect(cliJson('recover', copy, '--out', `${copy}2`)).toMatchObject({ items: 18, labelled: 18, lost: 0 });
});

test('boxes drawn and split by hand outlive another cut', async () => {
  const { cut, call, items } = await trays(1);
  await cut({ kind: 'objects' });
  const [leaf] = thingsOn(0);
  const { id } = items().find(({ path }) => path.includes(`=${leaf.x - 60},`));
  await call('regions.split', { id, from: [leaf.x, 0], to: [leaf.x, 400] });
  await call('regions.draw', { picture: 1, from: [30, 30], to: [-5, 10] });
  expect(await cut({ kind: 'objects' })).toMatchObject({ regions: 8 });
  expect(items().at(-1).path).toBe('trays/0.png#xywh=0,10,30,20');
});

test('tiles give shares of the area, take labels from a mask, and are refused past the limit', async () => {
  const { call, add, folder, rows } = await openProject();
  const halves = (left, right) =>
    sharp({ create: { width: 200, height: 100, channels: 3, background: left } })
      .extend({ right: 50, background: right })
      .png()
      .toBuffer();
  await add(write(join(folder, 'field.png'), await halves('#280', '#00a')));
  await call('regions.cut', { source: { kind: 'tiles', side: 100, skipsBlank: true } });
  expect((await rows()).map(({ path }) => path)).toEqual(['field.png#xywh=150,0,100,100']);
  await call('regions.cut', { source: { kind: 'tiles', side: 100 } });
  const mask = await sharp({ create: { width: 190, height: 100, channels: 3, background: '#0f0' } })
    .extend({ right: 60, background: '#00f' })
    .png()
    .toBuffer();
  await call('regions.cut', {
    source: { kind: 'annotations', from: write(join(folder, 'field_mask.png'), mask) },
  });
  const counts = (await call('estimates.counts', {})).rows;
  expect(counts.map((row) => [row.class, row.area.share])).toEqual(
    [
      ['#00ff00', expect.closeTo(0.8)],
      ['#0000ff', expect.closeTo(0.2)],
    ].sort(
      (a, b) => counts.findIndex((row) => row.class === a[0]) - counts.findIndex((row) => row.class === b[0]),
    ),
  );
  expect(sum(counts.map(({ estimate }) => estimate))).toBe(3);
  await add(await trayFolder(2));
  await expect(call('regions.cut', { source: { kind: 'tiles', side: 8, overlap: 0.9 } })).rejects.toThrow(
    'over the limit of 250,000',
  );
});

test('an empty picture is named with the other ways, and alone changes nothing', async () => {
  const { call, add, folder, summary } = await openProject();
  await add(write(join(folder, 'empty.png'), await tray([]).png().toBuffer()));
  const find = () => call('regions.cut', { source: { kind: 'objects' } });
  await expect(find()).rejects.toThrow(/nothing stands out.*tiles/);
  expect((await summary()).regions).toBeNull();
  await add(await trayFolder(1));
  expect(await find()).toMatchObject({ regions: 6, pictures: 2, warnings: [{ code: 'no-objects' }] });
  expect(await call('export.write', { format: 'csv', out: join(folder, 'table.csv') })).toMatchObject({
    warnings: [{ code: 'empty-pictures', message: expect.stringMatching(/^1 picture has no regions/) }],
  });
});

test('the COCO export reads back with the same boxes, and only people’s labels', async () => {
  const { cut, items, label, fit, exportAs, labels, rows, trays: folder } = await trays();
  await cut({ kind: 'objects' });
  await label(items().slice(0, 8));
  await fit({ folds: 0 });
  const from = await exportAs('coco');
  const other = await openProject();
  expect(readJson(from).annotations).toHaveLength(18);
  await other.add(folder);
  await other.call('regions.cut', { source: { kind: 'annotations', from } });
  expect((await other.rows()).map(({ path }) => path)).toEqual((await rows()).map(({ path }) => path));
  expect(await other.labels()).toEqual(await labels());
});

test('a picture that is resized under a scale says that its millimetres are wrong', async () => {
  const { cut, call, add, trays: folder } = await trays();
  await cut({ kind: 'objects' });
  await call('regions.scale', { pixelsPerMm: 10 });
  write(join(folder, '1.png'), await tray(thingsOn(1)).resize(300).png().toBuffer());
  expect(await add(folder)).toMatchObject({ updated: 1, warnings: [{ code: 'scale-outdated' }] });
  await expect(cut({ kind: 'tiles', side: 1 })).rejects.toThrow('The side of a tile must be at least 8.');
});

test('when the originals have moved, the preview and the cut both say to relink them', async () => {
  const { add, call } = await openProject();
  const folder = await trayFolder(2);
  await add(folder);
  renameSync(folder, `${folder} moved`);
  for (const request of ['regions.survey', 'regions.cut'] as const)
    await expect(call(request, { source: { kind: 'objects' } })).rejects.toThrow(/has moved.*relink/);
});
