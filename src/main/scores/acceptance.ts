import { rightnessOf } from '../../api/runs';
import type { AcceptancePoint } from '../../api/scores';
import { derived } from '../store/project/derived';
import type { Project } from '../store/project/project';
import { readUncorrected } from '../store/runs/runs';
import { groupsToday } from './confusion';
import type { FairTest } from './fair-test';

/** Steps of two per cent are as fine as the slider on the curve needs. */
const CURVE_POINTS = 50;
/** A share of fewer scored items than this would jump about too much to read. */
const FEWEST_TO_MEASURE = 10;

/** Of the items that had no label, the highest first. Kept, because every spot check asks again. */
const openConfidences = derived(['pictures', 'predictions'], (project, run: number): Float64Array => {
  const { confidence, trainingLabels } = readUncorrected(project, run);
  return confidence
    .filter((_, at) => trainingLabels[at] < 0)
    .sort()
    .reverse();
});

/** Accuracy against the share accepted, most confident first. */
export function acceptanceCurve(project: Project, { run, items }: FairTest): AcceptancePoint[] {
  if (!run.calibrated) return [];
  const open = openConfidences(project, run.run);
  const isRight = rightnessOf(groupsToday(project, run));
  const scored = items
    .map((item) => ({ confidence: item.confidence, right: isRight(item) }))
    .sort((a, b) => b.confidence - a.confidence);
  const points: AcceptancePoint[] = [];
  let taken = 0;
  let total = 0;
  let checked = 0;
  let right = 0;
  for (let step = 1; step <= CURVE_POINTS && taken < open.length; step++) {
    const least = open[Math.ceil((step * open.length) / CURVE_POINTS) - 1];
    if (least === points.at(-1)?.confidence) continue;
    while (taken < open.length && open[taken] >= least) total += open[taken++];
    while (checked < scored.length && (scored[checked].confidence >= least || taken === open.length))
      right += Number(scored[checked++].right);
    points.push({
      confidence: least,
      share: taken / open.length,
      expected: total / taken,
      measured: checked >= FEWEST_TO_MEASURE ? right / checked : null,
    });
  }
  return points;
}
