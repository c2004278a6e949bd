import { openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openDinov2 } from '../../../../src/main/features/network/dinov2';
import { loadRuntime } from '../../../../src/main/features/network/runtime';
import { argMax, mean } from '../../../../src/model/numeric/arrays';
import { rowOf, rowSpan, unitRows } from '../../../../src/model/numeric/dense';
import { columnMeans } from '../../../../src/model/numeric/pca';
import { dot } from '../../../../src/model/numeric/small-matrices';
import { openProject } from '../../../support/backend';
import { fixture, readCsv, readJson } from '../../../support/files';
import { listItems } from '../../../support/items';
import {
  installRealWeights,
  OBJECT_SIDE,
  realWeights,
  SCENE_SIDE,
  sceneFolder,
  WITHOUT_WEIGHTS,
} from '../../../support/networks';

if (!realWeights) console.warn(WITHOUT_WEIGHTS);

const pattern = (side: number) =>
  new Uint8Array(side * side * 3).map((_, at) => {
    const c = at % 3;
    const x = Math.floor(at / 3) % side;
    const y = Math.floor(at / 3 / side);
    return (Math.floor((x * x) / 16) + 3 * y * (c + 1) + 40 * c) % 256;
  });

const cosine = (a: ArrayLike<number>, b: ArrayLike<number>) => {
  const x = Float64Array.from(a);
  const y = Float64Array.from(b);
  return dot(x, 0, y, 0, x.length) / Math.hypot(...x) / Math.hypot(...y);
};

describe.skipIf(!realWeights)('with the real weights', () => {
  const open = async (side: number, quantised: boolean) =>
    openDinov2(await loadRuntime(), join(realWeights as string, 'model.safetensors'), side, quantised);

  test.each([
    [112, false],
    [224, false],
    [224, true],
  ])('at %i pixels (eight bits: %s) the tokens are those of PyTorch', async (side, quantised) => {
    const network = await open(side, quantised);
    const tokens = await network.tokens(pattern(side));
    const cases = readJson(fixture('dinov2-small.json')).cases.filter((each) => each.side === side);
    expect(cases).toHaveLength(3);
    for (const { block, classToken, patchMean } of cases) {
      for (const [found, expected] of [
        [rowOf(tokens[block], 0), classToken],
        [columnMeans(rowSpan(tokens[block], 1, tokens[block].rows)), patchMean],
      ]) {
        if (quantised) expect(cosine(found, expected)).toBeGreaterThan(0.99);
        else expect([...found]).toEqual(expected.map((value) => expect.closeTo(value, 3)));
      }
    }

    // A patch that is in the bank is not rare, unless the bank has it from this very image.
    const patches = [8, 10].map((block) => unitRows(rowSpan(tokens[block], 1, 3)));
    network.useBank({ owners: ['this', 'other'], patches });
    const [own, another] = (await network.rarities(tokens, 'this'))[8];
    expect(another).toBeCloseTo(0, 4);
    expect(own).toBeCloseTo(1 - cosine(rowOf(tokens[8], 1), rowOf(tokens[8], 2)), 4);
    await network.release();
  });

  test('it finds a pasted object, says where, and predict repeats the run', async () => {
    const weights = installRealWeights();
    const { folder, places } = await sceneFolder(18);
    const project = await openProject();
    await project.add(folder);
    const items = listItems(project.session.project);
    const kindOf = (path: string) => path.split('/')[1];
    const fixes = items
      .filter(({ path }) => /-\d\./.test(path))
      .map(({ id, path }) => ({ id, name: kindOf(path) }));
    await project.call('labels.fix', { fixes });

    const early = await project.fit({ quick: true, early: true, folds: 0 });
    expect(early).toMatchObject({
      awaitsNetwork: true,
      features: expect.not.arrayContaining(['dinov2-small']),
    });
    const run = await project.fit({ quick: true });
    expect(run).toMatchObject({ awaitsNetwork: false, features: expect.arrayContaining(['dinov2-small']) });
    const rows = await project.rows();
    expect(mean(rows.map(({ path, predicted }) => Number(predicted === kindOf(path))))).toBeGreaterThan(0.95);

    for (const { id, path } of items.filter((item) => /-1[0-3]\./.test(item.path))) {
      const { side, values } = await project.call('pretrained.evidence', { id, run: run.run });
      const { left, top } = places.get(path);
      const row = Math.floor(argMax(values) / side);
      const col = argMax(values) % side;
      const reach = (OBJECT_SIDE + SCENE_SIDE / side) / 2;
      expect(Math.abs(((col + 0.5) * SCENE_SIDE) / side - left - OBJECT_SIDE / 2), path).toBeLessThan(reach);
      expect(Math.abs(((row + 0.5) * SCENE_SIDE) / side - top - OBJECT_SIDE / 2), path).toBeLessThan(reach);
    }
    const { ids: similar } = await project.call('items.list', {
      filter: { kind: 'similar', ids: [items[0].id] },
      run: run.run,
    });
    const isAlike = similar.map((id) => Number(kindOf(items[id - 1].path) === kindOf(items[0].path)));
    expect(mean(isAlike.slice(0, 10))).toBeGreaterThan(0.5 + mean(isAlike.slice(-10)));

    const model = await project.exportAs('model');
    const out = join(project.folder, 'predicted.csv');
    expect(readJson(model)).toMatchObject({
      version: 3,
      recipe: { network: { name: 'dinov2-small', rows: 112 } },
    });
    const predict = () => project.call('export.predictions', { model, sources: [join(folder, 'ball')], out });
    await predict();
    for (const [i, row] of readCsv(out).entries())
      expect(Number(row.p_ball)).toBeCloseTo(Number(rows[i].p_ball), 4);

    // With the file spoiled and its processes gone, a refit works only if it does not run the network.
    writeSync(openSync(weights, 'r+'), 'spoiled', 1e6);
    await project.call('project.open', { file: project.file, remember: false });
    expect(await project.fit({ quick: true, folds: 0 })).toMatchObject({
      features: run.features,
      featureWarnings: [],
    });
    const without = await project.fit({ folds: 0 });
    expect(without.features).not.toContain('dinov2-small');
    expect(without.warnings).toContainEqual({
      code: 'pretrained-unavailable',
      message: expect.stringContaining('damaged'),
    });

    await project.call('pretrained.remove', {});
    await expect(predict()).rejects.toThrow(
      'needs the pretrained network dinov2-small, which is not installed',
    );
  });
});
