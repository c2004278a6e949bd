// Is the estimate of a group's count nearer the truth than the assigned count is, and does its range hold?
import { join } from 'node:path';
import type { CountRow } from '../src/api/estimates';
import { classNames } from '../src/main/store/answers/classes';
import { estimateTable } from '../src/model/evaluation/estimates';
import { estimateGroups } from '../src/model/evaluation/group-counts';
import { mean, range, sum } from '../src/model/numeric/arrays';
import { createRandom } from '../src/model/numeric/random';
import { listItems } from '../test/support/items';
import { type Scenario, simulate } from './counts/simulation';
import {
  type Answers,
  call,
  fitAndScore,
  labelOnly,
  newProject,
  options,
  runSections,
  session,
} from './harness';
import { drawAtMostHalf } from './network-accuracy';

type Cell = Pick<CountRow, 'assigned' | 'estimate' | 'interval'> & { truth: number };

const errorOf = (cells: Cell[], figure: 'assigned' | 'estimate'): number =>
  sum(cells.map((cell) => Math.abs(cell[figure] - cell.truth)));

const coverageOf = (cells: Cell[]): string =>
  mean(cells.map(({ interval: [low, high], truth }) => Number(low <= truth && truth <= high))).toFixed(3);

/** A size, and how many groups of it. The last is a whole collection. */
const GROUPS = [
  [3, 100],
  [10, 40],
  [25, 20],
  [50, 15],
  [300, 10],
  [1500, 1],
];
const GAPS = [1.8, 2.8, 4];
const KINDS = [
  { title: 'unlike, no checks', likeness: 0.5, checks: 0 },
  { title: 'alike, no checks', likeness: 100, checks: 0 },
  { title: 'unlike, 50 checks', likeness: 0.5, checks: 50 },
  { title: 'alike, 50 checks', likeness: 100, checks: 50 },
];

function simulated(scenario: Scenario, draw: number): { cells: Cell[]; accuracy: number } {
  const random = createRandom(draw, scenario.groupSize, scenario.groups);
  const { table, groups, truth, accuracy } = simulate(scenario, random);
  const { figures } = estimateGroups(estimateTable(table, random), groups, random);
  const cells = figures.flatMap((row, g) =>
    row.map(({ value, interval }, c) => ({
      assigned: groups[g].assigned[c],
      estimate: value,
      interval,
      truth: truth[g][c],
    })),
  );
  return { cells, accuracy };
}

async function simulatedCounts(): Promise<void> {
  console.log('The error of the estimate over that of the assigned count, and how often the range held');
  console.log(['size', 'accuracy', ...KINDS.map(({ title }) => title)].join(' | '));
  for (const [groupSize, groups] of GROUPS)
    for (const gap of GAPS) {
      const ofKinds = KINDS.map((kind) =>
        range(options.draws).map((draw) => simulated({ ...kind, groups, groupSize, gap }, draw)),
      );
      const results = ofKinds.map((draws) => {
        const cells = draws.flatMap((each) => each.cells);
        return `${(errorOf(cells, 'estimate') / errorOf(cells, 'assigned')).toFixed(2)}, ${coverageOf(cells)}`;
      });
      const accuracy = mean(ofKinds.flat().map((each) => each.accuracy));
      console.log([groupSize, accuracy.toFixed(2), ...results].join(' | '));
    }
}

async function seedCounts(): Promise<void> {
  const folder = join(options.data, 'seeds');
  await newProject();
  await call('import.run', { sources: [folder], folders: 'ignore' });
  await call('regions.cut', { source: { kind: 'annotations', from: folder } });
  const names = classNames(session.project);
  const items = listItems(session.project);
  const answers: Answers = new Map(items.map(({ id, label }) => [id, names.get(label) as string]));
  async function cellsBy(by: string | null): Promise<Cell[]> {
    const { rows } = await call('estimates.counts', { by });
    return rows.map((row) => {
      const inGroup = items.filter(({ path }) => !by || path.startsWith(`${row.group}#`));
      return { ...row, truth: inGroup.filter(({ id }) => answers.get(id) === row.class).length };
    });
  }
  const summary = (cells: Cell[]): string =>
    `assigned off by ${errorOf(cells, 'assigned')}, estimate by ${errorOf(cells, 'estimate')}, held ${coverageOf(cells)}`;
  for (const perClass of [2, 3, 5, 10]) {
    const accuracies: number[] = [];
    const byImage: Cell[] = [];
    const together: Cell[] = [];
    for (const draw of range(options.draws)) {
      await labelOnly(answers, drawAtMostHalf(answers, perClass, draw));
      accuracies.push((await fitAndScore(answers, { pretrained: 'none', names: 'none' })).accuracy);
      byImage.push(...(await cellsBy('image')));
      together.push(...(await cellsBy(null)));
    }
    console.log(
      `${perClass} labels a class, ${mean(accuracies).toFixed(3)} right. By image: ${summary(byImage)}. Together: ${summary(together)}`,
    );
  }
}

void runSections({ simulated: simulatedCounts, seeds: seedCounts });
