// Corrects each group's counts for the run's mistakes.

import type { CountRow, Interval } from '../../api/estimates';
import { estimateTable, type Figure } from '../../model/evaluation/estimates';
import { estimateGroups } from '../../model/evaluation/group-counts';
import type { TableEvidence } from '../../model/evaluation/table-prior';
import { clamp, placesWhere, sum } from '../../model/numeric/arrays';
import { createRandom } from '../../model/numeric/random';
import type { RunEvidence } from './evidence';
import { deletedRows, type Tally } from './tallies';

/** The share of trials in which a range may fall short of the truth. */
const UPPER_TAIL = 0.025;

const picked = <Value>(values: Value[], places: number[]): Value[] => places.map((place) => values[place]);

function partOf(table: TableEvidence, rows: number[], bins: number[]): TableEvidence {
  const cellsOf = (cells: number[][]): number[][] => picked(cells, rows).map((row) => picked(row, bins));
  return {
    binClasses: picked(table.binClasses, bins).map((row) => rows.indexOf(row)),
    unseen: picked(table.unseen, bins),
    chosen: cellsOf(table.chosen),
    checked: cellsOf(table.checked),
    expected: cellsOf(table.expected),
  };
}

export interface Corrections {
  /** For a group's unseen items, by class. Where nothing supports a correction there is none, and those items could be anything. */
  figures: Map<Tally, Figure[]>;
  addsUp: boolean;
}

/** The tallies may have more classes than the evidence has: those that the group for the rest stands for, and classes that nothing has yet. */
export function correctGroups(
  evidence: RunEvidence | null,
  unseenPlaces: number[],
  tallies: Tally[],
): Corrections {
  if (!evidence?.restsOn || unseenPlaces.length === 0) return { figures: new Map(), addsUp: true };
  const { classes, binClasses, run, checks } = evidence;
  const deleted = deletedRows(evidence);
  const rows = placesWhere(classes.length, (row) => !deleted.includes(row));
  const bins = placesWhere(binClasses.length, (bin) => !deleted.includes(binClasses[bin]));
  // They count as the last class, which is the group for the rest where there is one.
  const folded = (counts: number[]): number[] =>
    rows.map(
      (row, place) => counts[row] + (place === rows.length - 1 ? sum(counts.slice(classes.length)) : 0),
    );
  const open = tallies.filter(({ unseen }) => sum(unseen) > 0);
  const groups = open.map(({ unseen, presumed, checked }) => ({
    unseen: picked(unseen, bins),
    assigned: folded(presumed),
    checked: folded(checked),
  }));
  const random = createRandom(run.settings.seed);
  const table = estimateTable(partOf(evidence.tableFor(unseenPlaces), rows, bins), random);
  const { figures, addsUp } = estimateGroups(table, groups, random);

  // Only spot checks can show that a class which nothing has is rare.
  const mostUnmet = Math.ceil(unseenPlaces.length * (1 - UPPER_TAIL ** (1 / checks.length)));
  const places = new Map(rows.map((row, place) => [row, place]));
  function ofClasses({ known, unseen }: Tally, own: Figure[]): Figure[] {
    const most =
      evidence?.restRow !== undefined ? own[own.length - 1].interval[1] : Math.min(mostUnmet, sum(unseen));
    return known.map((_, row) => own[places.get(row) ?? -1] ?? { value: 0, interval: [0, most] });
  }
  return { figures: new Map(open.map((tally, g) => [tally, ofClasses(tally, figures[g])])), addsUp };
}

type Counted = Pick<CountRow, 'assigned' | 'estimate' | 'interval'>;

/** By class. */
export function correctedCounts(tally: Tally, figures: Figure[] | undefined): Counted[] {
  const { assigned, known, presumed, unseen, standing, unpredicted } = tally;
  const allUnseen = sum(unseen);
  return assigned.map((count, c) => {
    const [low, high] = figures?.[c].interval ?? [0, allUnseen];
    return {
      assigned: count,
      estimate: known[c] + standing[c] + (figures?.[c].value ?? presumed[c]),
      interval: [known[c] + low, known[c] + high + unpredicted],
    };
  });
}

/** For tiles. */
export function withAreas(
  { areas, assigned, items }: Tally,
  counts: Counted[],
): (Counted & Pick<CountRow, 'area'>)[] {
  const allArea = sum(areas);
  const allAssigned = sum(assigned);
  return counts.map((row, c) => {
    // The tiles at an edge add less than the others, and this is what that does to the class's share.
    const edges = allArea > 0 ? areas[c] / allArea - assigned[c] / allAssigned : 0;
    const shareOf = (count: number): number => {
      if (count === 0 || count === items) return count / items;
      return clamp(count / items + edges, 0, 1);
    };
    const interval: Interval = [shareOf(row.interval[0]), shareOf(row.interval[1])];
    return { ...row, area: { share: shareOf(row.estimate), interval, assigned: shareOf(row.assigned) } };
  });
}
