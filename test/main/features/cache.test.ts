import { chmodSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { extract, type ProjectExtractor, undescribed } from '../../../src/main/features/cache';
import { readContents } from '../../../src/main/store/items/contents';
import { readCopy } from '../../../src/main/store/items/items';
import { Project } from '../../../src/main/store/project/project';
import { sum } from '../../../src/model/numeric/arrays';
import { denseFrom } from '../../../src/model/numeric/dense';
import { openProject } from '../../support/backend';
import { digitFolder } from '../../support/files';

/** Gives each image its ink and the size of the collection that was learned from, and counts its own work. */
function inkExtractor(project: Project, failAfter = Infinity, version = '1') {
  const work = { learned: 0, described: 0 };
  const extractor: ProjectExtractor<{ from: number }> = {
    name: 'ink',
    version,
    stage: 'Weighing ink',
    chunkSize: 4,
    async learn(ids) {
      work.learned++;
      return { learned: { from: ids.length } };
    },
    async describe(ids, { from }) {
      if (work.described >= failAfter) throw new Error('stopped');
      work.described += ids.length;
      return denseFrom(ids.length, 2, (i, j) => (j === 0 ? sum(readCopy(project, ids[i]).data) : from));
    },
  };
  return { work, extractor };
}

async function setUp() {
  const opened = await openProject();
  await opened.add(digitFolder({ one: 1, two: 2 }, 10));
  const run = async (
    project = opened.session.project,
    { failAfter = Infinity, version = '1', relearn = false } = {},
  ) => {
    const { work, extractor } = inkExtractor(project, failAfter, version);
    const { ids } = readContents(project);
    const features = await opened.session.perform(
      null,
      (job) => extract(project, job, extractor, ids, relearn),
      1,
    );
    const { values } = features.rows(ids.toReversed());
    expect([...values.filter((_, at) => at % 2 === 0)]).toEqual(
      [...ids.toReversed()].map((id) => sum(readCopy(project, id).data)),
    );
    return { ...work, from: values[1] };
  };
  const reopened = () => {
    const project = Project.open(opened.file);
    onTestFinished(() => project.close());
    return project;
  };
  return { ...opened, run, reopened };
}

test('new images cost only themselves, copies nothing, and learning stands until the collection has grown by half', async () => {
  const { add, run, reopened } = await setUp();
  expect(await run()).toEqual({ learned: 1, described: 20, from: 20 });
  await add([digitFolder({ three: 3 }, 6), digitFolder({ one: 1 }, 3)]);
  expect(await run(reopened())).toEqual({ learned: 0, described: 6, from: 20 });
  expect(await run()).toEqual({ learned: 0, described: 0, from: 20 });
  await add(digitFolder({ four: 4 }, 1));
  expect(await run()).toEqual({ learned: 1, described: 27, from: 30 });
  expect(await run(undefined, { relearn: true })).toMatchObject({ learned: 1 });
  expect(await run(undefined, { version: '2' })).toMatchObject({ learned: 1, described: 27 });
});

test('work that was stopped goes on from where it was', async () => {
  const { run, reopened } = await setUp();
  await expect(run(undefined, { failAfter: 12 })).rejects.toThrow('stopped');
  const project = reopened();
  expect(undescribed(project, { name: 'ink', version: '1' }, readContents(project).ids)).toHaveLength(8);
  expect(await run(project)).toMatchObject({ learned: 0, described: 8 });
});

test('a collection that was replaced is learned afresh', async () => {
  const { add, call, run, session } = await setUp();
  await run();
  await call('items.remove', { ids: [...readContents(session.project).ids] });
  await add(digitFolder({ five: 5 }, 12));
  expect(await run()).toEqual({ learned: 1, described: 12, from: 12 });
});

test('a read-only project keeps its features in memory', async () => {
  const { file, run } = await setUp();
  chmodSync(file, 0o444);
  expect(await run()).toMatchObject({ learned: 1, described: 20 });
  expect(await run()).toMatchObject({ learned: 0, described: 0 });
});
