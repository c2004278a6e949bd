import { join } from 'node:path';
import { range } from '../../src/model/numeric/arrays';
import { createRandom } from '../../src/model/numeric/random';
import { npy, scratchFolder, write } from './files';

export const VISITS = { count: 160, rows: 5, cols: 3 };

/** Units by times by measurements, with a tenth of the cells missing. In every other unit the measurements rise. */
export function visitsFile(change: (values: Float64Array) => void = () => {}) {
  const { count, rows, cols } = VISITS;
  const random = createRandom(3);
  const whole = Float64Array.from(
    range(count).flatMap((unit) => {
      const w = Math.exp(0.7 * random.normal());
      const levels = range(cols).map(() => 2 * random.normal());
      return range(rows).flatMap((time) =>
        levels.map(
          (level, j) => 50 * j + (unit % 2) * 6 * time + w + Math.sqrt(w) * (level + 0.5 * random.normal()),
        ),
      );
    }),
  );
  const values = whole.map((value) => (random.uniform() < 0.1 ? Number.NaN : value));
  change(values);
  const file = join(scratchFolder(), 'visits.npy');
  write(file, npy('<f8', [count, rows, cols], values));
  return { file, whole, values };
}
