// Videos whose frames show their own numbers, as three bars of grey, so that a test can tell which frame it was given.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import sharp from 'sharp';
import { findFfmpeg } from '../../src/main/reading/video/program';

export const FFMPEG = findFfmpeg();

const BASE = 10;
const GREY_STEP = 24;
const BARS = [0, 1, 2];

export const ffmpeg = (args: string[], input?: Buffer) =>
  execFileSync(FFMPEG as string, ['-v', 'error', '-y', ...args], { input });

export interface Clip {
  seconds?: number;
  fps?: number;
  /** The number on its first frame. */
  first?: number;
  /** Every frame shows the first number. */
  isStill?: boolean;
  /** For ffmpeg, before the name of the output. */
  options?: string[];
}

export function writeClip(
  file: string,
  { seconds = 3, fps = 10, first = 0, isStill, options = [] }: Clip = {},
) {
  const width = 192;
  const height = 96;
  const frames = Array.from({ length: Math.round(seconds * fps) }, (_, n) => {
    const shown = isStill ? first : first + n;
    const greys = BARS.map((bar) => GREY_STEP * (Math.floor(shown / BASE ** bar) % BASE));
    return Buffer.alloc(
      width * height,
      Buffer.concat(greys.map((grey) => Buffer.alloc(width / BARS.length, grey))),
    );
  });
  mkdirSync(dirname(file), { recursive: true });
  const input = [
    '-f',
    'rawvideo',
    '-pix_fmt',
    'gray',
    '-s',
    `${width}x${height}`,
    '-r',
    String(fps),
    '-i',
    '-',
  ];
  ffmpeg([...input, '-pix_fmt', 'yuv420p', '-g', '15', ...options, file], Buffer.concat(frames));
  return file;
}

/** The number that an image of a frame shows. */
export async function numberOn(image: string | Uint8Array) {
  const row = await sharp(image)
    .greyscale()
    .resize(3 * BARS.length, 1, { fit: 'fill', kernel: 'nearest' })
    .raw()
    .toBuffer();
  return BARS.reduce((total, bar) => total + Math.round(row[3 * bar + 1] / GREY_STEP) * BASE ** bar, 0);
}
