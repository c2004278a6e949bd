import { expect, test } from 'vitest';
import { bankSchema, compactBank, rounded } from '../../../src/main/formats/model-file/bank';
import { pack } from '../../../src/main/formats/packing';
import { range } from '../../../src/model/numeric/arrays';
import { denseFrom, unitRows } from '../../../src/model/numeric/dense';
import { createRandom } from '../../../src/model/numeric/random';

test('a bank comes back to the last bit, from a quarter of the bytes', () => {
  const drawn = unitRows(denseFrom(50, 384, createRandom(1).normal));
  const bankOf = (patches) => ({ owners: range(50).map(String), patches: [patches, patches] });
  const bank = bankOf(rounded(drawn));
  expect(bankSchema.parse(pack(compactBank(bank)))).toEqual(bank);
  expect(JSON.stringify(pack(compactBank(bank))).length / JSON.stringify(pack(bank)).length).toBeCloseTo(
    0.25,
    2,
  );
  expect(
    Math.max(...drawn.values.map((value, e) => Math.abs(value - bank.patches[0].values[e]))),
  ).toBeLessThan(0.002);
  expect(compactBank(bankOf(drawn))).toBeNull();
});
