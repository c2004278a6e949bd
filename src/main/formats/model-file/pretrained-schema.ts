import { z } from 'zod';
import {
  PRETRAINED_SETS,
  type PretrainedFeatures,
  piecesOfRow,
  SET_RECIPES,
} from '../../../model/features/pretrained-sets';
import { sum } from '../../../model/numeric/arrays';
import { dense, floats, MISMATCH, projection, upTo } from './array-schemas';

/** The largest input of a user's own network. */
export const LARGEST_SIDE = 2048;

/** Which network described a model's images, and how it saw them. */
export const networkSchema = z.object({
  name: z.string(),
  sha256: z.string().length(64),
  /** Where a user's own network was at the time of the fit. */
  file: z.string().optional(),
  rows: upTo(LARGEST_SIDE),
  cols: upTo(LARGEST_SIDE),
  input: z.enum(['sources', 'copies']),
});
export type NetworkRecord = z.infer<typeof networkSchema>;

function agrees(learned: PretrainedFeatures): boolean {
  const { means, deviations, sets } = learned;
  const pieces = piecesOfRow(learned);
  const widthOf = (names: string[]): number =>
    sum(pieces.filter(({ name }) => names.includes(name)).map(({ width }) => width));
  return (
    means.length === sum(pieces.map(({ width }) => width)) &&
    deviations.length === means.length &&
    sets.every(
      ({ name, projection: { basis }, sample }) =>
        basis.rows === widthOf(SET_RECIPES[name].pieces) && sample.cols === basis.cols,
    )
  );
}

export const pretrainedSchema: z.ZodType<PretrainedFeatures> = z
  .object({
    means: floats,
    deviations: floats,
    sets: z.array(z.object({ name: z.enum(PRETRAINED_SETS), projection, sample: dense })),
  })
  .refine(agrees, MISMATCH);
