import type { Images } from '../../src/model/features/images';

/** Square grey images, as both of an extractor's sizes. */
export function greyImages(count: number, side: number, at: (image: number, y: number, x: number) => number) {
  const data = new Uint8Array(count * side * side).map((_, e) =>
    at(Math.floor(e / side / side), Math.floor(e / side) % side, e % side),
  );
  const images: Images = { count, rows: side, cols: side, channels: 1, data };
  return { small: images, large: images };
}
