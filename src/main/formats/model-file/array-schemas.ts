// The packed arrays of model files. Their sizes are checked against each other, because the kernels trust them.
import { z } from 'zod';
import { unpackFloats } from '../packing';

export const MISMATCH = 'has sizes that do not agree';
export const upTo = (most: number): z.ZodNumber => z.number().int().min(1).max(most);

export const floats = z
  .object({ float32: z.string() })
  .transform(({ float32 }) => unpackFloats(float32))
  .refine((values) => values.every(Number.isFinite), 'must hold finite numbers');
export const dense = z
  .object({ rows: upTo(1e6), cols: upTo(1e6), values: floats })
  .refine(({ rows, cols, values }) => values.length === rows * cols, MISMATCH);
export const projection = z
  .object({ basis: dense, centre: floats, variances: floats })
  .refine(
    ({ basis, centre, variances }) => centre.length === basis.cols && variances.length === basis.cols,
    MISMATCH,
  );
