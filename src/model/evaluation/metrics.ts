import { munkres } from 'munkres';
import { mean, range, sum } from '../numeric/arrays';

/** Counts, with a row per actual class and a column per predicted one. */
export type CrossTable = number[][];

export function crossTable(
  actual: ArrayLike<number>,
  predicted: ArrayLike<number>,
  rows: number,
  cols: number,
): CrossTable {
  const table = range(rows).map(() => new Array<number>(cols).fill(0));
  for (let i = 0; i < actual.length; i++) table[actual[i]][predicted[i]]++;
  return table;
}

export const columnTotals = (table: CrossTable): number[] =>
  table[0].map((_, j) => sum(table.map((row) => row[j])));

/** Hubert and Arabie's adjusted Rand index. */
export function ariOf(table: CrossTable): number {
  const pairsIn = (counts: number[]): number => sum(counts.map((count) => (count * (count - 1)) / 2));
  const rowPairs = pairsIn(table.map(sum));
  const colPairs = pairsIn(columnTotals(table));
  const expected = (rowPairs * colPairs) / (pairsIn([sum(table.flat())]) || 1);
  const ceiling = (rowPairs + colPairs) / 2;
  return ceiling === expected ? 1 : (pairsIn(table.flat()) - expected) / (ceiling - expected);
}

/** For each row, the column that it is paired with in the one-to-one match that covers most items, or −1. */
export function matchColumns(table: CrossTable): number[] {
  const matches = table.map(() => -1);
  for (const [row, col] of munkres(table.map((counts) => counts.map((count) => -count)))) matches[row] = col;
  return matches;
}

export interface Scores {
  count: number;
  accuracy: number;
  balancedAccuracy: number;
  misclassificationRate: number;
  ari: number;
  /** Per row. Null where nothing was predicted as the class, or nothing belongs to it. */
  precision: (number | null)[];
  recall: (number | null)[];
}

/** `matches` gives each row's right column; by default that is the diagonal. */
export function scoreTable(table: CrossTable, matches: number[] = range(table.length)): Scores {
  const count = sum(table.flat());
  const predicted = columnTotals(table);
  const right = table.map((row, i) => row[matches[i]] ?? 0);
  const recall = table.map((row, i) => (sum(row) > 0 ? right[i] / sum(row) : null));
  return {
    count,
    accuracy: sum(right) / count,
    balancedAccuracy: mean(recall.filter((share) => share !== null)),
    misclassificationRate: (count - sum(right)) / count,
    ari: ariOf(table),
    precision: table.map((_, i) => (predicted[matches[i]] > 0 ? right[i] / predicted[matches[i]] : null)),
    recall,
  };
}

/** Wilson's 95% interval for a share. */
export function wilsonInterval(share: number, count: number): [number, number] {
  const spread = 1.959964 ** 2 / count;
  const centre = (share + spread / 2) / (1 + spread);
  const half = Math.sqrt(spread * (share * (1 - share) + spread / 4)) / (1 + spread);
  return [Math.max(0, centre - half), Math.min(1, centre + half)];
}
