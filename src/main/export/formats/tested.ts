// A row for each item on which it is fair to test the run, so that users can draw their own curves.

import { placesInOrder } from '../../../api/grades';
import { hasProbabilities, restGroupOf, rightnessOf } from '../../../api/runs';
import { chunked } from '../../../model/numeric/arrays';
import { groupsToday } from '../../scores/confusion';
import { type FairTest, fairTest, leftOutWarnings, type TestedItem } from '../../scores/fair-test';
import { fairProbabilities } from '../../scores/probabilities';
import { classNames, classOrder } from '../../store/answers/classes';
import { itemPaths } from '../../store/items/items';
import { nounIn } from '../../store/items/unit';
import type { Project } from '../../store/project/project';
import { writeWhole } from '../destination';
import { type Cell, csvLines, shareCell, textCell } from '../tables';
import { type ExportFormat, requireRun } from './format';

const ROWS_AT_ONCE = 2000;

function* testedLines(project: Project, test: FairTest): Generator<string> {
  const names = classNames(project);
  const groups = groupsToday(project, test.run);
  const isRight = rightnessOf(groups);
  const rest = restGroupOf(test.run);
  // As in the confusion matrix, a class that only the group for the rest stands for goes by that group's name.
  const nameOf = (actual: number): string =>
    rest >= 0 && isRight({ actual, group: rest }) ? groups[rest].name : (names.get(actual) as string);
  const probabilityOf = fairProbabilities(project, test);
  const shown = (probability: number): number | null =>
    hasProbabilities(test.run) && !Number.isNaN(probability) ? probability : null;
  const groupNames = test.run.predicts.map(({ name }) => name);
  const listed = placesInOrder(groupNames, classOrder(project));
  const headings = [
    'path',
    'actual',
    'evidence',
    'predicted',
    ...listed.map((group) => `p_${groupNames[group]}`),
  ];
  yield csvLines([headings.map(textCell)]);
  for (const items of chunked(test.items, ROWS_AT_ONCE)) {
    const paths = itemPaths(
      project,
      items.map(({ id }) => id),
    );
    const rowOf = (item: TestedItem, i: number): Cell[] => [
      ...[paths[i], nameOf(item.actual), item.evidence, groups[item.group].name].map(textCell),
      ...listed.map((group) => shareCell(shown(probabilityOf(item, group)))),
    ];
    yield csvLines(items.map(rowOf));
  }
}

export const tested: ExportFormat = {
  name: 'tested',
  title: 'Tested predictions',
  ending: '-tested.csv',
  needs: 'scores',
  canBeByCase: true,
  shows: 'predictions',
  async write(request) {
    const { project, job, out } = request;
    const test = fairTest(project, requireRun(request, 'tested').run);
    await writeWhole(out, testedLines(project, test), job.signal);
    return { items: test.items.length, warnings: leftOutWarnings(test, nounIn(project)) };
  },
};
