// Samples of more than eight bits have no fixed white: a 12-bit camera writes 16-bit files. One range serves a
// whole project, so that a dim image stays dimmer than a bright one, and `predict` sees an image as a fit did.
import type { Range, ReadingRules } from '../../api/imports';

export const DEPTHS = ['integer', 'float'] as const;
export type Depth = (typeof DEPTHS)[number];

export interface Levels extends ReadingRules {
  /** Clip to these ranges rather than ask for others, as a fitted model must. */
  final?: boolean;
}

/** This share of values at each end may be strays. */
const TAIL = 0.02;

/**
 * The range of sorted values, without rare extremes. From the bulk it moves outwards for as long as no step would
 * more than double it, so a long tail of real signal is kept and a value far beyond it is not.
 */
export function withoutStrays(lows: ArrayLike<number>, highs: ArrayLike<number>): Range {
  let below = Math.floor(TAIL * lows.length);
  let above = highs.length - 1 - Math.floor(TAIL * highs.length);
  const span = (): number => highs[above] - lows[below];
  if (span() === 0) return { low: lows[0], high: highs[highs.length - 1] };
  while (above < highs.length - 1 && highs[above + 1] - highs[above] <= span()) above++;
  while (below > 0 && lows[below] - lows[below - 1] <= span()) below--;
  return { low: lows[below], high: highs[above] };
}

/** The range that holds these images' own. */
const pooledRange = (seen: Range[]): Range =>
  withoutStrays(
    Float64Array.from(seen, ({ low }) => low).sort(),
    Float64Array.from(seen, ({ high }) => high).sort(),
  );

/** Values may pass a range by this share of it before it is worth widening. */
const SLACK = 0.05;

export function covers({ low, high }: Range, seen: Range): boolean {
  const slack = SLACK * (high - low);
  return seen.low >= low - slack && seen.high <= high + slack;
}

/** The whites of 8 to 16 bits, and of fractions. */
const WHITES: Record<Depth, number[]> = {
  integer: [255, 1023, 4095, 16_383, 65_535],
  float: [1, 255, 1023, 4095, 16_383, 65_535],
};
/** Values that fill less of a usual range than this would lose too much contrast in it. */
const LEAST_FILL = 0.25;

/** The usual range that holds what was seen, or else just what was seen. */
export function usualRange(depth: Depth, { low, high }: Range): Range {
  const white = WHITES[depth].find((level) => high <= level);
  const isNarrow = high > low && (high - low < LEAST_FILL * (white ?? 0) || low > high / 2);
  if (white !== undefined && low >= 0 && !isNarrow) return { low: 0, high: white };
  return { low, high: high > low ? high : low + Math.max(1, Math.abs(low)) };
}

/** The range for images with these ranges of their own, in a project that may have one already. */
export function rangeFor(depth: Depth, seen: Range[], current?: Range): Range {
  const wanted = pooledRange(seen);
  if (!current) return usualRange(depth, wanted);
  if (covers(current, wanted)) return current;
  return usualRange(depth, {
    low: Math.min(current.low, wanted.low),
    high: Math.max(current.high, wanted.high),
  });
}

/** Whether images come out the same under a model's rules as under a project's. A range that the model never needed is no difference. */
export function readsAlike(model: ReadingRules, project: ReadingRules): boolean {
  const isSame = (key: keyof ReadingRules): boolean =>
    JSON.stringify(model[key]) === JSON.stringify(project[key]);
  return isSame('bands') && isSame('each') && DEPTHS.every((depth) => !model[depth] || isSame(depth));
}
