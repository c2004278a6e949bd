import { counted, number, percent } from './wording';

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

export const WEAK_SPOTS_HELP =
  'These are groups of similar images that the model gets wrong more often than the rest of their class. Each was found in one half of the tested images, and is measured and shown on the other.';

export const NO_WEAK_SPOTS =
  'No group of similar images is clearly worse than the rest of its class. Finding one takes some dozens of tested images in a class, with mistakes among them. Photographs need the pretrained network too.';

export const weakSpotText = ({ tested, errors, rest, takenFor }: WeakSpot): string =>
  `${number(errors)} of ${counted(tested, 'image')} wrong (${percent(errors / tested, 0)}), against ${percent(rest.errors / rest.tested, 0)} in the rest of the class. The commonest mistake is “${takenFor}”.`;
