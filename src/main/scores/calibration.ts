import { type Reliability, reliabilityOf } from '../../model/evaluation/reliability';
import type { Project } from '../store/project/project';
import { judgedItems } from './judged-items';
import { requireProbabilities } from './probabilities';

/** Null where nothing is tested. */
export function calibrationOf(project: Project, run: number): Reliability | null {
  const { test, items, isRight } = judgedItems(project, run);
  requireProbabilities(test.run);
  return items.length > 0 ? reliabilityOf(items, isRight) : null;
}
