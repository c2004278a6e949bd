// A tail that ends at a bound was stopped there, not estimated. This says so, and what it means for the other parameters.
import type { FamilyName, Tail } from './family';
import { FAMILIES } from './index';

const SYMBOLS: Record<string, string> = { nu: 'ν', gamma: 'γ', gammaTilde: 'γ̃', lambda: 'λ', omega: 'ω' };

/** The likelihood is so flat near a bound that a fit may stop this share short of it. */
const NEAR = 0.05;

const LIGHT =
  'The tails are then as light as a normal’s, and M and A cannot be told apart: both may lie far outside the data. Read the mean instead.';
const HEAVY = 'The tails are then as heavy as this family allows. Look for outliers, or for repeated items.';

function meaningOf(name: string, bound: number, { lambda }: Tail): string {
  if (Math.abs(bound) > 1) return LIGHT;
  if (name !== 'omega') return HEAVY;
  return `The distribution has then become a ${lambda > 0 ? 'variance-gamma' : 'skew-t'}, which has one parameter fewer, and the sizes of A and Ψ say nothing by themselves. Read the mean instead.`;
}

/** The bound that a tail has reached, as a clause, and what follows from that. Null when it has reached none. */
export function tailEdge(family: FamilyName, tail: Tail): { reached: string; meaning: string } | null {
  for (const [name, bounds] of Object.entries(FAMILIES[family]?.bounds ?? {})) {
    const bound = bounds.find((end) => Math.abs(tail[name] - end) <= NEAR * Math.abs(end));
    if (bound === undefined) continue;
    const reached = `${SYMBOLS[name]} is at its bound of ${String(bound).replace('-', '−')}`;
    return { reached, meaning: meaningOf(name, bound, tail) };
  }
  return null;
}

/** A note for each bound that some of these tails have reached. */
export function edgeNotes(family: FamilyName, tails: Tail[]): string[] {
  const sentences = tails.flatMap((tail) => {
    const edge = tailEdge(family, tail);
    return edge ? `${edge.reached}. ${edge.meaning}` : [];
  });
  return [...new Set(sentences)].map((sentence) => {
    const count = sentences.filter((each) => each === sentence).length;
    const where =
      count < tails.length
        ? `${count} of the ${tails.length} components`
        : count > 1
          ? 'every component'
          : 'this fit';
    return `In ${where}, ${sentence}`;
  });
}
