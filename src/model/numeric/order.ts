const DIGIT_BITS = 16;
const DIGITS = 2 ** DIGIT_BITS;
const SIGN = 2 ** 31;

/** The places of `keys` from lowest to highest, with ties in order. A radix sort, because a million take seconds to compare. */
export function ascendingPlaces(keys: ArrayLike<number>): Int32Array {
  const count = keys.length;
  const values = new Float64Array(count);
  // Adding zero turns −0 into 0.
  for (let i = 0; i < count; i++) values[i] = keys[i] + 0;
  // With a negative number's bits flipped, and another's sign set, the bits sort as the numbers do.
  const words = new Uint32Array(values.buffer);
  for (let low = 0; low < words.length; low += 2) {
    const isNegative = words[low + 1] >= SIGN;
    words[low + 1] = isNegative ? ~words[low + 1] : words[low + 1] + SIGN;
    if (isNegative) words[low] = ~words[low];
  }
  const digits = new Uint16Array(values.buffer);
  let places = new Int32Array(count).map((_, i) => i);
  let sorted = new Int32Array(count);
  for (let digit = 0; digit < 4; digit++) {
    const starts = new Int32Array(DIGITS + 1);
    for (let i = 0; i < count; i++) starts[digits[4 * i + digit] + 1]++;
    if (starts.includes(count)) continue;
    for (let value = 0; value < DIGITS; value++) starts[value + 1] += starts[value];
    for (let i = 0; i < count; i++) sorted[starts[digits[4 * places[i] + digit]]++] = places[i];
    [places, sorted] = [sorted, places];
  }
  return places;
}

/** The `count` items with the lowest keys, lowest first. */
export function lowestBy(items: ArrayLike<number>, keyOf: (item: number) => number, count: number): number[] {
  const keys = new Float64Array(items.length);
  for (let i = 0; i < keys.length; i++) keys[i] = keyOf(items[i]);
  return Array.from(ascendingPlaces(keys).subarray(0, count), (place) => items[place]);
}
