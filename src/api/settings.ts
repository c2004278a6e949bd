import { z } from 'zod';
import { FEATURE_SETS } from '../model/features/feature-sets';
import { FAMILY_NAMES } from '../model/mixture/families/family';
import { FEWEST_RESAMPLES, MOST_RESAMPLES } from '../model/mixture/inference/bootstrap';
import { AUTO_SCALE, findScale, type Side, scaleChoices } from '../model/mixture/scales/names';
import { SEARCH_DEFAULTS } from '../model/mixture/search/plan';
import { MAX_DIMENSIONS } from '../model/tuning';
import { LIMITS } from './limits';

const whole = (low: number, high: number): z.ZodNumber => z.number().int().min(low).max(high);

export const RECIPES = ['auto', 'paper', 'plain'] as const;
export const RESAMPLINGS = ['smooth', 'point'] as const;
export const NAME_USES = ['auto', 'none'] as const;
export const CRITERIA = ['bic', 'icl'] as const;

export const sizeSchema = z
  .object({ rows: whole(1, LIMITS.matrixSide), cols: whole(1, LIMITS.matrixSide) })
  .refine(
    ({ rows, cols }) => rows * cols <= LIMITS.matrixValues,
    `must hold at most ${LIMITS.matrixValues} values`,
  );
export type Size = z.infer<typeof sizeSchema>;

const scaleSchema = (side: Side): z.ZodString =>
  z
    .string()
    .refine((name) => name === AUTO_SCALE || findScale(side, name), `must be one of ${scaleChoices(side)}`);

export const PAPER_SIZE: Size = { rows: 10, cols: 10 };

/** How the paper prepares its digits. */
const AS_IN_THE_PAPER = { size: PAPER_SIZE, resample: 'point', noise: 2, offset: 50 } as const;

export const isAsInThePaper = ({
  size = PAPER_SIZE,
  resample,
  noise = 2,
  offset = 50,
}: Partial<FitSettings>): boolean =>
  JSON.stringify({ size: { rows: size.rows, cols: size.cols }, resample, noise, offset }) ===
  JSON.stringify(AS_IN_THE_PAPER);

/** The settings that no task owns. One that is left out is chosen from the data. */
export const fitSettingsSchema = z.object({
  /** Left out, it follows from the other settings and from the labels. */
  task: z.string().max(100).optional(),
  recipe: z.enum(RECIPES).optional(),
  size: sizeSchema.optional(),
  resample: z.enum(RESAMPLINGS).default('smooth'),
  noise: z.number().min(0).max(255).default(2),
  offset: z.number().min(0).max(1000).default(50),
  families: z.array(z.enum(FAMILY_NAMES)).min(1).max(FAMILY_NAMES.length).default(['skew-t']),
  /** Left out, the scales are free under `paper` and `plain`. */
  rowScale: scaleSchema('rowScale').optional(),
  columnScale: scaleSchema('columnScale').optional(),

  groups: z
    .object({ from: whole(1, LIMITS.classes), to: whole(1, LIMITS.classes) })
    .refine(({ from, to }) => from <= to, 'must go from the smaller number to the larger')
    .optional(),
  criterion: z.enum(CRITERIA).default(SEARCH_DEFAULTS.criterion),
  supervision: z.number().gt(0).max(1).optional(),
  withhold: z.number().min(0).lt(1).default(0),
  folds: whole(0, 100)
    .refine((folds) => folds !== 1, 'must be 0, or at least 2')
    .default(5),
  /** A field whose values name items that belong together, and are never split between training and scoring. */
  groupBy: z.string().min(1).max(LIMITS.classNameLength).optional(),
  starts: whole(1, 1000).optional(),
  maxIterations: whole(1, 1e6).optional(),
  tolerance: z.number().min(0).default(SEARCH_DEFAULTS.tolerance),
  seed: whole(0, 2 ** 31 - 1).default(SEARCH_DEFAULTS.seed),
  /** How many times to resample the items, for standard errors and ranges. */
  bootstrap: whole(0, MOST_RESAMPLES)
    .refine(
      (resamples) => resamples === 0 || resamples >= FEWEST_RESAMPLES,
      `must be 0, or at least ${FEWEST_RESAMPLES}`,
    )
    .optional(),
  descriptor: z.enum(FEATURE_SETS).optional(),
  /** `auto` uses the network where it is installed and helps. Anything but that and `none` is the path of an ONNX file. */
  pretrained: z.string().min(1).max(32_767).default('auto'),
  /** Left out or `auto`, the classes' names guide the fit where a network that reads them is installed. */
  names: z.enum(NAME_USES).optional(),
  /** Shows the network 112 pixels a side in place of 224. */
  quick: z.boolean().optional(),
  /** Uses only what one ONNX file can hold, which leaves out the built-in features. */
  portable: z.boolean().optional(),
  /** Leaves out a network that has yet to describe the images, so that the app can give a first result at once. */
  early: z.boolean().optional(),
  dimensions: whole(1, MAX_DIMENSIONS).optional(),
  perClass: whole(1, 16).optional(),
  /** Has the extractors learn from the collection as it is now. */
  relearn: z.boolean().optional(),
});

export type FitSettings = z.output<typeof fitSettingsSchema>;
export type RecipeName = (typeof RECIPES)[number];
export type Resampling = (typeof RESAMPLINGS)[number];
