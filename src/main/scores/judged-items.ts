// The items behind every curve, table and comparison: those of the run's confusion matrix.

import { type RunGroup, rightnessOf } from '../../api/runs';
import { taskOf } from '../../api/tasks';
import { UserError } from '../../model/user-error';
import type { Project } from '../store/project/project';
import { groupsToday } from './confusion';
import { type FairTest, fairTest, type TestedItem } from './fair-test';
import { bestEvidence } from './run-matrix';

export interface JudgedItems {
  test: FairTest;
  groups: RunGroup[];
  items: TestedItem[];
  isRight(item: Pick<TestedItem, 'actual' | 'group'>): boolean;
}

export function judgedItems(project: Project, run: number): JudgedItems {
  const test = fairTest(project, run);
  if (!taskOf(test.run).predictsClasses)
    throw new UserError(`The groups of run ${run} are not classes, so they are neither right nor wrong.`);
  const groups = groupsToday(project, test.run);
  return { test, groups, items: bestEvidence(project, test), isRight: rightnessOf(groups) };
}

export function mistakenIds(project: Project, run: number): number[] {
  const { items, isRight } = judgedItems(project, run);
  return items.filter((item) => !isRight(item)).map(({ id }) => id);
}
