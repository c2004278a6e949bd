import type { Gig, Moments } from '../../numeric/special/gig';

export const FAMILY_NAMES = ['skew-t', 'gh', 'vg', 'nig', 'normal'] as const;
export type FamilyName = (typeof FAMILY_NAMES)[number];

/** The parameters of W's distribution, by name. */
export type Tail = Record<string, number>;

/**
 * X = M + W·A + √W·V, and a family is the distribution of W. Its updates take a component's averages of E[W], E[1/W]
 * and E[log W], the paper's ā, b̄ and c̄. They may pass the bounds, which the caller applies.
 */
export interface Family<Parameters extends Tail = Tail> {
  /** Near the normal, which is what a start is fitted as. */
  start: Parameters;
  /** The least and the most that a fit may give each parameter. One whose least is above zero must be positive. */
  bounds: Record<keyof Parameters, [number, number]>;
  mixing(tail: Parameters): Gig;
  /** The paper's step (section 3.2), with the scale of W held at 1. */
  update(moments: Moments, current: Parameters): Parameters;
  /** The same step when the scale of W is estimated too (parameter expansion). */
  updateExpanded(moments: Moments, current: Parameters): Parameters;
}
