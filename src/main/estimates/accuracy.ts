import type { ClassEstimate, Estimate, Interval } from '../../api/estimates';
import { estimateTable, type Figure } from '../../model/evaluation/estimates';
import { wilsonInterval } from '../../model/evaluation/metrics';
import { sum } from '../../model/numeric/arrays';
import { createRandom } from '../../model/numeric/random';
import { ENOUGH_ANSWERS } from '../scores/fair-test';
import type { RunEvidence, TableAnswer } from './evidence';

/** A range for fewer unseen items than this would tell of their luck, and not of the model. */
const FEWEST_UNSEEN = 20;

/** Where few items are unseen, the answers themselves stand for the items to come. */
function standIns(evidence: RunEvidence): TableAnswer[] {
  const { checks, unseen, fair } = evidence;
  const tested = [...checks, ...fair.truth];
  if (unseen.length >= Math.max(FEWEST_UNSEEN, tested.length)) return [];
  return tested.length >= ENOUGH_ANSWERS ? tested : [...tested, ...fair.labels];
}

/** The share that is right among `unseen` items and the `known` ones together. */
function shareRight(
  right: Figure,
  unseen: number,
  known: TableAnswer[],
  isRight: (answer: TableAnswer) => boolean,
): Figure {
  const knownRight = known.filter(isRight).length;
  const share = (count: number): number => Math.min(1, (knownRight + count) / (known.length + unseen));
  const value = share(right.value);
  const interval = right.interval.map(share) as Interval;
  if (known.length === 0) return { value, interval };
  const [low, high] = wilsonInterval(value, sum(known.map(({ weight }) => weight)));
  return { value, interval: [Math.min(low, interval[0]), Math.max(high, interval[1])] };
}

export function estimateAccuracy(evidence: RunEvidence): Estimate | null {
  const { restsOn: on, classes, binClasses, checks, fair, isRight } = evidence;
  if (!on) return null;
  const table = evidence.tableFor(evidence.unseen);
  const { right, counts, rightOfClass } = estimateTable(table, createRandom(evidence.run.settings.seed));
  const known = standIns(evidence);
  const { value: accuracy, interval } = shareRight(right, evidence.unseen.length, known, isRight);
  const ofClass = classes.map(({ name }, row): ClassEstimate => {
    const predicted = sum(table.unseen.filter((_, bin) => binClasses[bin] === row));
    const knownPredicted = known.filter(({ bin }) => binClasses[bin] === row);
    const precision =
      predicted + knownPredicted.length > 0
        ? shareRight(rightOfClass[row], predicted, knownPredicted, isRight)
        : null;
    const members = counts[row].value + known.filter((answer) => answer.row === row).length;
    return {
      class: name,
      share: members / (evidence.unseen.length + known.length),
      precision: precision?.value ?? null,
      precisionInterval: precision?.interval ?? null,
      recall:
        members > 0 ? (rightOfClass[row].value + knownPredicted.filter(isRight).length) / members : null,
    };
  });
  const used = { labels: fair.labels.length, checks: checks.length, truth: fair.truth.length };
  return { accuracy, interval, on, evidence: used, classes: ofClass };
}
