// What the rows and the columns of matrices are called, where they came from a table.
import { z } from 'zod';
import { LIMITS } from './limits';

const names = z.array(z.string()).min(1).max(LIMITS.matrixSide);

export const sidesSchema = z.object({
  rows: names,
  columns: names,
  /** The side that is time, if one is, and where each of its lines lies in time. Dates are in days. */
  time: z.object({ side: z.enum(['rows', 'columns']), places: z.array(z.number()) }).nullable(),
});
export type Sides = z.infer<typeof sidesSchema>;
