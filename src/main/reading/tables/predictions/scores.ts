// Turns a table's scores into probabilities. Failures are clauses, to follow the table's name.
import type { GivenProbabilities } from '../../../../api/runs';
import { placesWhere, range } from '../../../../model/numeric/arrays';
import type { Assumptions } from '../../assumptions';

export interface Scores {
  /** Items × classes, with NaN where the table gives none. They are changed in place. */
  values: Float32Array;
  classes: number;
  /** For each item, its row, as the user would count it. */
  rows: Int32Array;
  /** What the headings or the cells say that the numbers are. */
  declared: 'logits' | 'percentages' | null;
}

const SCALES = {
  probabilities: 'take them as probabilities',
  percentages: 'take them as percentages',
  logits: 'take them as logits',
  rescale: 'divide each image’s numbers by their sum',
  ignore: 'keep only the likeliest class',
};
export type Scale = keyof typeof SCALES;

/** Half-precision numbers can miss one by this much. */
const LEAST_SLACK = 0.01;
const SAMPLED_ITEMS = 500;

interface Tally {
  total: number;
  lowest: number;
  highest: number;
  given: number;
}

function tally({ values, classes }: Scores, item: number): Tally {
  const found = { total: 0, lowest: Infinity, highest: -Infinity, given: 0 };
  for (let at = item * classes; at < (item + 1) * classes; at++) {
    if (Number.isNaN(values[at])) continue;
    found.total += values[at];
    found.lowest = Math.min(found.lowest, values[at]);
    found.highest = Math.max(found.highest, values[at]);
    found.given++;
  }
  return found;
}

const sampleOf = ({ rows }: Scores): number[] => {
  const count = Math.min(SAMPLED_ITEMS, rows.length);
  return range(count).map((i) => Math.floor((i * rows.length) / count));
};

/** Returns whether an item's numbers are shares of `whole`, but for the rounding that the table shows. */
function sharesOf(scores: Scores, whole: number): (found: Tally) => boolean {
  const { values, classes } = scores;
  const sample = sampleOf(scores).flatMap((item) => [
    ...values.subarray(item * classes, (item + 1) * classes),
  ]);
  const isRoundedTo = (step: number): boolean =>
    sample.every((value) => !(Math.abs(value / whole / step - Math.round(value / whole / step)) > 1e-3));
  const step = [0.01, 0.001].find(isRoundedTo) ?? 0;
  return ({ total, lowest, highest, given }) => {
    const slack = Math.max(LEAST_SLACK, Math.min(0.1, (given * step) / 2)) + 1e-6;
    const excess = total / whole - 1;
    return (
      lowest >= 0 && highest <= whole * (1 + 1e-4) && (given < classes ? excess : Math.abs(excess)) <= slack
    );
  };
}

const short = (value: number): number => Number(value.toPrecision(4));

function faultOf(scores: Scores, item: number, whole: number): string {
  const { total, lowest, highest } = tally(scores, item);
  const row = `row ${scores.rows[item]}`;
  const kind = whole === 1 ? 'probability' : 'percentage';
  if (lowest < 0 || highest > whole)
    return `${row} has ${short(lowest < 0 ? lowest : highest)}, which is no ${kind}`;
  return `the ${whole === 1 ? 'probabilities' : 'percentages'} of ${row} add up to ${short(total)}, and not to ${whole}`;
}

function chooseScale(scores: Scores, assumptions: Assumptions): Scale {
  const { classes, rows, declared } = scores;
  const sample = sampleOf(scores).map((item) => tally(scores, item));
  const holdsMostly = (test: (found: Tally) => boolean): boolean =>
    2 * sample.filter(test).length >= sample.length;
  const isWhole = sample.every(({ given }) => given === classes);
  // The logits of a few classes say nothing of the others, but the logarithms of probabilities do.
  const mayBeLogits = isWhole || sample.every(({ highest }) => highest <= 0);
  if (declared === 'logits' && mayBeLogits) return 'logits';
  const arePercentages =
    declared === 'percentages' ||
    (!holdsMostly(sharesOf(scores, 1)) &&
      holdsMostly(sharesOf(scores, 100)) &&
      holdsMostly(({ total }) => total > 2));
  const whole = arePercentages ? 100 : 1;
  const fits = sharesOf(scores, whole);
  const [unfit] = placesWhere(rows.length, (item) => !fits(tally(scores, item)), 1);
  const offer = (...scales: (Scale | false)[]): [Scale, string][] =>
    scales.flatMap((scale): [Scale, string][] => (scale ? [[scale, SCALES[scale]]] : []));
  if (unfit === undefined && declared !== 'logits') {
    if (!arePercentages) return 'probabilities';
    if (declared || isWhole) return 'percentages';
    return assumptions.decide('scores', 'The scores lie between 0 and 100.', offer('percentages', 'ignore'));
  }
  const hasNegatives = sample.some(({ lowest }) => lowest < 0);
  if (hasNegatives && mayBeLogits && !holdsMostly(fits))
    return assumptions.decide(
      'scores',
      'Some scores are below zero, so they are not probabilities.',
      offer('logits', 'ignore'),
    );
  const fault =
    declared === 'logits' ? 'it has the logits of only some classes' : faultOf(scores, unfit, whole);
  const options = offer(isWhole && !hasNegatives && 'rescale', mayBeLogits && 'logits', 'ignore');
  const chosen = assumptions.ask('scores', `${fault[0].toUpperCase()}${fault.slice(1)}.`, options);
  if (!chosen) throw new Error(`${fault}; mend the table, or choose what the scores are`);
  return chosen;
}

function rescale(row: Float32Array, scale: Scale, { total, highest, given }: Tally): void {
  const shift = scale === 'logits' && given === row.length ? highest : 0;
  let divisor = scale === 'percentages' ? 100 : scale === 'rescale' ? total : 1;
  if (scale === 'logits' && given === row.length)
    divisor = row.reduce((all, value) => all + Math.exp(value - shift), 0);
  for (let c = 0; c < row.length; c++)
    row[c] = Math.min(1, (scale === 'logits' ? Math.exp(row[c] - shift) : row[c]) / divisor);
}

/** What an item's likeliest classes leave over is shared evenly among the others. */
export function toProbabilities(
  scores: Scores,
  assumptions: Assumptions,
): { scale: Scale; given: GivenProbabilities } {
  const { values, classes, rows } = scores;
  const scale = chooseScale(scores, assumptions);
  if (scale === 'ignore') return { scale, given: 'none' };
  let isWhole = true;
  for (let item = 0; item < rows.length; item++) {
    const row = values.subarray(item * classes, (item + 1) * classes);
    const written = tally(scores, item);
    if (scale !== 'probabilities') rescale(row, scale, written);
    const { total, lowest, given } = tally(scores, item);
    if (given < written.given || lowest < 0)
      throw new Error(`the scores of row ${rows[item]} cannot be made into probabilities`);
    if (given === classes) continue;
    isWhole &&= given === classes - 1;
    for (let c = 0; c < classes; c++)
      if (Number.isNaN(row[c])) row[c] = Math.max(0, 1 - total) / (classes - given);
  }
  return { scale, given: isWhole ? 'all' : 'some' };
}
