import { correctedProbabilities, correctionFrom } from '../../../model/evaluation/correction';
import { testedItems } from '../answers/labels';
import type { Project } from '../project/project';
import type { RunArrays } from './run-arrays';
import { positionOf } from './run-arrays';

/** The arrays with the confidences that today's checks and truth bear out. `classIds` has one for each group. */
export function correctedByChecks(
  project: Project,
  arrays: RunArrays,
  classIds: (number | null)[],
): RunArrays {
  // A kept threshold is on the stored probabilities, and would not agree with corrected ones.
  if ('choseThreshold' in arrays) return arrays;
  const { ids, predicted, trainingLabels } = arrays;
  const groups = classIds.length;
  const checks = testedItems(project).flatMap(({ id, truth }) => {
    const at = positionOf(ids, id);
    if (at < 0 || trainingLabels[at] >= 0) return [];
    return {
      predicted: predicted[at],
      confidence: arrays.confidence[at],
      isRight: classIds[predicted[at]] === truth,
    };
  });
  const correction = correctionFrom(checks, groups);
  if (!correction) return arrays;
  const confidence = new Float64Array(ids.length);
  const probabilities = new Float32Array(ids.length * groups);
  for (let at = 0; at < ids.length; at++) {
    const stored = arrays.probabilities.subarray(at * groups, (at + 1) * groups);
    const row = correctedProbabilities(correction, stored, predicted[at]);
    probabilities.set(row, at * groups);
    confidence[at] = row[predicted[at]];
  }
  return { ...arrays, confidence, probabilities };
}
