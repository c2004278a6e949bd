// The built-in features: all that is learned from a collection without labels, and each image's principal scores under it.
import { clamp } from '../numeric/arrays';
import { type Dense, joinColumns, rowSpan } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { type Projection, principalComponents, project } from '../numeric/pca';
import { createRandom } from '../numeric/random';
import { LAYOUT_THRESHOLD, SCORES_PER_EXTRACTOR } from '../tuning';
import { type BuiltInSpace, EXTRACTOR_NAMES, type ExtractorName, learnJoins } from './built-in-sets';
import type { Extractor, Sizes } from './extractor';
import type { ImageShape, Images } from './images';
import { layoutStrength, parts } from './parts';
import { shape } from './shape';
import { texture } from './texture';

type Dictionaries = ReturnType<typeof parts.learn> & ReturnType<typeof texture.learn>;

export const EXTRACTORS: Record<
  ExtractorName,
  Pick<Extractor<Dictionaries>, 'describe' | 'width'> & Pick<Extractor<object>, 'learn'>
> = { shape, parts, texture };

/** Model files call this the encoder. */
export interface BuiltInFeatures extends BuiltInSpace, Dictionaries {
  shapes: Sizes<ImageShape>;
  projections: Record<ExtractorName, Projection>;
}

/** Enough to show an outline, and small enough for hundreds of atoms at every position. */
const SMALL_SIDE = 32;
/** Half of it must still hold a patch. */
const LEAST_SIDE = 16;
/** The strength of a layout is a mean, and settles on this many images. */
const LAYOUT_PROBES = 200;

/** From the typical working copy's size. Tiny images are enlarged, so that patches fit in them. */
export function inputShapes(rows: number, cols: number, channels: number): Sizes<ImageShape> {
  return {
    small: { rows: clamp(rows, LEAST_SIDE, SMALL_SIDE), cols: clamp(cols, LEAST_SIDE, SMALL_SIDE), channels },
    large: { rows: Math.max(rows, LEAST_SIDE), cols: Math.max(cols, LEAST_SIDE), channels },
  };
}

/** Whether images of this shape have enough texture for it to stand alone. */
export const isLarge = ({ rows, cols }: ImageShape): boolean => Math.min(rows, cols) >= 2 * SMALL_SIDE;

/** Learns from a sample of a collection of `total` images. The scores are the sample's, as `builtInScores` would give them. */
export function learnBuiltIn(
  engine: Engine,
  sample: Sizes<Images>,
  total: number,
  onProgress: (share: number) => void,
): { learned: BuiltInFeatures; scores: Dense } {
  // The seed is fixed, so that one cache serves every run.
  const random = createRandom(1);
  const dictionaries: Dictionaries = Object.assign(
    {},
    ...EXTRACTOR_NAMES.map((name) => EXTRACTORS[name].learn(engine, sample, random)),
  );
  const projections = {} as BuiltInFeatures['projections'];
  let hasLayout = false;
  const scores = joinColumns(
    EXTRACTOR_NAMES.map((name, done) =>
      engine.heap.scope(() => {
        onProgress((1 + done) / (1 + EXTRACTOR_NAMES.length));
        const rows = EXTRACTORS[name].describe(engine, sample, dictionaries);
        if (name === 'parts') {
          const probes = rowSpan(rows, 0, Math.min(rows.rows, LAYOUT_PROBES));
          hasLayout = layoutStrength(probes, dictionaries.parts.cells ** 2) > LAYOUT_THRESHOLD;
        }
        projections[name] = principalComponents(engine, rows, SCORES_PER_EXTRACTOR, random);
        return project(engine, rows, projections[name]);
      }),
    ),
  );
  const shapeOf = ({ rows, cols, channels }: Images): ImageShape => ({ rows, cols, channels });
  const variances = EXTRACTOR_NAMES.map((name) => projections[name].variances);
  const learned: BuiltInFeatures = {
    ...learnJoins(engine, scores, variances, total, random),
    // Without a layout, texture is what is left.
    natural: hasLayout ? 'shape+parts' : isLarge(sample.large) ? 'texture' : 'shape+parts+texture',
    ...dictionaries,
    projections,
    shapes: { small: shapeOf(sample.small), large: shapeOf(sample.large) },
  };
  return { learned, scores };
}

/** Images × (extractors · SCORES_PER_EXTRACTOR). */
export const builtInScores = (engine: Engine, learned: BuiltInFeatures, images: Sizes<Images>): Dense =>
  joinColumns(
    EXTRACTOR_NAMES.map((name) =>
      engine.heap.scope(() =>
        project(engine, EXTRACTORS[name].describe(engine, images, learned), learned.projections[name]),
      ),
    ),
  );
