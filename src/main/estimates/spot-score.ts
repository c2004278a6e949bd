import type { SpotScore } from '../../api/runs';
import { wilsonInterval } from '../../model/evaluation/metrics';
import { mean } from '../../model/numeric/arrays';
import { classSuccessors } from '../store/answers/classes';
import { testedItems } from '../store/answers/labels';
import type { Project } from '../store/project/project';
import { positionOf } from '../store/runs/run-arrays';
import { readArrays, readRun } from '../store/runs/runs';

/** The plain share of today's truth and checks that the run gets right. The first release's replies had it, so they still do. */
export function spotScore(project: Project, run: number): SpotScore | null {
  const { predicts, settings } = readRun(project, run);
  const { ids, predicted, trainingLabels } = readArrays(project, run);
  const successorOf = classSuccessors(project);
  const verdicts = testedItems(project).flatMap(({ id, truth }) => {
    const at = positionOf(ids, id);
    return at < 0 || trainingLabels[at] >= 0 ? [] : Number(successorOf(predicts[predicted[at]].classId)?.id === truth);
  });
  if (settings.cluster || verdicts.length === 0) return null;
  return { count: verdicts.length, accuracy: mean(verdicts), interval: wilsonInterval(mean(verdicts), verdicts.length) };
}
