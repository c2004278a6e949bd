import { join } from 'node:path';
import { digitPng, scratchFolder, write } from './files';

/** What each frame shows, by the digit that is drawn for it. */
const DIGITS = { empty: 1, heron: 0, otter: 4 };
export type Shown = keyof typeof DIGITS;

const twoDigits = (value: number) => String(value).padStart(2, '0');

/**
 * `<name>/<camera>/<time>.png`, with a visit each hour at each of two cameras. A visit has four frames, ten seconds
 * apart. Every third visit is empty, and in the others one frame shows the animal.
 */
export function cameraTrap(visits: number, from = 0, name = 'traps') {
  const folder = join(scratchFolder(), name);
  const drawn = { empty: from, heron: from, otter: from };
  const made = Array.from({ length: visits }, (_, nth) => {
    const camera = nth % 2 ? 'north' : 'south';
    const hour = nth >> 1;
    const species = (['empty', 'heron', 'otter'] as const)[nth % 3];
    const day = `2025-03-${twoDigits(1 + Math.floor(hour / 24))}`;
    const frames = [0, 1, 2, 3].map((frame) => {
      const shown: Shown = frame === nth % 4 ? species : 'empty';
      const below = `${camera}/${day}_${twoDigits(hour % 24)}-00-${frame}0.png`;
      return { path: `${name}/${below}`, below, shown, nth: drawn[shown]++ };
    });
    return { name: `${camera} ${day} ${twoDigits(hour % 24)}:00:00`, species, frames };
  });
  return {
    folder,
    visits: made,
    async write() {
      for (const { below, shown, nth } of made.flatMap(({ frames }) => frames))
        write(join(folder, below), await digitPng(DIGITS[shown], nth));
      return folder;
    },
  };
}

export const TRAP_PATTERN = '/(?<camera>[a-z]+)/(?<taken>[^/]+)\\.png';
export const VISITS = { kind: 'events', seconds: 1800, within: 'camera' } as const;
