// An encoder is all that is learned from the images without labels. It turns an image into principal scores.
import { clamp, mean, sum } from '../numeric/arrays';
import { type Dense, joinColumns, squaredLengths } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { columnMeans, type Projection, principalComponents, project } from '../numeric/pca';
import { createRandom } from '../numeric/random';
import { squaredNorm } from '../numeric/small-matrices';
import { BASES, type Base, type FeatureSetName, type FeatureSpace, learnJoins, SCORES_PER_BASE } from './feature-sets';
import { describeGradients } from './gradients';
import { halved, type ImageShape, type Images } from './images';
import { type Dictionary, describePatches, learnDictionary } from './patches';

/** The two sizes at which the descriptors look: layout at the small one, and texture at the large. */
export interface Sizes<Each> {
  small: Each;
  large: Each;
}

export interface Encoder extends FeatureSpace {
  shapes: Sizes<ImageShape>;
  parts: Dictionary;
  fineTexture: Dictionary;
  coarseTexture: Dictionary;
  projections: Record<Base, Projection>;
}

const SMALL_SIDE = 32;
const LEAST_SIDE = 16;
/** Centred objects measure 0.3 and more; textures and snapshots, about 0.05. */
const LAYOUT_THRESHOLD = 0.12;

/** From the typical working copy's size. Tiny images are enlarged, so that patches fit in them. */
export function encoderShapes(rows: number, cols: number, channels: number): Sizes<ImageShape> {
  return {
    small: { rows: clamp(rows, LEAST_SIDE, SMALL_SIDE), cols: clamp(cols, LEAST_SIDE, SMALL_SIDE), channels },
    large: { rows: Math.max(rows, LEAST_SIDE), cols: Math.max(cols, LEAST_SIDE), channels },
  };
}

function onHeap({ heap }: Engine, images: Images): Images {
  const data = heap.u8(images.data.length);
  data.set(images.data);
  return { ...images, data };
}

function describe(
  engine: Engine,
  base: Base,
  images: Sizes<Images>,
  dictionaries: Pick<Encoder, 'parts' | 'fineTexture' | 'coarseTexture'>,
): Dense {
  if (base === 'shape') return describeGradients(engine, onHeap(engine, images.small));
  if (base === 'parts') return describePatches(engine, onHeap(engine, images.small), dictionaries.parts);
  return joinColumns([
    describePatches(engine, onHeap(engine, images.large), dictionaries.fineTexture),
    describePatches(engine, onHeap(engine, halved(images.large)), dictionaries.coarseTexture),
  ]);
}

/**
 * How much the average response differs from cell to cell, against how much images differ. It is near zero for
 * textures, where nothing has a place of its own.
 */
function layoutStrength(parts: Dense, cells: number): number {
  const means = columnMeans(parts);
  const perCell = parts.cols / cells;
  const acrossCells = columnMeans({ rows: cells, cols: perCell, values: Float32Array.from(means) });
  const betweenCells = sum(means.map((value, j) => (value - acrossCells[j % perCell]) ** 2));
  const betweenImages = mean(squaredLengths(parts)) - squaredNorm(means);
  // The second term is what sampling alone would give.
  return betweenCells / (betweenImages || 1) - 1 / parts.rows;
}

/** Learns from a sample of a collection of `total` images, and returns the sample's scores too. */
export function learnEncoder(
  engine: Engine,
  sample: Sizes<Images>,
  total: number,
  onStep: (done: number, steps: number) => void,
): { encoder: Encoder; scores: Dense } {
  // The seed is fixed, so that one cache serves every run.
  const random = createRandom(1);
  const steps = 1 + BASES.length;
  const colour = sample.small.channels > 1;
  const dictionaries = {
    parts: learnDictionary(
      engine,
      sample.small,
      colour ? { atoms: 256, cells: 3, stride: 1 } : { atoms: 96, cells: 4, stride: 1 },
      random,
    ),
    fineTexture: learnDictionary(engine, sample.large, { atoms: 64, cells: 1, stride: 2 }, random),
    coarseTexture: learnDictionary(engine, halved(sample.large), { atoms: 64, cells: 1, stride: 1 }, random),
  };
  const projections = {} as Record<Base, Projection>;
  // Without a layout, texture is what is left, but a small image has too little of it to stand alone.
  let natural: FeatureSetName =
    Math.min(sample.large.rows, sample.large.cols) >= 2 * SMALL_SIDE ? 'texture' : 'shape+parts+texture';
  const scores = joinColumns(
    BASES.map((base, b) =>
      engine.heap.scope(() => {
        onStep(1 + b, steps);
        const descriptors = describe(engine, base, sample, dictionaries);
        if (base === 'parts' && layoutStrength(descriptors, dictionaries.parts.cells ** 2) > LAYOUT_THRESHOLD)
          natural = 'shape+parts';
        projections[base] = principalComponents(engine, descriptors, SCORES_PER_BASE, random);
        return project(engine, descriptors, projections[base]);
      }),
    ),
  );
  const shapeOf = ({ rows, cols, channels }: Images): ImageShape => ({ rows, cols, channels });
  const space = learnJoins(
    engine,
    scores,
    BASES.map((base) => projections[base].variances),
    total,
    random,
  );
  return {
    encoder: {
      ...space,
      natural,
      ...dictionaries,
      projections,
      shapes: { small: shapeOf(sample.small), large: shapeOf(sample.large) },
    },
    scores,
  };
}

export const encode = (engine: Engine, encoder: Encoder, images: Sizes<Images>): Dense =>
  joinColumns(
    BASES.map((base) =>
      engine.heap.scope(() => project(engine, describe(engine, base, images, encoder), encoder.projections[base])),
    ),
  );
