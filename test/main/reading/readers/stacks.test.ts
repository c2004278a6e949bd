import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readArray } from '../../../../src/main/reading/readers/numeric-array';
import { range } from '../../../../src/model/numeric/arrays';
import { createRandom } from '../../../../src/model/numeric/random';
import { npy, scratchFolder, write } from '../../../support/files';
import { decodeFile, pixelsOf } from '../../../support/formats';

test('a large array is read a piece at a time, in any order', () => {
  const bytes = npy(
    '<f8',
    [4000, 10, 10],
    Float64Array.from(range(400_000), (i) => i / 7),
  );
  let longest = 0;
  const array = readArray({
    length: bytes.length,
    read(start, length) {
      longest = Math.max(longest, length);
      return bytes.subarray(start, start + length);
    },
  });
  const random = createRandom(1);
  const positions = [
    0,
    399_999,
    ...range(200).map(() => random.below(400_000)),
    ...range(200).map((i) => 131_000 + i),
  ];
  expect(positions.map((position) => array.at(position))).toEqual(positions.map((position) => position / 7));
  expect(longest).toBeLessThan(bytes.length / 2);
});

test('a large stack on the disk gives its images, and is refused when it is cut short', async () => {
  const values = new Uint8Array(300 * 128 * 128).map((_, i) => i % 251);
  const bytes = npy('|u1', [300, 128, 128], values);
  const file = write(join(scratchFolder(), 'large.npy'), bytes);
  const pages = await decodeFile(file, {}, 70);
  for (const page of [0, 63, 64, 69])
    expect(
      Buffer.compare(pixelsOf(pages[page]).data, values.subarray(page * 128 * 128, (page + 1) * 128 * 128)),
    ).toBe(0);
  truncateSync(file, bytes.length - 1);
  expect(await decodeFile(file)).toEqual([{ reason: 'the file is cut short' }]);
});
