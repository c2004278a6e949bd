// A model can learn the camera or the day in place of the class. Its predictions then follow that field.

import { range, sum } from '../numeric/arrays';
import type { CrossTable } from './metrics';

/** The share of the predictions' entropy that a field must explain before it matters. */
const STRONG = 0.2;
/** The share at which the field all but gives the class away. */
const DECISIVE = 0.8;
/** Many fields may be tried, so the bar is high. */
const SURPRISING_Z = 3;

const entropy = (counts: number[], total = sum(counts)): number =>
  -sum(counts.map((count) => (count > 0 ? (count / total) * Math.log(count / total) : 0)));

const valueTotals = (table: CrossTable): number[] =>
  table[0].map((_, value) => sum(table.map((row) => row[value])));

/** Theil's U: the share of the classes' entropy that knowing the value removes. */
function explainedShare(table: CrossTable): number {
  const classes = entropy(table.map(sum));
  return classes > 0 ? (classes + entropy(valueTotals(table)) - entropy(table.flat())) / classes : 0;
}

/**
 * Both tables are classes × values: of predictions, and of people's answers. `exceeds` means that the predictions follow the
 * field and the answers do not. `confounded` means that both do, so that the answers cannot show which of the two was learned.
 */
export function fieldAssociation(
  predicted: CrossTable,
  answered: CrossTable,
): 'exceeds' | 'confounded' | null {
  const explained = explainedShare(predicted);
  if (explained < STRONG) return null;
  const totals = valueTotals(predicted);
  const overall = totals.map((count) => (count + 0.5) / (sum(totals) + 0.5 * totals.length));
  // Each answer scores the log ratio of its value's chance in its class, by the predictions, to that value's chance overall.
  let observed = 0;
  let expected = 0;
  let variance = 0;
  for (const [c, row] of predicted.entries()) {
    const chances = row.map((count, value) => (count + overall[value]) / (sum(row) + 1));
    const scores = chances.map((chance, value) => Math.log(chance / overall[value]));
    const moment = (power: number): number =>
      sum(range(row.length).map((value) => chances[value] * scores[value] ** power));
    observed += sum(answered[c].map((count, value) => count * scores[value]));
    expected += sum(answered[c]) * moment(1);
    variance += sum(answered[c]) * (moment(2) - moment(1) ** 2);
  }
  const fallsShort = expected - observed > SURPRISING_Z * Math.sqrt(variance) && observed < expected / 2;
  if (fallsShort && explainedShare(answered) < explained) return 'exceeds';
  return explained >= DECISIVE && explainedShare(answered) >= DECISIVE ? 'confounded' : null;
}
