import type { Warning } from '../../api/warnings';
import { number } from '../../api/wording';

/** About one in fourteen is marked by chance, and up to twice that when the limit rests on few labels. */
const WORRYING = { share: 0.3, count: 10 };

export function unfamiliarWarnings(unfamiliar: number, predicted: number): Warning[] {
  if (unfamiliar < Math.max(WORRYING.count, WORRYING.share * predicted)) return [];
  const message = `${number(unfamiliar)} of these ${number(predicted)} images are unlike those that the model learned from, so its accuracy may not hold for them. They may be of a new class, or taken in another way. Look at the ones marked unfamiliar.`;
  return [{ code: 'unfamiliar', message }];
}
