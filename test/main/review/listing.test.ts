import { join } from 'node:path';
import { expect, test } from 'vitest';
import { edit } from '../../../src/main/store/history/writer';
import { setFieldValues } from '../../../src/main/store/items/fields';
import { openProject } from '../../support/backend';
import { digitFolder, digitPng, scratchFolder, write } from '../../support/files';

async function projectOf(...names: string[]) {
  const project = await openProject();
  const folder = join(scratchFolder(), 'in');
  for (const [i, name] of names.entries()) write(join(folder, name), digitPng(1, i));
  await project.add(folder);
  const all = await project.call('items.get', { ids: (await project.call('items.list', {})).ids });
  const idOf = (name) => all.find(({ path }) => path === `in/${name}`).id;
  const found = async (query) =>
    (await project.call('items.list', query)).ids.map((id) =>
      all.find((item) => item.id === id).path.slice(3),
    );
  function setField(field, values) {
    const { project: store } = project.session;
    edit(store, 'set a field', () =>
      Object.entries(values).map(([name, value]) => setFieldValues(store, idOf(name), { [field]: value })),
    );
  }
  return { ...project, idOf, found, setField };
}

test('filters combine, and the single filter of the first release joins them', async () => {
  const { call, add, idOf, found, setField } = await projectOf(
    'a/1.png',
    'a/deep/2.png',
    'a b/3.png',
    'a0/4.png',
    'ab/5.png',
  );
  const folder = { kind: 'folder', path: 'in/a' };
  expect(await found({ filters: [folder], sort: 'name' })).toEqual(['a/1.png', 'a/deep/2.png']);
  await call('labels.set', {
    ids: [idOf('a/1.png'), idOf('ab/5.png')],
    classId: await call('classes.add', { name: 'one' }),
  });
  expect(await found({ filter: { kind: 'labelled' }, sort: 'name' })).toEqual(['a/1.png', 'ab/5.png']);
  expect(await found({ filter: { kind: 'unlabelled' }, filters: [folder] })).toEqual(['a/deep/2.png']);

  setField('site', { 'a/1.png': 'north', 'ab/5.png': 'north', 'a0/4.png': 'south' });
  expect(await found({ filters: [folder, { kind: 'field', name: 'site', value: 'north' }] })).toEqual([
    'a/1.png',
  ]);
  expect(await found({ filters: [folder, { kind: 'field', name: 'site', value: null }] })).toEqual([
    'a/deep/2.png',
  ]);
  const facets = async (input) =>
    (await call('items.facets', input)).map(({ name, items }) => `${name} ${items}`);
  expect(await facets({ of: { field: 'site' } })).toEqual(['north 2', 'south 1', 'No value 2']);
  expect(await facets({ of: 'folders', search: 'A/' })).toEqual(['in/a/deep 1']);
  expect(await facets({ of: 'folders' })).toEqual(expect.arrayContaining(['in 5', 'in/a 2', 'in/ab 1']));

  await add(digitFolder({ z: 0 }, 2));
  const [latest] = await call('batches.list', {});
  expect(await call('items.list', { filters: [{ kind: 'import', id: latest.id }], limit: 1 })).toMatchObject({
    ids: [6],
    total: 2,
  });
  expect(await facets({ of: 'folders' })).toContain('scans/z 2');
});

test('a search ignores case in every script, and takes its text literally', async () => {
  const { found } = await projectOf('Été.png', 'ΟΔΟΣ.png', 'a[1]^.png', 'a1.png', '100%_.png');
  for (const [search, name] of [
    ['e\u0301T', 'Été.png'],
    ['οδος', 'ΟΔΟΣ.png'],
    ['[1]^', 'a[1]^.png'],
    ['%_', '100%_.png'],
  ])
    expect(await found({ search })).toEqual([name]);
  for (const search of ['*', '?', 'é'.repeat(10_000)]) expect(await found({ search })).toEqual([]);
});

test('a field of numbers sorts by size with missing values last, and colours the map in ranges', async () => {
  const names = Array.from({ length: 15 }, (_, i) => `${i}.png`);
  const { call, found, setField } = await projectOf(...names);
  setField('depth', { '0.png': '1.5', '1.png': '-2', '2.png': '1.25', '3.png': '10', '4.png': '-10' });
  expect((await found({ sort: { field: 'depth' } })).slice(0, 5)).toEqual([
    '4.png',
    '1.png',
    '2.png',
    '0.png',
    '3.png',
  ]);
  expect(await call('map.field', { name: 'depth' })).toMatchObject({
    areRanges: false,
    bands: { length: 5 },
  });
  setField('depth', Object.fromEntries(names.slice(1).map((name, i) => [name, String(10 + i)])));
  const { bands, places } = await call('map.field', { name: 'depth' });
  expect(bands.map(({ name }) => name)).toEqual([
    '1.5 to 11',
    '12 to 14',
    '15 to 17',
    '18 to 20',
    '21 to 23',
  ]);
  expect(places.toSorted()).toEqual([0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4]);
});

test('predictions filter, sort and count; a refit replaces only an unnamed refit; a named cluster says so', async () => {
  const { call, add, fit, summary } = await openProject();
  await add(digitFolder({ one: 1, zero: 0 }, 12), 'label');
  await add(digitFolder({ one: 1, zero: 0 }, 10, 20));
  const quick = { recipe: 'paper', size: { rows: 5, cols: 5 }, folds: 2, maxIterations: 5 };
  const { run, predicts } = await fit(quick);
  const items = await call('items.get', { ids: (await call('items.list', {})).ids, run });
  const expected = items.filter(({ label, prediction }) => label === null && prediction.group === 0);
  const filters = [{ kind: 'predicted-class', id: predicts[0].classId }, { kind: 'unlabelled' }];
  const { ids } = await call('items.list', { filters, sort: 'least-confident', run });
  const confidenceOf = (id) => items.find((item) => item.id === id).prediction.confidence;
  expect(new Set(ids)).toEqual(new Set(expected.map(({ id }) => id)));
  // Margins break ties, and may move a confidence by up to a thousandth.
  for (const [i, id] of ids.slice(1).entries())
    expect(confidenceOf(id)).toBeGreaterThan(confidenceOf(ids[i]) - 1e-3);
  const unlabelled = async () => (await call('items.groups', { run })).map((group) => group.unlabelled);
  expect(await unlabelled()).toEqual([ids.length, 20 - ids.length]);
  await call('labels.accept', { run, ids: ids.slice(0, 2) });
  await call('items.remove', { ids: [ids[2]] });
  expect(await unlabelled()).toEqual([ids.length - 3, 20 - ids.length]);

  const refits = [];
  for (const id of ids.slice(3, 6)) {
    await call('labels.set', { ids: [id], classId: predicts[0].classId });
    refits.push((await fit(quick)).run);
    await call('refits.keep', { run: refits.at(-1) });
    if (refits.length === 1) await call('runs.rename', { run: refits[0], name: 'mine' });
  }
  expect((await summary()).runs.map((each) => each.run)).toEqual([refits[2], refits[0], run]);
  expect((await call('scores.history', { recipe: 'paper' })).map(({ labelled }) => labelled)).toEqual([
    24, 25, 26, 27,
  ]);

  const clusters = await fit({ ...quick, cluster: true, groups: { from: 2, to: 2 } });
  const group = (await call('items.groups', { run: clusters.run })).findIndex((each) => each.unlabelled > 0);
  await call('labels.fromGroup', { run: clusters.run, group, name: 'found' });
  const { id } = (await summary()).classes.find(({ name }) => name === 'found');
  const tallies = await call('items.groups', { run: clusters.run });
  expect([tallies[group], tallies[1 - group].namedAs]).toMatchObject([{ unlabelled: 0, namedAs: id }, null]);
});
