import { join } from 'node:path';
import sharp from 'sharp';
import { createRandom } from '../../src/model/numeric/random';
import { scratchFolder, write } from './files';

const SIDE = 64;

/** Pictures of noise, no two tiles of which are alike. */
export async function speckledFolder(count: number, from = 0) {
  const folder = join(scratchFolder(), `speckles-${from}`);
  for (let nth = from; nth < from + count; nth++) {
    const random = createRandom(nth);
    const pixels = new Uint8Array(SIDE * SIDE * 3).map(() => random.below(256));
    const image = sharp(pixels, { raw: { width: SIDE, height: SIDE, channels: 3 } });
    write(join(folder, `${nth}.png`), await image.png().toBuffer());
  }
  return folder;
}
