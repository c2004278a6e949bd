// Turns a table of rough counts into whole numbers with given totals.

import { bestBy, placesWhere, sum } from '../numeric/arrays';
import { columnTotals } from './metrics';

/** Rounding moves whatever raking has left after this many. */
const RAKING_ROUNDS = 50;

function scaledTo(row: number[], total: number): number[] {
  const factor = total / (sum(row) || 1);
  return row.map((value) => value * factor);
}

/** Scales columns and rows in turn. The rows' totals are met exactly. */
function raked(table: number[][], ofRows: number[], ofColumns: number[]): number[][] {
  let values = table;
  for (let round = 0; round < RAKING_ROUNDS; round++) {
    const factors = columnTotals(values).map((total, c) => ofColumns[c] / (total || 1));
    values = values.map((row, r) => {
      const scaled = row.map((value, c) => value * factors[c]);
      return scaledTo(sum(scaled) > 0 ? scaled : row, ofRows[r]);
    });
  }
  return values;
}

/** Whole numbers with the same sum, by the largest remainders. */
function apportion(values: number[]): number[] {
  const whole = values.map(Math.floor);
  const order = [...values.keys()].sort((a, b) => (values[b] % 1) - (values[a] % 1));
  for (const i of order.slice(0, Math.round(sum(values)) - sum(whole))) whole[i]++;
  return whole;
}

/** The two sets of totals must be whole, and have the same sum. */
export function wholeTable(table: number[][], ofRows: number[], ofColumns?: number[]): number[][] {
  if (!ofColumns) return table.map((row, r) => apportion(scaledTo(row, ofRows[r])));
  const values = raked(table, ofRows, ofColumns);
  const whole = values.map(apportion);
  const excess = columnTotals(whole).map((total, c) => total - ofColumns[c]);
  const roundedUp = (r: number, c: number): number => whole[r][c] - values[r][c];
  for (const from of excess.keys()) {
    for (; excess[from] > 0; excess[from]--) {
      const to = excess.findIndex((each) => each < 0);
      const r = bestBy(
        placesWhere(whole.length, (r) => whole[r][from] > 0),
        (r) => roundedUp(r, from) - roundedUp(r, to),
      );
      whole[r][from]--;
      whole[r][to]++;
      excess[to]++;
    }
  }
  return whole;
}
