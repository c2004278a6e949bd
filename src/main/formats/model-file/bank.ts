// A bank is most of a model file. Each of its patches is only a direction, so eight bits a value are enough.
import { z } from 'zod';
import { type Bank, RARITY_BLOCKS, TOKEN_WIDTH } from '../../../model/features/tokens';
import { range } from '../../../model/numeric/arrays';
import { type Dense, rowOf, unitRows } from '../../../model/numeric/dense';
import { dense, MISMATCH, upTo } from './array-schemas';

function inEightBits(patches: Dense): Int8Array {
  const largest = range(patches.rows).map((i) => Math.max(...rowOf(patches, i).map(Math.abs)) || 1);
  return new Int8Array(
    patches.values.map((value, e) => Math.round((127 * value) / largest[Math.floor(e / patches.cols)])),
  );
}

const fromEightBits = ({ rows, cols }: Pick<Dense, 'rows' | 'cols'>, bytes: Int8Array): Dense =>
  unitRows({ rows, cols, values: Float32Array.from(bytes) });

/** A bank is rounded as it is drawn, so that a saved model gives exactly the answers of its run. */
export const rounded = (patches: Dense): Dense => fromEightBits(patches, inEightBits(patches));

/** Null for a bank that an earlier release drew, which must keep all its bits. */
export function compactBank({ owners, patches }: Bank): unknown {
  const isRounded = patches.every((each) =>
    rounded(each).values.every((value, e) => value === each.values[e]),
  );
  return isRounded
    ? { owners, patches: patches.map((each) => ({ ...each, values: inEightBits(each) })) }
    : null;
}

const compact = z
  .object({ rows: upTo(1e6), cols: upTo(1e6), values: z.object({ int8: z.string() }) })
  .refine(({ rows, cols, values }) => Buffer.from(values.int8, 'base64').length === rows * cols, MISMATCH)
  .transform((each) => fromEightBits(each, new Int8Array(Buffer.from(each.values.int8, 'base64'))));

export const bankSchema: z.ZodType<Bank> = z
  .object({
    owners: z.array(z.string()),
    patches: z.array(z.union([dense, compact])).length(RARITY_BLOCKS.length),
  })
  .refine(
    ({ owners, patches }) =>
      patches.every(({ rows, cols }) => rows === owners.length && cols === TOKEN_WIDTH),
    MISMATCH,
  );
