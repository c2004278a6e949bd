// The probabilities that are fair to judge: a fold's where the run learned from the item, and else the run's own.

import { hasProbabilities, type Run } from '../../api/runs';
import { UserError } from '../../model/user-error';
import { placesIn } from '../store/items/contents';
import type { Project } from '../store/project/project';
import { readFolds } from '../store/runs/runs';
import type { FairTest, TestedItem } from './fair-test';

export function requireProbabilities(run: Run): void {
  if (hasProbabilities(run)) return;
  throw new UserError(
    `The table of run ${run.run} gave only classes. Curves, thresholds and calibration need one with probabilities.`,
  );
}

/** Returns an item's probability of a group. It is NaN where a run of an earlier release kept only a fold's likeliest. */
export function fairProbabilities(
  project: Project,
  { run, arrays }: FairTest,
): (item: TestedItem, group: number) => number {
  const width = run.predicts.length;
  const folds = readFolds(project, run.run);
  const placeInFolds = placesIn(folds?.ids ?? new Int32Array());
  return (item, group) => {
    if (!item.isFolded) return arrays.probabilities[item.at * width + group];
    if (folds) return folds.probabilities[placeInFolds(item.id) * width + group];
    if (group === item.group) return item.confidence;
    return width === 2 ? 1 - item.confidence : Number.NaN;
  };
}
