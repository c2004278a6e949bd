import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../../../src/model/numeric/arrays';
import { ascendingPlaces } from '../../../src/model/numeric/order';

test('the radix sort agrees with a stable comparing sort, for any numbers', () => {
  const key = fc.oneof(fc.double({ noNaN: true }), fc.integer({ min: -3, max: 3 }), fc.constant(-0));
  fc.assert(
    fc.property(fc.array(key, { maxLength: 60 }), (keys) => {
      const compared = range(keys.length).sort(
        (a, b) => Number(keys[a] > keys[b]) - Number(keys[a] < keys[b]),
      );
      expect([...ascendingPlaces(keys)]).toEqual(compared);
    }),
    { seed: 1 },
  );
});
