import { alarmWarnings } from '../../api/inspection';
import type { Warning } from '../../api/warnings';
import { number } from '../../api/wording';
import type { AlarmRule } from '../../model/inspection/threshold';

/** About one in fourteen is marked by chance, and up to twice that when the limit rests on few labels. */
const WORRYING = { share: 0.3, count: 10 };

/** An inspection's alarms are its unfamiliar images. */
export function unfamiliarWarnings(unfamiliar: number, predicted: number, inspection?: AlarmRule): Warning[] {
  if (inspection) return alarmWarnings(inspection, unfamiliar, predicted);
  if (unfamiliar < Math.max(WORRYING.count, WORRYING.share * predicted)) return [];
  const message = `${number(unfamiliar)} of these ${number(predicted)} images are unlike those that the model learned from, so its accuracy may not hold for them. They may be of a new class, or taken in another way. Look at the ones marked unfamiliar.`;
  return [{ code: 'unfamiliar', message }];
}

/** Where images come one by one, this many of the latest are judged together. */
export const RECENT_IMAGES = 100;
