import { join } from 'node:path';
import { expect, test } from 'vitest';
import { collectionOf } from '../../../src/main/features/cache';
import { readContents } from '../../../src/main/store/items/contents';
import { range } from '../../../src/model/numeric/arrays';
import { createRandom } from '../../../src/model/numeric/random';
import { openProject } from '../../support/backend';
import { npy, write } from '../../support/files';

const EACH = 500;
const SIDE = 8;

/** Items 1 to EACH all differ, and as many after them are one blank image. */
async function withBlanks(grey: number) {
  const opened = await openProject();
  const random = createRandom(1);
  const pixels = Uint8Array.from(range(2 * EACH * SIDE ** 2), (at) =>
    at < EACH * SIDE ** 2 ? random.below(256) : grey,
  );
  await opened.add(write(join(opened.folder, 'tiles.npy'), npy('|u1', [2 * EACH, SIDE, SIDE], pixels)));
  return { ...opened, project: opened.session.project };
}

const blanksAmong = (ids: Int32Array) => ids.filter((id) => id > EACH).length;

test.each([0, 128, 255])(
  'blank images of grey %i have their fair share of every part of the order',
  async (grey) => {
    const contents = readContents((await withBlanks(grey)).project);
    expect([...contents.ids.toSorted()]).toEqual(range(2 * EACH).map((i) => i + 1));
    // Four standard deviations of a binomial count.
    for (const part of range(10))
      expect(Math.abs(blanksAmong(contents.ids.subarray(100 * part, 100 * (part + 1))) - 50)).toBeLessThan(
        20,
      );
    expect(contents.idsOf(contents.keyOf(2 * EACH))).toHaveLength(EACH);
    expect(contents.idsOf(contents.keyOf(7))).toEqual([7]);
  },
);

test('features are learned from only a few of the blank images, and all of them are classified', async () => {
  const { call, fit, project, rows } = await withBlanks(255);
  const collection = collectionOf(project);
  expect([collection.length, blanksAmong(collection)]).toEqual([EACH + 16, 16]);
  const fixes = range(5).flatMap((i) => [
    { id: 1 + i, name: 'noise' },
    { id: 2 * EACH - i, name: 'blank' },
  ]);
  await call('labels.fix', { fixes });
  await fit({ pretrained: 'none', folds: 0 });
  expect((await rows()).filter(({ predicted }, i) => predicted !== (i < EACH ? 'noise' : 'blank'))).toEqual(
    [],
  );
});

test('blank images lie in one small spot on the map', async () => {
  const { positions } = await (await withBlanks(255)).call('map.layout', {});
  for (const axis of [0, 1]) {
    const places = range(2 * EACH).map((i) => positions[2 * i + axis]);
    const [all, blanks] = [places, places.slice(EACH)].map((some) => Math.max(...some) - Math.min(...some));
    expect(blanks).toBeLessThan(all / 4);
  }
});
