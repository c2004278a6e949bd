import { nounOf, type Unit } from './nouns';
import { number, percent } from './wording';

/** Similar images of one class that a run gets wrong more often than the others. */
export interface WeakSpot {
  class: string;
  /** Only images that played no part in finding it are counted and listed. */
  tested: number;
  errors: number;
  /** Of the rest of its class. */
  rest: { tested: number; errors: number };
  /** The class that its mistakes are most often taken for. */
  takenFor: string;
  /** The chance of so many mistakes in it, if they fell at random in its class. */
  p: number;
  /** The surest members first. */
  ids: number[];
  paths: string[];
}

/** What the spots are, or why there are none. */
export function weakSpotsText(spots: WeakSpot[], unit?: Unit): string {
  const { one, many } = nounOf(unit);
  if (spots.length > 0)
    return `These are groups of similar ${many} that the model gets wrong more often than the rest of their class. Each was found in one half of the tested ${many}, and is measured and shown on the other.`;
  const network = one === 'matrix' ? '' : ' Photographs need the pretrained network too.';
  return `No group of similar ${many} is clearly worse than the rest of its class. Finding one takes some dozens of tested ${many} in a class, with mistakes among them.${network}`;
}

export const weakSpotText = ({ tested, errors, rest, takenFor }: WeakSpot, unit?: Unit): string =>
  `${number(errors)} of ${nounOf(unit).count(tested)} wrong (${percent(errors / tested, 0)}), against ${percent(rest.errors / rest.tested, 0)} in the rest of the class. The commonest mistake is “${takenFor}”.`;
