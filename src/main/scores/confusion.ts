// The confusion matrix of some tested items, in the classes of today.

import type { Estimate } from '../../api/estimates';
import { orderOf } from '../../api/grades';
import type { Run, RunGroup } from '../../api/runs';
import type { Evaluation, Evidence } from '../../api/scores';
import { onScale, scoreGrades } from '../../model/evaluation/grades';
import {
  type CrossTable,
  crossTable,
  matchColumns,
  scoreTable,
  wilsonInterval,
} from '../../model/evaluation/metrics';
import { range } from '../../model/numeric/arrays';
import { type ClassRow, classSuccessors } from '../store/answers/classes';
import type { Project } from '../store/project/project';

type Tested = { actual: number; group: number; evidence: Evidence; isFolded: boolean };

/** A group whose class was merged has its heir. One whose class was deleted keeps its name, and has no class. */
export function groupsToday(project: Project, { predicts }: Run): RunGroup[] {
  const successorOf = classSuccessors(project);
  return predicts.map((group) => {
    const now = successorOf(group.classId);
    return { ...group, name: now?.name ?? group.name, classId: now?.id ?? null };
  });
}

export const countEvidence = (items: Pick<Tested, 'evidence'>[]): Estimate['evidence'] => {
  const counts = { label: 0, check: 0, truth: 0 };
  for (const { evidence } of items) counts[evidence]++;
  return { labels: counts.label, checks: counts.check, truth: counts.truth };
};

interface Layout {
  classes: string[];
  predicted: string[];
  rowOf(classId: number): number;
  /** For each group. */
  columns: number[];
  /** For each row, where the columns repeat the rows and each stands for one class. */
  grades?: (number | null)[];
}

function clusterLayout(groups: RunGroup[], tested: ClassRow[]): Layout {
  const rows = new Map(tested.map(({ id }, row) => [id, row]));
  return {
    classes: tested.map(({ name }) => name),
    predicted: groups.map(({ name }) => name),
    rowOf: (classId) => rows.get(classId) as number,
    columns: range(groups.length),
  };
}

/** Rows are in the project's order. Columns repeat them, so that the diagonal is what is right, and groups with no class follow. */
function classLayout(groups: RunGroup[], tested: ClassRow[], allClasses: ClassRow[]): Layout {
  const hasRest = groups.some(({ isRest }) => isRest);
  const names = new Map<number | 'rest', string>();
  for (const { classId, name, isRest } of groups)
    if (isRest || classId !== null) names.set(isRest ? 'rest' : (classId as number), name);
  for (const { id, name } of hasRest ? [] : tested) names.set(id, name);
  const places = new Map<number | 'rest', number>(allClasses.map(({ id }, place) => [id, place]));
  const placeOf = (key: number | 'rest'): number => places.get(key) ?? places.size;
  const keys = [...names.keys()].sort((a, b) => placeOf(a) - placeOf(b));
  const rows = new Map(keys.map((key, row) => [key, row]));
  const classes = keys.map((key) => names.get(key) as string);
  const classless = groups.filter(({ classId, isRest }) => classId === null && !isRest);
  return {
    classes,
    grades: hasRest ? undefined : keys.map((key) => allClasses[placeOf(key)]?.grade ?? null),
    predicted: [...classes, ...classless.map(({ name }) => name)],
    rowOf: (classId) => rows.get(classId) ?? (rows.get('rest') as number),
    columns: groups.map((group) =>
      classless.includes(group)
        ? names.size + classless.indexOf(group)
        : (rows.get(group.isRest ? 'rest' : (group.classId as number)) as number),
    ),
  };
}

function gradeScores(
  confusion: CrossTable,
  { grades }: Layout,
  order: string[],
): Pick<Evaluation, 'weightedKappa' | 'withinOne' | 'graded'> {
  if (!grades || order.length === 0) return {};
  const { weightedKappa, withinOne, ...graded } = scoreGrades(onScale(confusion, grades, order.length));
  return { weightedKappa, withinOne, graded: { ...graded, order } };
}

export interface Confusion {
  evaluation: Evaluation;
  /** For each of the items, its row and its column. */
  rows: ArrayLike<number>;
  columns: ArrayLike<number>;
}

/** Where the groups are not classes, each class is matched to one of them. Null when nothing is tested. */
export function confusionOf(
  items: Tested[],
  groups: RunGroup[],
  allClasses: ClassRow[],
  predictsClasses: boolean,
): Confusion | null {
  if (items.length === 0) return null;
  const given = new Set(items.map(({ actual }) => actual));
  const tested = allClasses.filter(({ id }) => given.has(id));
  const layout = predictsClasses ? classLayout(groups, tested, allClasses) : clusterLayout(groups, tested);
  const { classes, predicted } = layout;
  const rows = items.map(({ actual }) => layout.rowOf(actual));
  const columns = items.map(({ group }) => layout.columns[group]);
  const confusion = crossTable(rows, columns, classes.length, predicted.length);
  const matches = predictsClasses ? range(classes.length) : matchColumns(confusion);
  const figures = scoreTable(confusion, matches);
  const evaluation: Evaluation = {
    on: items.some(({ evidence, isFolded }) => isFolded && evidence === 'label')
      ? 'cross-validation'
      : 'truth',
    evidence: countEvidence(items),
    ...figures,
    interval: wilsonInterval(figures.accuracy, figures.count),
    classes,
    predicted,
    confusion,
    matches,
    ...gradeScores(confusion, layout, orderOf(allClasses)),
  };
  return { evaluation, rows, columns };
}
