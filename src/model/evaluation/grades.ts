// Agreement on a scale of grades, where a near miss counts for less than a far one.
import { sum } from '../numeric/arrays';
import { type CrossTable, columnTotals, wilsonInterval } from './metrics';

type Interval = [low: number, high: number];

export interface GradeScores {
  count: number;
  /** Cohen's, with quadratic weights. Null where every answer on both sides is the same grade. */
  weightedKappa: number | null;
  weightedKappaInterval: Interval | null;
  /** Null where the table is empty. */
  withinOne: number | null;
  withinOneInterval: Interval | null;
}

const NORMAL_95 = 1.959964;

const overCells = (table: CrossTable, worth: (row: number, column: number) => number): number =>
  sum(table.map((counts, row) => sum(counts.map((count, column) => count * worth(row, column)))));

const cost = (row: number, column: number): number => (row - column) ** 2;

/** The variance is Fleiss, Cohen and Everitt's. */
function kappaOf(table: CrossTable): { kappa: number; variance: number } | null {
  const total = sum(table.flat());
  const rowTotals = table.map(sum);
  const columns = columnTotals(table);
  const rowCosts = table.map(
    (_, row) => sum(columns.map((count, other) => count * cost(row, other))) / total,
  );
  const columnCosts = table.map(
    (_, column) => sum(rowTotals.map((count, other) => count * cost(other, column))) / total,
  );
  const byChance = overCells(table, (row) => rowCosts[row]) / total;
  if (!(byChance > 0)) return null;
  const observed = overCells(table, cost) / total;
  const ratio = observed / byChance;
  const influence = (row: number, column: number): number =>
    cost(row, column) - ratio * (rowCosts[row] + columnCosts[column]) + observed;
  const spread = overCells(table, (row, column) => influence(row, column) ** 2);
  return { kappa: 1 - ratio, variance: spread / (total * byChance) ** 2 };
}

/** A variance below this is rounding. The sample then shows no spread, as when it has no mistake, and gives no range. */
const LEAST_VARIANCE = 1e-20;

/** On Fisher's scale, so that it stays between −1 and 1. */
function kappaInterval(kappa: number, variance: number): Interval | null {
  if (variance < LEAST_VARIANCE) return null;
  const half = (NORMAL_95 * Math.sqrt(variance)) / (1 - kappa ** 2);
  return [Math.tanh(Math.atanh(kappa) - half), Math.tanh(Math.atanh(kappa) + half)];
}

/** The table has a row and a column for every grade, used or not, so that its distances are those of the scale. */
export function scoreGrades(table: CrossTable): GradeScores {
  const count = sum(table.flat());
  const found = kappaOf(table);
  const near = overCells(table, (row, column) => Number(Math.abs(row - column) <= 1));
  return {
    count,
    weightedKappa: found?.kappa ?? null,
    weightedKappaInterval: found && kappaInterval(found.kappa, found.variance),
    withinOne: count > 0 ? near / count : null,
    withinOneInterval: count > 0 ? wilsonInterval(near / count, count) : null,
  };
}

/** Sets the counts of a table on a scale of `size` grades. A row or a column whose grade is null is left out. */
export function onScale(table: CrossTable, grades: (number | null)[], size: number): CrossTable {
  const scale = Array.from({ length: size }, () => new Array<number>(size).fill(0));
  for (const [row, from] of grades.entries())
    for (const [column, to] of grades.entries())
      if (from !== null && to !== null) scale[from][to] += table[row][column];
  return scale;
}
