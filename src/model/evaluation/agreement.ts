// How far people agree, beyond what chance would give. Each is null where chance alone would make them agree on everything.
import { groupBy, sum } from '../numeric/arrays';
import type { CrossTable } from './metrics';

/** Of a square table of two people's answers. */
export function cohensKappa(table: CrossTable): number | null {
  const total = sum(table.flat());
  const observed = sum(table.map((row, c) => row[c])) / total;
  const expected = sum(table.map((row, c) => sum(row) * sum(table.map((other) => other[c])))) / total ** 2;
  return expected < 1 ? (observed - expected) / (1 - expected) : null;
}

/** For nominal classes. Each item has the answers of whoever gave one. `agreement` is the share of pairs of answers that are the same. */
export function krippendorffsAlpha(items: number[][]): { alpha: number | null; agreement: number | null } {
  const paired = items.filter(({ length }) => length > 1);
  const matchingPairs = (answers: number[]): number =>
    sum([...groupBy(answers, (answer) => answer).values()].map(({ length }) => length * (length - 1)));
  const all = paired.flat();
  if (all.length === 0) return { alpha: null, agreement: null };
  const agreement = sum(paired.map((answers) => matchingPairs(answers) / (answers.length - 1))) / all.length;
  const expected = matchingPairs(all) / (all.length * (all.length - 1));
  return { alpha: expected < 1 ? (agreement - expected) / (1 - expected) : null, agreement };
}
