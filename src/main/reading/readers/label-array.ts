import { range } from '../../../model/numeric/arrays';
import type { NumericArray } from './numeric-array';

/** The labels in an N or N×1 vector, or in N×K one-hot rows. A missing one is ''. Failures are clauses. */
export function labelsOf(array: NumericArray): string[] {
  const { shape } = array;
  const [count, ...rest] = shape;
  if (count !== undefined && rest.every((side) => side === 1))
    return range(count).map((i) => (Number.isNaN(array.at(i)) ? '' : String(array.at(i)).trim()));
  const notLabels = new Error(
    `its shape is (${shape.join(', ')}), and it is neither a list of labels nor one-hot`,
  );
  if (shape.length !== 2) throw notLabels;
  return range(count).map((row) => {
    const on = range(shape[1]).filter((col) => array.at(row * shape[1] + col) !== 0);
    if (on.some((col) => array.at(row * shape[1] + col) !== 1)) throw notLabels;
    if (on.length > 1) throw new Error(`it gives item ${row} several classes, and Skewmix takes one`);
    return String(on[0] ?? '');
  });
}

const setOf = (name: string): string =>
  name
    .toLowerCase()
    .replace(/\.(npy|gz)\b|labels?|targets?|images?|imgs?|data|idx\d|(?<![a-z])[xy](?![a-z])/g, '')
    .replace(/[^\p{L}\d]/gu, '');

/** Whether two arrays are named as the images and the labels of one set, like `x_train` and `y_train`. */
export const sameSet = (a: string, b: string): boolean => setOf(a) === setOf(b);
