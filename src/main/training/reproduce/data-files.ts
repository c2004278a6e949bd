// The public data sets that the experiments run on. Skewmix downloads nothing, so they come from the user's folder.
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { failedTo } from '../../../api/errors';
import { range } from '../../../model/numeric/arrays';
import { createRandom, shuffled } from '../../../model/numeric/random';
import { UserError } from '../../../model/user-error';
import type { WorkingCopy } from '../../formats/working-copy';
import { readArray } from '../../reading/readers/numeric-array';

/** The paper's cure for pixels that are always zero. */
export const PAPER_JITTER = { noise: 2, offset: 50 };

/** Reads the first file whose name begins with `prefix`, in the folder or its subfolder `set`. Null when there is none. */
export async function readNamed<Contents>(
  folder: string,
  set: string,
  prefix: string,
  parse: (bytes: Buffer) => Contents,
): Promise<Contents | null> {
  for (const place of [folder, join(folder, set)]) {
    const name = (await readdir(place).catch(() => [])).find((each) => each.startsWith(prefix));
    if (name)
      return readFile(join(place, name))
        .then(parse)
        .catch((error) => Promise.reject(failedTo(`read ${name}`, error)));
  }
  return null;
}

export interface Digits {
  rows: number;
  cols: number;
  /** Images by their numbers: `each` of the first digit, then of the next. */
  draw(seed: number): number[];
  copyOf(image: number): WorkingCopy;
}

export async function readDigits(folder: string, digits: number[], each: number): Promise<Digits> {
  const [images, labels] = await Promise.all(
    ['images', 'labels'].map((kind) => readNamed(folder, 'mnist', `train-${kind}`, readArray)),
  );
  if (!images || !labels)
    throw new UserError(
      `${folder} has no train-${images ? 'labels' : 'images'} file. Give --data the folder of MNIST's IDX files.`,
    );
  const [count, rows, cols] = images.shape;
  const pools = digits.map((digit) =>
    range(Math.min(count, labels.shape[0])).filter((i) => labels.at(i) === digit),
  );
  if (!cols || pools.some((pool) => pool.length < each))
    throw new UserError(`${folder} does not hold ${each} images of each of the digits ${digits.join(', ')}.`);
  return {
    rows,
    cols,
    draw(seed) {
      const random = createRandom(seed);
      return pools.flatMap((pool) => shuffled(pool, random).slice(0, each));
    },
    copyOf: (image) => ({
      encoding: 'raw',
      rows,
      cols,
      channels: 1,
      data: new Uint8Array(rows * cols).map((_, e) => images.at(image * rows * cols + e) as number),
    }),
  };
}
