import { z } from 'zod';
import type { KernelRidge } from '../../../model/classify/kernel-ridge';
import { type BuiltInFeatures, EXTRACTORS } from '../../../model/features/built-in';
import { BUILT_IN_SETS, EXTRACTOR_NAMES, extractorsOf } from '../../../model/features/built-in-sets';
import { PATCH_SIDE } from '../../../model/features/patches';
import { MAX_DIMENSIONS, SCORES_PER_EXTRACTOR } from '../../../model/tuning';
import { pack } from '../packing';
import { MAX_COPY_SIDE } from '../working-copy';
import { dense, floats, MISMATCH, projection, upTo } from './array-schemas';

const side = upTo(MAX_COPY_SIDE).min(2 * PATCH_SIDE);
const shape = z.object({ rows: side, cols: side, channels: z.literal([1, 3]) });
const dictionary = z
  .object({ atoms: upTo(1024).multipleOf(16), cells: upTo(8), stride: upTo(8), filters: dense, bias: floats })
  .refine(({ atoms, filters, bias }) => filters.cols === atoms && bias.length === atoms, MISMATCH);

function agrees(learned: BuiltInFeatures): boolean {
  const { shapes, parts, fineTexture, coarseTexture, projections, variances, joins, dimensions } = learned;
  const { channels } = shapes.small;
  return (
    shapes.large.channels === channels &&
    [parts, fineTexture, coarseTexture].every(({ filters }) => filters.rows === PATCH_SIDE ** 2 * channels) &&
    EXTRACTOR_NAMES.every(
      (name, e) =>
        projections[name].basis.rows === EXTRACTORS[name].width(learned, channels) &&
        projections[name].basis.cols === SCORES_PER_EXTRACTOR &&
        variances[e]?.length === SCORES_PER_EXTRACTOR,
    ) &&
    BUILT_IN_SETS.every((set) => {
      const joined = extractorsOf(set).length;
      return (
        joined === 1 ||
        (joins[set]?.basis.rows === dimensions * joined && joins[set].basis.cols === MAX_DIMENSIONS)
      );
    })
  );
}

export const builtInSchema: z.ZodType<BuiltInFeatures> = z
  .object({
    shapes: z.object({ small: shape, large: shape }),
    parts: dictionary,
    fineTexture: dictionary,
    coarseTexture: dictionary,
    projections: z.record(z.enum(EXTRACTOR_NAMES), projection),
    variances: z.array(floats),
    dimensions: upTo(MAX_DIMENSIONS),
    joins: z.partialRecord(z.enum(BUILT_IN_SETS), projection),
    natural: z.enum(BUILT_IN_SETS),
  })
  .refine(agrees, MISMATCH);

/** Model files call kernel ridge the discriminant, and its gamma the sharpness. */
export const discriminantSchema: z.ZodType<KernelRidge> = z
  .object({ support: dense, sharpness: z.number().positive(), weights: dense })
  .refine(({ support, weights }) => support.rows === weights.rows, MISMATCH)
  .transform(({ support, sharpness, weights }) => ({ support, gamma: sharpness, weights }));

export const packDiscriminant = ({ support, gamma, weights }: KernelRidge): unknown =>
  pack({ support, sharpness: gamma, weights });
