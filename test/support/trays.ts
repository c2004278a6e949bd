import { join } from 'node:path';
import sharp from 'sharp';
import { createRandom } from '../../src/model/numeric/random';
import { scratchFolder, write } from './files';

/** Six things on a shaded tray of 600 by 400: red discs of radius 20, and green ellipses of 120 by 50. */
export function thingsOn(nth: number) {
  const random = createRandom(nth);
  return [0, 1, 2, 3, 4, 5].map((place) => {
    const x = 90 + 200 * (place % 3) + random.below(30);
    const y = 80 + 200 * Math.floor(place / 3) + random.below(40);
    return (place + nth) % 2
      ? { x, y, across: 20, down: 20, name: 'berry' }
      : { x, y, across: 60, down: 25, name: 'leaf' };
  });
}

export function tray(things, extra = '') {
  const shapes = things.map(
    ({ x, y, across, down, name }) =>
      `<ellipse cx="${x}" cy="${y}" rx="${across}" ry="${down}" fill="rgb(${name === 'berry' ? `${170 + (x % 40)},30,40` : `40,${120 + (x % 40)},50`})"/>`,
  );
  return sharp(
    Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="600" height="400"><radialGradient id="lamp" r="0.9"><stop stop-color="#eee"/><stop offset="1" stop-color="#bbb"/></radialGradient>
      <rect width="600" height="400" fill="url(#lamp)"/>${shapes.join('')}${extra}</svg>`),
  ).removeAlpha();
}

export async function trayFolder(count: number, from = 0, name = 'trays') {
  const folder = join(scratchFolder(), name);
  for (let nth = from; nth < from + count; nth++)
    write(join(folder, `${nth}.png`), await tray(thingsOn(nth)).png().toBuffer());
  return folder;
}
