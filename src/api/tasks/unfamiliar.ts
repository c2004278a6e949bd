import type { Warning } from '../warnings';
import { number } from '../wording';
import type { Marked } from './task';

/** About one in fourteen is marked by chance, and up to twice that when the limit rests on few labels. */
const WORRYING = { share: 0.3, count: 10 };

/** Where images come one by one, this many of the latest are judged together. */
export const RECENT_IMAGES = 100;

export function unfamiliarWarnings({ marked, images }: Marked): Warning[] {
  if (marked < Math.max(WORRYING.count, WORRYING.share * images)) return [];
  const message = `${number(marked)} of these ${number(images)} are unlike those that the model learned from, so its accuracy may not hold for them. They may be of a new class, or taken in another way. Look at the ones marked unfamiliar.`;
  return [{ code: 'unfamiliar', message }];
}
