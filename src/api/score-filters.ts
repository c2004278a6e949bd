import { z } from 'zod';
import { id } from './request';

const share = z.number().min(0).max(1);

/** Filters on the tested items of a run. They list the very items that its figures count. */
export const scoreFilters = [
  z.object({ kind: z.literal('mistakes') }),
  /** Those that this run gets right and the other wrong, or the other way round. */
  z.object({ kind: z.enum(['fixed', 'broken']), other: id }),
  /** Those on one side of a threshold on a class's probability, the nearest first. `most` takes only so many. */
  z.object({
    kind: z.enum(['above-threshold', 'below-threshold']),
    id,
    orWorse: z.boolean().optional(),
    threshold: share,
    most: id.optional(),
  }),
] as const;

export type ScoreFilter = z.infer<(typeof scoreFilters)[number]>;
