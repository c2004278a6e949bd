import type { Gig, Moments } from '../../numeric/special/gig';

export const FAMILY_NAMES = ['skew-t', 'gh', 'vg', 'nig', 'normal'] as const;
export type FamilyName = (typeof FAMILY_NAMES)[number];

/** The parameters of W's distribution, by name. */
export type Tail = Record<string, number>;

/** X = M + W·A + √W·V, and a family is the distribution of W. */
export interface Family<Parameters extends Tail = Tail> {
  start: Parameters;
  /** The least and the most that each parameter may be. */
  bounds: Record<keyof Parameters, [number, number]>;
  mixing(tail: Parameters): Gig;
  /** The tail that best explains these averages when the scale of W is free too (parameter expansion). It may pass the bounds. */
  update(moments: Moments, current: Parameters): Parameters;
}
