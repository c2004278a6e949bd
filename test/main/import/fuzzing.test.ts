import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/files';
import { PARSERS, PLAIN_REFUSAL } from '../../support/fuzzing';

test.each(Object.entries(PARSERS))(
  'damaged input gives a result or a plain refusal: %s',
  async (_, { inputs, read }) => {
    const folder = scratchFolder();
    const outcomes = new Set();
    await fc.assert(
      fc.asyncProperty(inputs, async (bytes) => {
        const refusal = await read(bytes, folder);
        outcomes.add(refusal === null);
        if (refusal !== null) expect(refusal).toMatch(PLAIN_REFUSAL);
      }),
      { numRuns: 300 },
    );
    expect(outcomes.size).toBe(2);
  },
);
