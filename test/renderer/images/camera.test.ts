import fc from 'fast-check';
import { expect, test } from 'vitest';
import { panned, placeOf, WHOLE, zoomed } from '../../../src/renderer/images/camera';

const image = { width: 4000, height: 3000 };
const stage = { width: 800, height: 600 };
const between = (min, max) => fc.double({ min, max, noNaN: true });

test('zooming keeps the point under the cursor where it is', () => {
  fc.assert(
    fc.property(between(0, 800), between(0, 600), between(1, 60), (x, y, zoom) => {
      const { left, top, width, height } = placeOf(zoomed(WHOLE, image, stage, zoom, [x, y]), image, stage);
      expect([(x - left) / width, (y - top) / height]).toEqual([
        expect.closeTo(x / 800),
        expect.closeTo(y / 600),
      ]);
    }),
    { seed: 1 },
  );
});

test('panning stops at the edge, and comes back at once', () => {
  const far = panned(zoomed(WHOLE, image, stage, 2), image, stage, 9999, 0);
  expect(placeOf(far, image, stage)).toEqual({ left: 0, top: -300, width: 1600, height: 1200 });
  expect(placeOf(panned(far, image, stage, -10, 0), image, stage).left).toBeCloseTo(-10);
});
