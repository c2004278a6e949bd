// The same images give the same answer, whatever the project's history.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openOnAllCores } from '../../support/backend';
import { digitFolder, exampleImage, greyPng, scratchFolder, write } from '../../support/files';
import { listItems } from '../../support/items';

// Digits that are often confused, so that any change in the fit shows.
const folder = digitFolder({ four: 4, nine: 9, seven: 7 }, 30);
const files = readdirSync(folder).flatMap((name) =>
  readdirSync(join(folder, name)).map((file) => join(folder, name, file)),
);
const stray = write(join(scratchFolder(), 'stray.png'), greyPng(exampleImage('clothes', 3, 0).data, 28));

async function projectOf(sources: string[]) {
  const project = await openOnAllCores();
  await project.add(sources);
  const items = listItems(project.session.project);
  // One at a time, so that the classes are made in the order of import too.
  for (const { id, path } of items.filter((item) => /-[0-3]\./.test(item.path)))
    await project.call('labels.fix', { fixes: [{ id, name: path.split('-')[0] }] });
  await project.call('labels.exclude', {
    ids: items.filter(({ path }) => path === 'stray.png').map(({ id }) => id),
    excluded: true,
  });
  return project;
}

async function answers(project: Awaited<ReturnType<typeof openOnAllCores>>, settings = {}) {
  const { evaluation } = await project.fit(settings);
  const rows = (await project.rows())
    .filter(({ predicted }) => predicted)
    .sort((a, b) => a.path.localeCompare(b.path));
  return {
    accuracy: evaluation?.accuracy,
    rows: rows.map(({ path, predicted, confidence }) => ({
      path,
      predicted,
      confidence: Number(confidence),
    })),
  };
}

const closeTo = ({ accuracy, rows }: Awaited<ReturnType<typeof answers>>) => ({
  accuracy,
  rows: rows.map((row) => ({ ...row, confidence: expect.closeTo(row.confidence, 4) })),
});

test('neither the order of import nor an excluded image changes a fit or a suggestion', async () => {
  const first = await projectOf(files);
  const second = await projectOf([stray, ...files.toReversed()]);
  const cluster = { cluster: true, groups: { from: 3, to: 3 } };
  for (const settings of [
    { recipe: 'paper', size: { rows: 4, cols: 4 }, folds: 2 },
    cluster,
    { withhold: 0.3 },
    {},
  ])
    expect(await answers(second, settings)).toEqual(closeTo(await answers(first, settings)));
  expect(await second.call('review.suggest', { count: 8 })).toEqual(
    await first.call('review.suggest', { count: 8 }),
  );

  const before = await answers(first);
  await first.add(stray);
  await first.call('labels.exclude', { ids: [files.length + 1], excluded: true });
  expect(await answers(first)).toEqual(before);
});

test('the map and the outliers follow a change of features', async () => {
  const project = await projectOf(files.filter((_, i) => i % 2 === 0));
  const look = async () => [
    await project.call('map.layout', {}),
    await project.call('items.list', { filter: { kind: 'outliers' } }),
  ];
  await look();
  await project.add(files.filter((_, i) => i % 6 === 1));
  const stale = await look();
  await project.fit({ relearn: true, folds: 0 });
  const fresh = await look();
  expect(fresh[0]).not.toEqual(stale[0]);
  expect(fresh[1]).not.toEqual(stale[1]);
  expect(await look()).toEqual(fresh);
});
