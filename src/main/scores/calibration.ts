import { type Reliability, reliabilityOf } from '../../model/evaluation/reliability';
import type { Project } from '../store/project/project';
import { judgedItems } from './judged-items';

/** Null where nothing is tested. */
export function calibrationOf(project: Project, run: number): Reliability | null {
  const { items, isRight } = judgedItems(project, run);
  return items.length > 0 ? reliabilityOf(items, isRight) : null;
}
