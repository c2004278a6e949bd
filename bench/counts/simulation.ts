// A made-up collection in groups, a classifier of it, and the evidence that a user would have of that classifier.
import type { GroupEvidence } from '../../src/model/evaluation/group-counts';
import type { TableEvidence } from '../../src/model/evaluation/table-prior';
import { drawGamma } from '../../src/model/evaluation/variates';
import { bestBy, median, range, sum } from '../../src/model/numeric/arrays';
import { drawByWeight, type Random } from '../../src/model/numeric/random';

export interface Scenario {
  groups: number;
  groupSize: number;
  /** How far a class's score stands out, in standard deviations. It sets the accuracy. */
  gap: number;
  /** The weight of the collection's class shares in each group's. Below one, most groups are mostly of one class. */
  likeness: number;
  checks: number;
}

export interface Simulated {
  table: TableEvidence;
  groups: GroupEvidence[];
  /** Groups × classes, among the items that nobody has looked at. */
  truth: number[][];
  accuracy: number;
}

interface Scored {
  actual: number;
  predicted: number;
  probabilities: number[];
}

const SHARES = [0.5, 0.3, 0.15, 0.05];
const LABELS_A_CLASS = 10;
/** As a cross-validated label has in the app. */
const LABEL_WEIGHT = 0.5;
/** The classifier favours some classes, so its mistakes do not cancel. */
const BIAS = 0.3;

const zeros = (rows: number, columns: number): number[][] => range(rows).map(() => range(columns).fill(0));

export function simulate({ groups, groupSize, gap, likeness, checks }: Scenario, random: Random): Simulated {
  const classes = range(SHARES.length);
  const biases = classes.map(() => BIAS * random.normal());
  function score(actual: number): Scored {
    const odds = classes.map((c) =>
      Math.exp(gap * (gap * Number(c === actual) + biases[c] + random.normal())),
    );
    const probabilities = odds.map((each) => each / sum(odds));
    return { actual, predicted: bestBy(classes, (c) => odds[c]), probabilities };
  }
  const items = range(groups).flatMap((group) => {
    const shares = SHARES.map((share) => drawGamma(likeness * share, random));
    return range(groupSize).map(() => ({ group, ...score(drawByWeight(shares, random)) }));
  });
  const medians = classes.map(
    (c) => median(items.filter(({ predicted }) => predicted === c).map((each) => each.probabilities[c])) ?? 0,
  );
  const binOf = ({ predicted, probabilities }: Scored): number =>
    2 * predicted + Number(probabilities[predicted] >= medians[predicted]);
  const bins = 2 * classes.length;
  const table = {
    binClasses: range(bins).map((bin) => bin >> 1),
    unseen: range(bins).fill(0),
    chosen: zeros(classes.length, bins),
    checked: zeros(classes.length, bins),
    expected: zeros(classes.length, bins),
  };
  for (const c of classes)
    for (const _ of range(LABELS_A_CLASS)) table.chosen[c][binOf(score(c))] += LABEL_WEIGHT;

  const evidence = range(groups).map(() => ({
    unseen: range(bins).fill(0),
    assigned: classes.map(() => 0),
    checked: classes.map(() => 0),
  }));
  const truth = zeros(groups, classes.length);
  for (const item of items) {
    const bin = binOf(item);
    if (random.uniform() < checks / items.length) {
      table.checked[item.actual][bin]++;
      evidence[item.group].checked[item.actual]++;
      continue;
    }
    table.unseen[bin]++;
    evidence[item.group].unseen[bin]++;
    evidence[item.group].assigned[item.predicted]++;
    truth[item.group][item.actual]++;
    for (const c of classes) table.expected[c][bin] += item.probabilities[c];
  }
  const kept = range(groups).filter((g) => sum(truth[g]) > 0);
  const right = items.filter(({ actual, predicted }) => actual === predicted);
  return {
    table,
    groups: kept.map((g) => evidence[g]),
    truth: kept.map((g) => truth[g]),
    accuracy: right.length / items.length,
  };
}
