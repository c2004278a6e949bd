export function range(count: number): number[] {
  const places: number[] = [];
  for (let i = 0; i + 1 <= count; i++) places.push(i);
  return places;
}

/** The first places below `count` that pass the test, up to `most` of them. */
export function placesWhere(count: number, test: (place: number) => boolean, most = count): number[] {
  const places: number[] = [];
  for (let i = 0; i < count && places.length < most; i++) if (test(i)) places.push(i);
  return places;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export const mean = (values: ArrayLike<number>): number => sum(values) / values.length;

export const median = (values: ArrayLike<number>): number =>
  new Float64Array(values).sort()[values.length >> 1];

export const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value));

export const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

/** The position, counted from `start`, of the largest of `count` values. */
export function argMax(values: ArrayLike<number>, start = 0, count: number = values.length): number {
  let best = 0;
  for (let i = 1; i < count; i++) if (values[start + i] > values[start + best]) best = i;
  return best;
}

export const bestBy = <Item>(items: readonly Item[], score: (item: Item) => number): Item =>
  items[argMax(items.map(score))];

export function logSumExp(values: ArrayLike<number>, start = 0, count: number = values.length): number {
  const top = values[start + argMax(values, start, count)];
  if (top === -Infinity) return top;
  let total = 0;
  for (let i = 0; i < count; i++) total += Math.exp(values[start + i] - top);
  return top + Math.log(total);
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export const chunked = <Item>(items: readonly Item[], size: number): Item[][] =>
  range(Math.ceil(items.length / size)).map((i) => items.slice(i * size, (i + 1) * size));

/** Consecutive views of `values`, of equal length as nearly as may be, and none longer than `most`. */
export function piecesOf(values: Int32Array, most: number): Int32Array[] {
  const count = Math.ceil(values.length / most);
  const start = (piece: number): number => Math.floor((piece * values.length) / count);
  return range(count).map((piece) => values.subarray(start(piece), start(piece + 1)));
}

export function squaredDistance(
  a: ArrayLike<number>,
  i: number,
  b: ArrayLike<number>,
  j: number,
  size: number,
): number {
  let total = 0;
  for (let e = 0, from = i * size, to = j * size; e < size; e++) {
    const gap = a[from + e] - b[to + e];
    total += gap * gap;
  }
  return total;
}

export function concatenated<Values extends Float64Array | Float32Array | Int32Array>(
  Type: new (length: number) => Values,
  parts: readonly ArrayLike<number>[],
): Values {
  const whole = new Type(sum(parts.map(({ length }) => length)));
  let filled = 0;
  for (const part of parts) {
    whole.set(part, filled);
    filled += part.length;
  }
  return whole;
}
