// A row for each item on which it is fair to test the run, so that users can draw their own curves.

import { restGroupOf, rightnessOf } from '../../../api/runs';
import { chunked, range } from '../../../model/numeric/arrays';
import { groupsToday } from '../../scores/confusion';
import { type FairTest, fairTest, leftOutWarnings, type TestedItem } from '../../scores/fair-test';
import { classNames } from '../../store/answers/classes';
import { placesIn } from '../../store/items/contents';
import { itemPaths } from '../../store/items/items';
import type { Project } from '../../store/project/project';
import { readFolds } from '../../store/runs/runs';
import { writeWhole } from '../destination';
import { type Cell, csvLines, shareCell, textCell } from '../tables';
import { type ExportFormat, requireRun } from './format';

const ROWS_AT_ONCE = 2000;

/** Returns an item's fair probabilities. Runs of earlier releases kept only the likeliest of a fold's. */
function probabilitiesOf(
  project: Project,
  { run, arrays }: FairTest,
): (item: TestedItem) => ArrayLike<number | null> {
  const width = run.predicts.length;
  const folds = readFolds(project, run.run);
  const placeInFolds = placesIn(folds?.ids ?? new Int32Array());
  const rowOf = (table: Float32Array, at: number): Float32Array =>
    table.subarray(at * width, (at + 1) * width);
  return ({ id, at, isFolded, group, confidence }) => {
    if (!isFolded) return rowOf(arrays.probabilities, at);
    if (folds) return rowOf(folds.probabilities, placeInFolds(id));
    return range(width).map((each) => (each === group ? confidence : null));
  };
}

function* testedLines(project: Project, test: FairTest): Generator<string> {
  const names = classNames(project);
  const groups = groupsToday(project, test.run);
  const isRight = rightnessOf(groups);
  const rest = restGroupOf(test.run);
  // As in the confusion matrix, a class that only the group for the rest stands for goes by that group's name.
  const nameOf = (actual: number): string =>
    rest >= 0 && isRight({ actual, group: rest }) ? groups[rest].name : (names.get(actual) as string);
  const probabilities = probabilitiesOf(project, test);
  const headings = [
    'path',
    'actual',
    'evidence',
    'predicted',
    ...test.run.predicts.map(({ name }) => `p_${name}`),
  ];
  yield csvLines([headings.map(textCell)]);
  for (const items of chunked(test.items, ROWS_AT_ONCE)) {
    const paths = itemPaths(
      project,
      items.map(({ id }) => id),
    );
    const rowOf = (item: TestedItem, i: number): Cell[] => [
      ...[paths[i], nameOf(item.actual), item.evidence, groups[item.group].name].map(textCell),
      ...Array.from(probabilities(item), shareCell),
    ];
    yield csvLines(items.map(rowOf));
  }
}

export const tested: ExportFormat = {
  name: 'tested',
  title: 'Tested items',
  ending: '-tested.csv',
  needs: 'scores',
  shows: 'predictions',
  async write(request) {
    const { project, job, out } = request;
    const test = fairTest(project, requireRun(request, 'tested').run);
    await writeWhole(out, testedLines(project, test), job.signal);
    return { items: test.items.length, warnings: leftOutWarnings(test) };
  },
};
