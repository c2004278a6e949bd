// Samples of more than eight bits have no fixed white: a 12-bit camera writes 16-bit files. One range serves a
// whole import, so that a dim image stays dimmer than a bright one.

export type Depth = 'integer' | 'float';

export interface Range {
  low: number;
  high: number;
}

export interface Levels extends Partial<Record<Depth, Range>> {
  /** Clip to these ranges rather than ask for wider ones, as a fitted model must. */
  final?: boolean;
}

export const covers = (range: Range, seen: Range): boolean => seen.low >= range.low && seen.high <= range.high;

export const widen = (range: Range | undefined, seen: Range): Range => ({
  low: Math.min(range?.low ?? Infinity, seen.low),
  high: Math.max(range?.high ?? -Infinity, seen.high),
});

const WHITES: Record<Depth, number[]> = {
  integer: [255, 1023, 4095, 16_383, 65_535],
  float: [1, 255, 1023, 4095, 16_383, 65_535],
};

/** The usual range that holds all that was seen. Floats that fill little of any usual range get their own. */
export function usualRange(depth: Depth, seen: Range): Range {
  const white = WHITES[depth].find((level) => seen.high <= level) ?? seen.high;
  const high = (depth === 'float' && seen.high < white / 8) || seen.low < 0 ? seen.high : white;
  const low = Math.min(0, seen.low);
  return { low, high: high > low ? high : low + 1 };
}
