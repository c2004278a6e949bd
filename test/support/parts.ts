import { join } from 'node:path';
import sharp from 'sharp';
import { createRandom } from '../../src/model/numeric/random';
import { scratchFolder, write } from './files';

/** A washer, never quite in the same place. A faulty one has a red blot at its upper right. */
export function washer(nth: number, isFaulty = false, side = 112) {
  const random = createRandom(nth, Number(isFaulty));
  const x = 46 + random.below(80) / 10;
  const y = 46 + random.below(80) / 10;
  const radius = 27 + random.below(30) / 10;
  const blot = isFaulty ? '<path d="M58 14l26 4-6 12 10 14-22 2-4-12z" fill="#c21"/>' : '';
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100" width="${side}" height="${side}"><rect width="100" height="100" fill="#ddd"/>
    <circle cx="${x}" cy="${y}" r="${radius}" fill="none" stroke="#456" stroke-width="16"/>${blot}</svg>`;
  return sharp(Buffer.from(svg)).png().toBuffer();
}

/** `<name>/good/<n>.png` and `<name>/blot/<n>.png`. */
export async function washerFolder(name: string, good: number, faulty: number, from = 0, side = 112) {
  const folder = join(scratchFolder(), name);
  for (let nth = from; nth < from + good; nth++)
    write(join(folder, 'good', `${nth}.png`), await washer(nth, false, side));
  for (let nth = from; nth < from + faulty; nth++)
    write(join(folder, 'blot', `${nth}.png`), await washer(nth, true, side));
  return folder;
}
