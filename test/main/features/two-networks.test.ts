import { expect, test, vi } from 'vitest';
import { fitSettingsSchema } from '../../../src/api/settings';
import { ownNetwork } from '../../../src/main/features/network/networks';
import { networksFor } from '../../../src/main/features/network/project-network';
import { projectFeatures } from '../../../src/main/features/project-features';
import { type AutomaticRecipe, partsAgree } from '../../../src/main/formats/model-file/automatic-schema';
import { chooseFeatures } from '../../../src/model/classify/choices';
import { featureSet } from '../../../src/model/features/feature-sets';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { createRandom } from '../../../src/model/numeric/random';
import { openProject } from '../../support/backend';
import { listItems } from '../../support/items';
import { gridNetwork, onnxFile, SHAPE_NAMES, shapeFolder } from '../../support/networks';

vi.mock('../../../src/main/features/network/project-network', { spy: true });

const SIDE = 64;

/** Sees only the top left pixel, which is background. */
const cornerNetwork = (): string =>
  onnxFile(
    'corner.onnx',
    (graph) => {
      const corner = graph.node('AveragePool', ['image'], { kernel_shape: [1, 1], strides: [SIDE, SIDE] });
      graph.node('Flatten', [corner], {}, 'features');
    },
    [1, 3, SIDE, SIDE],
    [1, 3],
  );

test('two networks that give sets of one name are kept apart', async () => {
  const engine = createEngine();
  const { add, session } = await openProject();
  await add(await shapeFolder(10));
  const items = listItems(session.project);
  const ids = Int32Array.from(items, ({ id }) => id);
  const labels = Int32Array.from(items, ({ path }) => SHAPE_NAMES.indexOf(path.split('/')[1]));
  const files = [cornerNetwork(), gridNetwork(SIDE)];
  const features = await session.quietly(async (job) => {
    const networks = [await ownNetwork(job, files[0]), await ownNetwork(job, files[1])];
    vi.mocked(networksFor).mockResolvedValue(networks);
    const options = { ...fitSettingsSchema.parse({}), pretrained: files[0] };
    return projectFeatures(session.project, job, ids, { ...options, networks: ['corner.onnx', 'grid.onnx'] });
  });
  const described = features.read(ids);

  const { shares, trials } = chooseFeatures(engine, described, labels, SHAPE_NAMES.length, createRandom(1));
  expect(trials.map(({ name, network }) => `${name} ${network}`)).toEqual([
    'own corner.onnx',
    'own grid.onnx',
  ]);
  expect(trials[0].accuracy).toBeLessThan(0.6);
  expect(trials[1].accuracy).toBeGreaterThan(0.8);
  expect(shares[0]).toMatchObject({ name: 'own', network: 'grid.onnx' });

  // A name alone, as in an older model, means the first.
  expect(featureSet(engine, described, 'own').wide().cols).toBe(3);
  const width = featureSet(engine, described, shares[0]).wide().cols;
  expect(width).toBeGreaterThan(3);

  const kept = (some: typeof shares) => features.modelParts(some, false).networks;
  expect(kept([shares[0]]).map(({ network }) => network.name)).toEqual(['grid.onnx']);

  const both = kept(trials.map((trial) => ({ ...trial, share: 0.5 })));
  const landmarks = { rows: 1, cols: width, values: new Float32Array(width) };
  function agreesWith(network: string): boolean {
    const recipe: AutomaticRecipe = {
      name: 'auto',
      descriptor: 'own',
      shares: [{ name: 'own', network, share: 1 }],
      networks: both.map((each) => each.network),
    };
    return partsAgree(recipe, { encoder: { networks: both }, landmarks }, 2, SHAPE_NAMES.length);
  }
  expect(['grid.onnx', 'corner.onnx', 'other.onnx'].map(agreesWith)).toEqual([true, false, false]);
});
