// The whole import command, start-up included, beside a Pillow loop that only decodes and resizes.
import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { median, range } from '../src/model/numeric/arrays';
import { greyPng } from '../test/support/files';
import { command } from './command';
import { idxImages, options, scratch } from './harness';
import { peerSeconds } from './peers';

const TURNS = 5;
const PNGS = 60_000;
const PHOTOS = 200;
const MOSAIC = { across: 18, down: 14, side: 224 };

/** In turns, so that a slow spell of the machine falls on both. Returns the size of the project. */
async function importBesidePillow(name: string, folder: string, peer: 'decode' | 'draft'): Promise<number> {
  const project = join(scratch, 'imported.skewmix');
  const turns: { ours: number; pillow: number }[] = [];
  for (const _ of range(TURNS)) {
    rmSync(project, { force: true });
    turns.push({
      pillow: peerSeconds(peer, folder),
      ours: (await command(['import', project, folder, '--folders', 'label'])).seconds,
    });
  }
  const ratios = turns.map(({ ours, pillow }) => pillow / ours);
  console.log(
    `${name}, on ${availableParallelism()} cores: ${median(turns.map(({ ours }) => ours)).toFixed(2)} s, ` +
      `${median(ratios).toFixed(2)} of Pillow's rate (${ratios.map((ratio) => ratio.toFixed(2)).join(', ')})`,
  );
  return statSync(project).size;
}

export async function smallImages() {
  const { images, labels } = idxImages(join(options.data, 'mnist'), PNGS);
  const folder = join(scratch, 'png');
  for (const digit of range(10)) mkdirSync(join(folder, String(digit)), { recursive: true });
  for (const i of range(PNGS))
    writeFileSync(join(folder, String(labels[i]), `${i}.png`), greyPng(images[i], 28));
  await importBesidePillow(`${PNGS} PNGs`, folder, 'decode');
  await importBesidePillow('steel', join(options.data, 'steel'), 'decode');
}

/** Twelve-megapixel JPEGs that are detailed all over, as mosaics of the flowers. Run it on one core. */
export async function cameraPhotos() {
  const { across, down, side } = MOSAIC;
  const files = readdirSync(join(options.data, 'flowers'), { recursive: true, withFileTypes: true }).filter(
    (entry) => entry.isFile(),
  );
  const tiles = await Promise.all(
    files.map(({ parentPath, name }) =>
      sharp(join(parentPath, name)).resize(side, side).toColourspace('srgb').raw().toBuffer(),
    ),
  );
  const folder = join(scratch, 'camera');
  mkdirSync(folder);
  const width = across * side;
  const height = down * side;
  const mosaic = Buffer.alloc(3 * width * height);
  for (const photo of range(PHOTOS)) {
    for (const place of range(across * down)) {
      const tile = tiles[(11 * photo + 17 * place) % tiles.length];
      const corner = Math.floor(place / across) * side * width + (place % across) * side;
      for (const row of range(side))
        tile.copy(mosaic, 3 * (corner + row * width), 3 * side * row, 3 * side * (row + 1));
    }
    await sharp(mosaic, { raw: { width, height, channels: 3 } })
      .extract({ left: 0, top: 0, width: 4000, height: 3000 })
      .jpeg({ quality: 90, optimiseCoding: false })
      .toFile(join(folder, `${photo}.jpg`));
  }
  const bytes = await importBesidePillow(`${PHOTOS} photos of 4000×3000`, folder, 'draft');
  console.log(`the project: ${(bytes / PHOTOS / 1000).toFixed(1)} kB for each`);
}
