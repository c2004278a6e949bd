import type { Evaluation } from '../../api/scores';
import { range, sum } from '../../model/numeric/arrays';

type Table = Pick<Evaluation, 'confusion' | 'matches'>;

export interface Mistake {
  /** A row and a column of the confusion matrix. */
  actual: number;
  predicted: number;
  count: number;
  /** How many items of the actual class were tested. */
  tested: number;
}

/** Every kind of mistake that was made, commonest first. */
export const mistakesOf = ({ confusion, matches }: Table): Mistake[] =>
  confusion
    .flatMap((counts, actual) => {
      const tested = sum(counts);
      return counts.flatMap((count, predicted) =>
        count > 0 && predicted !== matches[actual] ? { actual, predicted, count, tested } : [],
      );
    })
    .sort((a, b) => b.count - a.count || a.tested - b.tested);

/** The rows and columns that hold the commonest mistakes, with at most `most` of each, in their own order. */
export function mostConfusedPart(table: Table, most: number): { rows: number[]; columns: number[] } {
  let rows = new Set<number>();
  let columns = new Set<number>();
  for (const { actual, predicted } of mistakesOf(table)) {
    const moreRows = new Set([...rows, actual, table.matches.indexOf(predicted)].filter((row) => row >= 0));
    const moreColumns = new Set(
      [...columns, predicted, table.matches[actual]].filter((column) => column >= 0),
    );
    if (moreRows.size > most || moreColumns.size > most) break;
    rows = moreRows;
    columns = moreColumns;
  }
  return {
    rows: range(table.confusion.length).filter((row) => rows.has(row)),
    columns: range(table.confusion[0].length).filter((column) => columns.has(column)),
  };
}
