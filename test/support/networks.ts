import { copyFileSync, linkSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { OnnxGraph } from '../../src/main/features/network/onnx-graph';
import { createRandom } from '../../src/model/numeric/random';
import { scratchFolder, write } from './files';

/** A folder that holds the network's real weights. Tests that need them are skipped without it. */
export const realWeights = process.env.SKEWMIX_TEST_WEIGHTS;
export const WITHOUT_WEIGHTS =
  'Skipped the tests of the pretrained network: set SKEWMIX_TEST_WEIGHTS to a folder that holds model.safetensors.';

export function installRealWeights(home = process.env.SKEWMIX_HOME as string) {
  const folder = join(home, 'pretrained', 'dinov2-small');
  mkdirSync(folder, { recursive: true });
  copyFileSync(join(realWeights as string, 'model.safetensors'), join(folder, 'model.safetensors'));
  return join(folder, 'model.safetensors');
}

/** A folder in which SigLIP is installed. */
export const realReader = process.env.SKEWMIX_TEST_SIGLIP;
export const WITHOUT_READER =
  'Skipped the tests of names: set SKEWMIX_TEST_SIGLIP to the folder in which siglip-base is installed.';

export function installRealReader(home = process.env.SKEWMIX_HOME as string) {
  const folder = join(home, 'pretrained', 'siglip-base');
  if (!mkdirSync(folder, { recursive: true })) return;
  for (const name of readdirSync(realReader as string)) {
    const from = join(realReader as string, name);
    const to = join(folder, name);
    try {
      linkSync(from, to);
    } catch {
      copyFileSync(from, to);
    }
  }
}

const SHAPES = {
  'red circle': '<circle r="30" fill="#d22"/>',
  'blue square': '<rect x="-27" y="-27" width="54" height="54" fill="#23d"/>',
  'green triangle': '<path d="M0-32L32 26H-32z" fill="#2a3"/>',
};
export const SHAPE_NAMES = Object.keys(SHAPES);

/** `shapes/<name>/<n>.png`: things that a name can tell apart. */
export async function shapeFolder(each: number, from = 0) {
  const folder = join(scratchFolder(), 'shapes');
  for (const [k, [name, shape]] of Object.entries(SHAPES).entries()) {
    for (let nth = from; nth < from + each; nth++) {
      const random = createRandom(k, nth);
      const x = 40 + random.below(48);
      const y = 40 + random.below(48);
      const grey = 200 + random.below(55);
      const svg = `<svg width="128" height="128"><rect width="128" height="128" fill="rgb(${grey},${grey},${grey})"/><g transform="translate(${x} ${y}) scale(${0.7 + random.below(50) / 100})">${shape}</g></svg>`;
      write(join(folder, name, `${nth}.png`), await sharp(Buffer.from(svg)).png().toBuffer());
    }
  }
  return folder;
}

export function onnxFile(
  name: string,
  build: (graph: OnnxGraph) => unknown,
  input: (number | string)[],
  output: (number | string)[],
) {
  const graph = new OnnxGraph();
  build(graph);
  return write(join(scratchFolder(), name), graph.encode({ image: input }, { features: output }));
}

/** Gives the mean of each colour in each cell of a 4×4 grid. */
export const gridNetwork = (side = 160, name = 'grid.onnx') =>
  onnxFile(
    name,
    (graph) => {
      const cell = [side / 4, side / 4];
      graph.node(
        'Flatten',
        [graph.node('AveragePool', ['image'], { kernel_shape: cell, strides: cell })],
        {},
        'features',
      );
    },
    [1, 3, side, side],
    [1, 48],
  );

export const SCENE_SIDE = 168;
export const OBJECT_SIDE = 42;
const OBJECTS = {
  ball: '<circle cx="21" cy="21" r="19" fill="#d22" stroke="#fff" stroke-width="3"/><circle cx="15" cy="14" r="5" fill="#fbb"/>',
  board:
    '<rect width="42" height="42" fill="#fff"/><path d="M0 0h14v14H0zM28 0h14v14H28zM14 14h14v14H14zM0 28h14v14H0zM28 28h14v14H28z"/>',
};

/** `scenes/<kind>/<kind>-<n>.png`: blotchy backgrounds that say nothing, each with one object pasted somewhere. */
export async function sceneFolder(each: number, from = 0) {
  const folder = join(scratchFolder(), 'scenes');
  const places = new Map<string, { left: number; top: number }>();
  for (const [k, [kind, shapes]] of Object.entries(OBJECTS).entries()) {
    for (let nth = from; nth < from + each; nth++) {
      const random = createRandom(k, nth);
      const blotches = Buffer.from(Array.from({ length: 6 * 6 * 3 }, () => 80 + random.below(80)));
      const place = {
        left: random.below(SCENE_SIDE - OBJECT_SIDE),
        top: random.below(SCENE_SIDE - OBJECT_SIDE),
      };
      const input = Buffer.from(`<svg width="${OBJECT_SIDE}" height="${OBJECT_SIDE}">${shapes}</svg>`);
      const scene = sharp(blotches, { raw: { width: 6, height: 6, channels: 3 } })
        .resize(SCENE_SIDE)
        .composite([{ input, ...place }]);
      write(join(folder, kind, `${kind}-${nth}.png`), await scene.png().toBuffer());
      places.set(`scenes/${kind}/${kind}-${nth}.png`, place);
    }
  }
  return { folder, places };
}
