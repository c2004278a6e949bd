// Tests on counts that hold at any size of sample.

import gammaln from '@stdlib/math-base-special-gammaln';

const logChoose = (n: number, k: number): number => gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1);

/** Adds falling terms from `first` on, each `ratio` times the last, until they no longer count. */
function tailSum(first: number, ratio: (step: number) => number): number {
  let total = 0;
  for (let step = 0, term = first; term > total * Number.EPSILON; term *= ratio(step++)) total += term;
  return total;
}

/** The chance of at most `count` successes in so many trials. */
export function binomialCdf(count: number, trials: number, chance: number): number {
  if (count < 0) return 0;
  if (count >= trials || chance <= 0) return 1;
  if (chance >= 1) return 0;
  const odds = chance / (1 - chance);
  const exactly = (k: number): number =>
    Math.exp(logChoose(trials, k) + k * Math.log(chance) + (trials - k) * Math.log1p(-chance));
  if (count <= trials * chance)
    return tailSum(exactly(count), (step) => (count - step) / (trials - count + step + 1) / odds);
  return 1 - tailSum(exactly(count + 1), (step) => (odds * (trials - count - 1 - step)) / (count + 2 + step));
}

const HALVINGS = 50;

/** Clopper and Pearson's 95% interval for a share. */
export function exactInterval(count: number, trials: number): [number, number] {
  const chanceAt = (most: number, level: number): number => {
    let low = 0;
    let high = 1;
    for (let i = 0; i < HALVINGS; i++) {
      const middle = (low + high) / 2;
      if (binomialCdf(most, trials, middle) > level) low = middle;
      else high = middle;
    }
    return low;
  };
  return [count === 0 ? 0 : chanceAt(count - 1, 0.975), count === trials ? 1 : chanceAt(count, 0.025)];
}

/** McNemar's exact test, two-sided, on the items where just one of two classifiers is right. */
export const mcNemar = (fixed: number, broken: number): number =>
  Math.min(1, 2 * binomialCdf(Math.min(fixed, broken), fixed + broken, 0.5));

export interface Tally {
  tested: number;
  wrong: number;
}

/** Fisher's exact test, one-sided: the chance that so many of all the mistakes fall in the group, or more. */
export function chanceOfMistakes(group: Tally, all: Tally): number {
  const right = all.tested - all.wrong;
  const exactly = (k: number): number =>
    Math.exp(
      logChoose(all.wrong, k) + logChoose(right, group.tested - k) - logChoose(all.tested, group.tested),
    );
  const rise = (k: number): number =>
    ((all.wrong - k) * (group.tested - k)) / ((k + 1) * (right - group.tested + k + 1));
  if (group.wrong <= Math.max(0, group.tested - right)) return 1;
  if (group.wrong * all.tested >= group.tested * all.wrong)
    return tailSum(exactly(group.wrong), (step) => rise(group.wrong + step));
  return 1 - tailSum(exactly(group.wrong - 1), (step) => 1 / rise(group.wrong - 2 - step));
}
