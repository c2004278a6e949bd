import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openOwnNetwork } from '../../../../src/main/features/network/own-network';
import { loadRuntime } from '../../../../src/main/features/network/runtime';
import { nodeRuntime } from '../../../../src/main/workers/runtime';
import { openProject } from '../../../support/backend';
import { bin } from '../../../support/cli';
import { digitFolder, readCsv, readJson, root, scratchFolder, write } from '../../../support/files';
import {
  gridNetwork,
  installRealWeights,
  onnxFile,
  realWeights,
  sceneFolder,
} from '../../../support/networks';

const identity = (graph) => graph.node('Identity', ['image'], {}, 'features');

test.each([
  ['channels first', ['batch', 3, 'height', 'width'], 224],
  ['channels last', [1, 8, 8, 3], 8],
])(
  'a grid of features with its %s is averaged, from pixels scaled as for ImageNet',
  async (_name, shape, side) => {
    const network = await openOwnNetwork(await loadRuntime(), onnxFile('same.onnx', identity, shape, shape));
    expect(network.size).toEqual({ rows: side, cols: side });
    const features = await network.describe({
      rgb: new Uint8Array(3 * side * side).map((_, at) => [255, 0, 51][at % 3]),
    });
    expect([...features]).toEqual(
      [(1 - 0.485) / 0.229, -0.456 / 0.224, (0.2 - 0.406) / 0.225].map((value) => expect.closeTo(value, 4)),
    );
  },
);

test.each([
  ['it is not an ONNX model', () => write(join(scratchFolder(), 'page.onnx'), '<html>Not found</html>')],
  ['it is not an ONNX model', () => write(join(scratchFolder(), 'empty.onnx'), '')],
  ['an image has four dimensions', () => onnxFile('text.onnx', identity, [1, 512], [1, 512])],
  ['1 or 3 channels', () => onnxFile('bands.onnx', identity, [1, 13, 8, 8], [1, 13, 8, 8])],
  ['one image at a time', () => onnxFile('batch.onnx', identity, [4, 3, 8, 8], [4, 3, 8, 8])],
  ['over 2048 pixels', () => onnxFile('huge.onnx', identity, [1, 3, 2049, 8], [1, 3, 2049, 8])],
  [
    'from 2 to 16384',
    () =>
      onnxFile(
        'wide.onnx',
        (graph) => graph.node('Flatten', ['image'], {}, 'features'),
        [1, 1, 113, 145],
        [1, 16_385],
      ),
  ],
  [
    'not finite',
    () =>
      onnxFile(
        'log.onnx',
        (graph) => graph.node('Log', ['image'], {}, 'features'),
        [1, 3, 8, 8],
        [1, 3, 8, 8],
      ),
  ],
  [
    'could not load it',
    () =>
      onnxFile('odd.onnx', (graph) => graph.node('Unheard', ['image'], {}, 'features'), [1, 3, 8, 8], [1, 3]),
  ],
])('a wrong file is refused: %s', async (cause, make) => {
  await expect(openOwnNetwork(await loadRuntime(), make())).rejects.toThrow(
    new RegExp(`cannot describe images: .*${cause}`),
  );
});

test('the largest input and the longest output are taken', async () => {
  const runtime = await loadRuntime();
  expect((await openOwnNetwork(runtime, gridNetwork(2048))).size.rows).toBe(2048);
  const flat = onnxFile(
    'flat.onnx',
    (graph) => graph.node('Flatten', ['image'], {}, 'features'),
    [1, 1, 128, 128],
    [1, 16_384],
  );
  expect(
    await (await openOwnNetwork(runtime, flat)).describe({ rgb: new Uint8Array(3 * 128 * 128) }),
  ).toHaveLength(16_384);
});

async function sceneProject() {
  const { folder } = await sceneFolder(10);
  const project = await openProject();
  await project.add(folder, 'label');
  const predict = async (model: string, sources: string, options = {}) => {
    const out = join(scratchFolder(), 'predicted.csv');
    await project.call('export.predictions', { model, sources: [sources], out, ...options });
    return readCsv(out).map((row) => Number(row.p_ball));
  };
  const stored = async () => (await project.rows()).map((row) => expect.closeTo(Number(row.p_ball), 4));
  return { ...project, scenes: folder, predict, stored };
}

test('a named file is used, and every image is seen alike in the run and in predict, even after the folder has moved', async () => {
  const project = await sceneProject();
  const pretrained = gridNetwork();
  const moved = `${project.scenes}-moved`;
  expect(await project.fit({ pretrained, folds: 0 })).toMatchObject({
    features: ['grid.onnx'],
    featureWarnings: [],
  });
  const model = await project.exportAs('model');
  expect(readJson(model).recipe.network).toMatchObject({ name: 'grid.onnx', input: 'sources' });
  expect(await project.predict(model, project.scenes)).toEqual(await project.stored());
  expect(readFileSync(await project.exportAs('embeddings'), 'latin1')).toContain(
    "'<f4', 'fortran_order': False, 'shape': (20, 16,)",
  );

  renameSync(project.scenes, moved);
  expect((await project.fit({ pretrained, folds: 0 })).featureWarnings).toEqual([]);
  const { warnings } = await project.fit({ pretrained, folds: 0, relearn: true });
  expect(warnings.map(({ code }) => code)).toContain('missing-sources');
  const fromCopies = await project.exportAs('model');
  expect(readJson(fromCopies).recipe.network.input).toBe('copies');
  expect(await project.predict(fromCopies, moved)).toEqual(await project.stored());

  renameSync(pretrained, `${pretrained}.moved`);
  await expect(project.predict(model, moved)).rejects.toThrow('needs the network grid.onnx, which is not at');
  await expect(project.predict(model, moved, { pretrained: gridNetwork(80) })).rejects.toThrow(
    'another network',
  );
  expect(await project.predict(model, moved, { pretrained: `${pretrained}.moved` })).toHaveLength(20);
  await expect(project.fit({ pretrained })).rejects.toThrow('it does not exist');
  await expect(project.fit({ pretrained, recipe: 'paper' })).rejects.toThrow('automatic recipe');
  expect((await project.call('map.layout', {})).ids).toHaveLength(20);
});

test('new images get the predictions that predict gives them', async () => {
  const project = await sceneProject();
  await project.fit({ pretrained: gridNetwork(), folds: 0 });
  const { folder } = await sceneFolder(3, 10);
  await project.add(folder);
  expect(await project.predict(await project.exportAs('model'), folder)).toEqual(
    (await project.stored()).slice(20),
  );
});

test('ONNX Runtime keeps no identifier and no queue of reports, whatever the environment asks', async () => {
  const project = await sceneProject();
  const home = scratchFolder();
  const env = {
    ...process.env,
    HOME: home,
    XDG_CACHE_HOME: home,
    TMPDIR: home,
    LOCALAPPDATA: home,
    ORT_DISABLE_TELEMETRY: '0',
  };
  const fit = spawnSync(
    process.execPath,
    [bin, 'fit', project.file, '--pretrained', gridNetwork(), '--folds', '0'],
    {
      env,
      encoding: 'utf8',
    },
  );
  expect(fit.stdout).toContain('your own network');
  expect(readdirSync(home).filter((name) => name !== 'node-compile-cache')).toEqual([]);
  process.env.ORT_DISABLE_TELEMETRY = '0';
  await loadRuntime();
  expect(process.env.ORT_DISABLE_TELEMETRY).toBe('1');
});

test('where the runtime cannot load, a named network is refused and ours is done without', async () => {
  const broken = scratchFolder();
  cpSync(join(root, 'out', 'main'), join(broken, 'out', 'main'), { recursive: true });
  const project = await openProject(undefined, {
    ...nodeRuntime(root),
    launchWorker: nodeRuntime(broken).launchWorker,
  });
  await project.add(digitFolder({ one: 1, seven: 7 }, 6), 'label');
  await expect(project.fit({ pretrained: gridNetwork(4, 'unseen.onnx') })).rejects.toThrow(
    'cannot load on this computer',
  );
  if (!realWeights) return;
  installRealWeights();
  const { warnings } = await project.fit({ folds: 0 });
  expect(warnings).toContainEqual({
    code: 'pretrained-unavailable',
    message: expect.stringContaining('cannot load on this computer'),
  });
});
