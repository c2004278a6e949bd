// A run that learned from good parts alone, and how it is put into words.

import { z } from 'zod';
import {
  type AlarmRule,
  areManyAlarms,
  falseAlarmRange,
  goodPartsFor,
  USUAL_FALSE_ALARMS,
} from '../../../model/inspection/threshold';
import { bestBy } from '../../../model/numeric/arrays';
import { LIMITS } from '../../limits';
import { id, reply, request } from '../../request';
import type { Run, ScoredRun } from '../../runs';
import type { Warning } from '../../warnings';
import { counted, number, percent } from '../../wording';
import type { Marked } from '../task';

/** What such a run predicts for an image that is not like the good parts. */
export const UNUSUAL = 'unusual';

export const INSPECTION_SETTINGS = {
  /** The class of the good parts, from which alone the run learns. */
  good: z.string().min(1).max(LIMITS.classNameLength).optional(),
  /** The same by its id, which a new name leaves alone. With neither, it is the likeliest class. */
  goodClass: id.optional(),
  /** The share of good parts that may raise an alarm. */
  falseAlarms: z.number().gt(0).lt(1).optional(),
  /** The anomaly above which an image is unusual, in place of that share. */
  threshold: z.number().optional(),
};

const alarmSettingsSchema = z.object(INSPECTION_SETTINGS).pick({ falseAlarms: true, threshold: true });
export type AlarmSettings = z.output<typeof alarmSettingsSchema>;

const GOOD_NAME = /^(good|ok|okay|normal|pass|free|sound|fine)$/i;

/** Until one is chosen, it is the class that is called good, or the lowest grade, or else the one with most labels. */
export const goodClassAmong = <
  Class extends { id: number; name: string; labelled: number; grade: number | null },
>(
  classes: Class[],
  chosen: number | undefined,
): Class | undefined =>
  classes.find((each) => each.id === chosen) ??
  classes.find(({ name }) => GOOD_NAME.test(name)) ??
  classes.find(({ grade }) => grade === 0) ??
  bestBy(classes, ({ labelled }) => labelled);

export interface Inspection extends AlarmRule {
  /** By the network's patches, which give heat maps, or by the mixture's density on the built-in features. */
  by: 'patches' | 'density';
  /** The good parts lie at any angle, and were also learned turned by quarters. */
  isTurned?: boolean;
}

/** What an inspection adds to a run. Its groups are the good class and `unusual`. */
export interface InspectionPart {
  inspection: Inspection;
  settings: AlarmSettings & { good?: string };
}

export const isInspection = <Given extends Run>(
  run: Given,
): run is Given & InspectionPart & (Given extends ScoredRun ? InspectionFindings : unknown) =>
  run.task === 'inspect';

/** What it adds to a score. */
export interface InspectionFindings {
  /** The images that are called unusual, but for those that a person has called fine or excluded. */
  alarms: number;
  /** Once some faults are known. */
  faultsCaught?: FaultsCaught;
}

/** Of the images that a person has given another class than the good one. */
export interface FaultsCaught {
  faults: number;
  caught: number;
  interval: [number, number];
  /** None was chosen by eye: all are spot checks or withheld truth. */
  areFair: boolean;
}

export interface InspectionSpread {
  /** Of the histogram's bins, which are one fewer. */
  edges: number[];
  /** In each bin: the good parts that it learned from, the known faults, and the rest. */
  counts: Record<'good' | 'faulty' | 'other', number[]>;
  /** The strangest good parts, strangest first. */
  strangestGood: { id: number; anomaly: number }[];
}

export interface Inspected {
  anomaly: number;
  /** Row by row, on the scale of the anomaly. Null for a run without the network, or where the original is missing. */
  heat: { side: number; values: number[] } | null;
  /** The good part that looks most like it. */
  nearest: number | null;
}

export const INSPECTION_REQUESTS = {
  'inspection.spread': request(z.object({ run: id }), reply<InspectionSpread>()),
  'inspection.item': request(z.object({ id, run: id }), reply<Inspected | null>()),
  /** Makes a run with the same scores and another threshold. */
  'inspection.threshold': request(alarmSettingsSchema.extend({ run: id }), reply<{ run: number }>()),
};

/** Rounded up, so that the words never promise more than the figure. */
export function rateText(share: number): string {
  const steps = share < 0.0095 ? 10 : 1;
  return `${Math.ceil(100 * steps * share - 1e-9) / steps}%`;
}

export function falseAlarmRangeText({ goodScores, threshold }: AlarmRule): string {
  const [low, high] = falseAlarmRange(goodScores, threshold);
  return `${Math.floor(100 * low)}% to ${rateText(high)}`;
}

export const promiseText = (rule: AlarmRule): string =>
  `On average, at most ${rateText(rule.falseAlarms)} of good parts will raise a false alarm, judging by the ${number(rule.goodScores.length)} that it learned from. With this very threshold it is probably ${falseAlarmRangeText(rule)}, and more good parts would narrow that.`;

export function caughtText({ faults, caught, interval: [low, high], areFair }: FaultsCaught): string {
  const bias = areFair ? '' : ' Faults that you found among the alarms make this too high.';
  return `It catches ${number(caught)} of your ${counted(faults, 'known fault')}, so probably ${percent(low, 0)} to ${percent(high, 0)} of faults like them.${bias}`;
}

export function shortfallWarnings({ falseAlarms, goodScores }: AlarmRule, asked: AlarmSettings): Warning[] {
  const wanted = asked.falseAlarms ?? USUAL_FALSE_ALARMS;
  const more = goodPartsFor(wanted) - goodScores.length;
  if (asked.threshold !== undefined || more <= 0) return [];
  const message = `${counted(goodScores.length, 'good part')} can promise ${rateText(falseAlarms)} false alarms, and not ${rateText(wanted)}. Label ${number(more)} more to reach that.`;
  return [{ code: 'few-good-parts', message }];
}

export function alarmWarnings(rule: AlarmRule, { marked: alarms, images }: Marked): Warning[] {
  if (!areManyAlarms(alarms, images, rule)) return [];
  const message = `${number(alarms)} of these ${number(images)} raised an alarm, where at most ${rateText(rule.falseAlarms)} of good parts should. Either many are faulty, or the light, the camera or the product has changed, and then the promise no longer holds.`;
  return [{ code: 'many-alarms', message }];
}
