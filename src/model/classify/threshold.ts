// A threshold on one class's probability, in place of taking the likeliest class.

import type { Predictions } from './predictions';

export interface ClassThreshold {
  /** The groups whose probabilities add up to the class's. There is one, unless classes were merged. */
  groups: number[];
  threshold: number;
}

/** The class from the threshold up, and else the likeliest of the others. Among equals, the prediction so far stays. */
export function decide(row: Float32Array, { groups, threshold }: ClassThreshold, soFar: number): number {
  let total = 0;
  for (const group of groups) total += row[group];
  const isTaken = Math.fround(total) >= Math.fround(threshold);
  let best = groups.includes(soFar) === isTaken ? soFar : -1;
  for (let group = 0; group < row.length; group++)
    if (groups.includes(group) === isTaken && (best < 0 || row[group] > row[best])) best = group;
  return best;
}

/** The probabilities stay. A prediction that is not the likeliest class has no margin. */
export function withThreshold<Given extends Predictions>(given: Given, rule: ClassThreshold): Given {
  const width = given.probabilities.length / given.predicted.length;
  const predicted = given.predicted.slice();
  const confidence = given.confidence.slice();
  const margin = given.margin.slice();
  for (let item = 0; item < predicted.length; item++) {
    const row = given.probabilities.subarray(item * width, (item + 1) * width);
    const group = decide(row, rule, predicted[item]);
    if (group === predicted[item]) continue;
    const rival = Math.max(...row.filter((_, each) => each !== group));
    predicted[item] = group;
    confidence[item] = row[group];
    margin[item] = row[group] > rival ? Math.log(row[group] / Math.max(rival, Number.MIN_VALUE)) : 0;
  }
  return { ...given, predicted, confidence, margin };
}
