// Which of a run's tested items its confusion matrix shows.

import { type RunGroup, restGroupOf, rightnessOf } from '../../api/runs';
import { taskOf } from '../../api/tasks';
import { placesWhere } from '../../model/numeric/arrays';
import { classOrder, listClasses } from '../store/answers/classes';
import type { Project } from '../store/project/project';
import type { EarlierArrays } from '../store/runs/run-versions';
import { readSampling, readStoredScore } from '../store/runs/runs';
import { type Confusion, confusionOf, countEvidence, groupsToday } from './confusion';
import { ENOUGH_ANSWERS, type FairTest, fairTest, type TestedItem } from './fair-test';

export interface RunMatrix extends Confusion {
  /** For each of its items, the place in the run's arrays. */
  places: number[];
}

/** Labels are chosen, and so count only while checks and truth are too few to fill a matrix. */
export function bestEvidence(project: Project, { run, items }: FairTest): TestedItem[] {
  if (!taskOf(run).predictsClasses) return items;
  const drawn = items.filter(({ evidence }) => evidence !== 'label');
  const rest = restGroupOf(run);
  if (rest >= 0) {
    // A matrix with nothing of the rest would say nothing, so it waits for one.
    const isRight = rightnessOf(groupsToday(project, run));
    return [drawn, items].find((some) => some.some(({ actual }) => isRight({ actual, group: rest }))) ?? [];
  }
  const { labels, checks, truth } = countEvidence(items);
  const sampling = readSampling(project, run.run);
  const areEnough =
    truth > 0 || checks >= (sampling?.labelsAlike ? Math.min(labels, ENOUGH_ANSWERS) : labels);
  return areEnough ? drawn : items;
}

/** A run of the first release keeps the matrix that it had, until there are new tests or its classes are merged or ordered. */
function storedMatrix(
  project: Project,
  { run, arrays, items }: FairTest,
  groups: RunGroup[],
): RunMatrix | null {
  const evaluation = readStoredScore(project, run.run);
  if (!evaluation || classOrder(project).length > 0) return null;
  const { checks, truth } = countEvidence(items);
  const classIds = groups.flatMap(({ classId }) => classId ?? []);
  const areMerged = new Set(classIds).size < classIds.length;
  if (checks > 0 || areMerged || truth !== (evaluation.on === 'truth' ? evaluation.count : 0)) return null;
  const { scoredActual, scoredPredicted } = arrays as EarlierArrays;
  const places = placesWhere(scoredActual.length, (at) => scoredActual[at] >= 0);
  return {
    evaluation,
    places,
    rows: places.map((at) => scoredActual[at]),
    columns: places.map((at) => scoredPredicted[at]),
  };
}

/** Null where there is nothing to test it on. */
export function matrixOf(project: Project, test: FairTest): RunMatrix | null {
  const { run } = test;
  const groups = groupsToday(project, run);
  const stored = storedMatrix(project, test, groups);
  if (stored) return stored;
  const items = bestEvidence(project, test);
  const confusion = confusionOf(items, groups, listClasses(project), taskOf(run).predictsClasses);
  return confusion && { ...confusion, places: items.map(({ at }) => at) };
}

/** The places in the run's arrays of the items in one cell. */
export function placesInCell(project: Project, run: number, row: number, column: number): number[] {
  const matrix = matrixOf(project, fairTest(project, run));
  return matrix?.places.filter((_, i) => matrix.rows[i] === row && matrix.columns[i] === column) ?? [];
}
