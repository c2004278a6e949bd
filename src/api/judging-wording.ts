// The sentences and tables that the window, the terminal and the report share when they judge a run.

import type { Reliability } from '../model/evaluation/reliability';
import { groupingTitle, groupTitle, type Interval } from './estimates';
import type { Aim, RunComparison, Slices, VersusRest } from './judging';
import { nounOf, type Unit } from './nouns';
import { counted, number, percent, percentOrDash } from './wording';

const SIGNIFICANT = 0.05;

/** With three digits of its distance from 0 or 1, whichever is nearer. */
export function thresholdText(threshold: number): string {
  if (threshold <= 0.9 || threshold === 1) return String(Number(threshold.toPrecision(3)));
  return String(Number(threshold.toFixed(2 - Math.floor(Math.log10(1 - threshold)))));
}

export const aimText = ({ measure, target }: Aim): string =>
  `a ${measure} of at least ${Number((100 * target).toFixed(3))}%`;

export const rangeText = (interval: Interval | null): string =>
  interval ? `${percent(interval[0])} to ${percent(interval[1])}` : '';

export function areaText(
  { auc, aucInterval, averagePrecision, positives, negatives, class: name }: VersusRest,
  unit: Unit | undefined,
): string {
  const noun = nounOf(unit);
  if (auc === null || aucInterval === null || averagePrecision === null)
    return `${positives === 0 ? 'No' : 'Every'} tested ${noun.one} is “${name}”, so there is no curve. Spot checks will add some.`;
  const [low, high] = aucInterval.map((bound) => bound.toFixed(3));
  return `The area under the ROC curve is ${auc.toFixed(3)}, probably ${low} to ${high}, and the average precision is ${averagePrecision.toFixed(3)}. That rests on ${noun.count(positives, 'tested')} of “${name}” and ${counted(negatives, 'other')}.`;
}

/** Each figure of the threshold: its name, its value, its range and its meaning. */
export function thresholdRows(figures: VersusRest): string[][] {
  const { hits, falseAlarms, positives, negatives } = figures;
  if (hits === null || falseAlarms === null) return [];
  const row = (title: string, measure: Aim['measure'] | 'specificity', meaning: string): string[] => [
    title,
    percentOrDash(figures[measure]),
    rangeText(figures[`${measure}Interval`]),
    meaning,
  ];
  return [
    row('Precision', 'precision', `${number(hits)} of the ${number(hits + falseAlarms)} taken are right`),
    row('Recall (sensitivity)', 'recall', `${number(hits)} of the ${number(positives)} are found`),
    row(
      'Specificity',
      'specificity',
      `${number(negatives - falseAlarms)} of the ${number(negatives)} others are left out`,
    ),
  ];
}

export function promiseSentence({ promise, threshold }: VersusRest, unit: Unit | undefined): string | null {
  if (!promise) return null;
  const { checksNeeded, tested, measure } = promise;
  if (threshold !== null)
    return `A threshold of ${thresholdText(threshold)} gives ${aimText(promise)} on new ${nounOf(unit).many} like the tested ones. Such a promise holds 19 times in 20.`;
  if (!checksNeeded)
    return `No threshold can promise ${aimText(promise)}. Even the surest predictions are wrong too often, so more checks are unlikely to help.`;
  const why =
    measure === 'precision' && tested === 0
      ? ' Precision needs a random sample, and labels that you chose are not one.'
      : '';
  return `No threshold can promise ${aimText(promise)} yet.${why} It needs about ${counted(checksNeeded, 'more spot check')}, if they go well.`;
}

/** A smaller mean gap than this matters to nobody, however many items prove it. */
const FAIR_GAP = 0.02;

export function calibrationText(
  { confidence, accuracy, interval, error, tested, bins }: Reliability,
  unit: Unit | undefined,
): string {
  const noun = nounOf(unit);
  const isOff = (bin: Pick<Reliability, 'confidence' | 'interval'>): boolean =>
    bin.confidence < bin.interval[0] - FAIR_GAP || bin.confidence > bin.interval[1] + FAIR_GAP;
  const verdict = (): string => {
    if (confidence > Math.max(interval[1], accuracy + FAIR_GAP))
      return 'The model is surer than it should be.';
    if (confidence < Math.min(interval[0], accuracy - FAIR_GAP))
      return 'The model is right more often than it says.';
    return bins.some(isOff)
      ? 'The confidences are fair on average, but not at every level.'
      : `The tested ${noun.many} show no fault in the confidences.`;
  };
  return `${verdict()} On average it is ${percent(confidence)} sure, and it is right on ${percent(accuracy)} of ${noun.count(tested, 'tested')}. Level by level, the two differ by ${(100 * error).toFixed(1)} points on average.`;
}

export const calibrationTable = ({ bins }: Reliability): string[][] => [
  ['Mean confidence', 'Tested', 'Right', 'Probably'],
  ...bins.map((bin) => [
    percent(bin.confidence),
    number(bin.tested),
    percent(bin.accuracy),
    rangeText(bin.interval),
  ]),
];

export const sliceTable = ({ by, slices }: Slices): string[][] => [
  [groupingTitle(by), 'Tested', 'Mistakes', 'Accuracy', 'Probably'],
  ...slices.map(({ group, tested, wrong, accuracy, interval, isWorse }) => [
    `${groupTitle(by, group ?? '')}${isWorse ? ' (clearly worse)' : ''}`,
    number(tested),
    number(wrong),
    percent(accuracy),
    rangeText(interval),
  ]),
];

export function comparisonText(
  { run, against, tested, accuracy, otherAccuracy, fixed, broken, p }: RunComparison,
  unit: Unit | undefined,
): string {
  const noun = nounOf(unit);
  if (accuracy === null || otherAccuracy === null)
    return `No ${noun.one} can test both run ${run} and run ${against}. Spot checks test every run.`;
  if (fixed + broken === 0)
    return `Runs ${run} and ${against} are right on the same ${noun.many}: ${percent(accuracy)} of the ${number(tested)} that test both.`;
  const chance = p < 0.001 ? 'p < 0.001' : `p = ${Number(p.toPrecision(2))}`;
  const verdict =
    p < SIGNIFICANT
      ? `Run ${fixed > broken ? run : against} is better, by more than chance (${chance}).`
      : `The difference could be chance (${chance}).`;
  return `${verdict} Of the ${noun.count(tested)} that test both, run ${run} gets ${percent(accuracy)} right and run ${against} gets ${percent(otherAccuracy)}. Run ${run} fixed ${number(fixed)} and broke ${number(broken)}.`;
}
