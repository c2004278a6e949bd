// Groups of similar items that a classifier gets wrong more often than the rest of their class. As in Eyuboglu and others'
// Domino, a mixture is fitted to the features and the mistakes together. Any search finds something in noise, so it is
// fitted to half of a class, and the other half is placed by its features alone and gives the figures and the test.
import { chanceOfMistakes, type Tally } from '../evaluation/exact-tests';
import { wilsonInterval } from '../evaluation/metrics';
import { measureVariances } from '../mixture/cell-variances';
import { classScores, softmax } from '../mixture/class-scores';
import { runEcm } from '../mixture/ecm';
import type { Mixture } from '../mixture/mixture';
import { startFromPartition } from '../mixture/starts';
import { clamp, groupBy, placesWhere, range, sum } from '../numeric/arrays';
import { type Dense, selectRows } from '../numeric/dense';
import { kMeans } from '../numeric/k-means';
import type { Engine } from '../numeric/kernels/engine';
import { principalComponents, project } from '../numeric/pca';
import { type Random, shuffled } from '../numeric/random';
import { dot } from '../numeric/small-matrices';
import { type Stack, selectItems } from '../numeric/stack';

// These were chosen by hiding one kind of clothing, flower or waste from a classifier. Values nearby did about as well.
const MOST_DIMENSIONS = 12;
const ITEMS_TO_A_DIMENSION = 8;
/** For the mistakes, and as many again for the others. */
const MOST_COMPONENTS = 3;
const ITEMS_TO_A_COMPONENT = 12;
const PRIOR = { scale: 10, skew: 10 };
/** Being wrong counts this many times as much as it would in the likelihood, so that components gather round mistakes. */
const PULL = 6;
const ROUNDS = 3;
/** Lower would join more of one cause, and also two causes. */
const JOINING_COSINE = 0.5;
/** A member is at least this sure to belong. Lower gives larger spots, with more strays in them. */
const SURE_MEMBER = 0.9;

/** The chance of any spot in a run whose mistakes owe nothing to what the images look like. */
const RISK = 0.05;
/** With fewer mistakes than this in the half that is searched, a class is passed over. */
export const FEWEST_MISTAKES = 3;
/** Fewer images than this show no pattern to the eye. */
const FEWEST_MEMBERS = 5;

export interface WeakSpotRequest {
  /** For each point, its class, and 1 where the classifier is wrong. */
  actual: Int32Array;
  wrong: Uint8Array;
}

export interface FoundSpot extends Tally {
  /** Points of one class, the surest members first. */
  members: number[];
  /** The others of that class that were measured. */
  rest: Tally;
  chance: number;
}

/** The principal components of a class, as matrices of one row. */
function narrowed(engine: Engine, points: Dense, random: Random): Stack {
  const cols = clamp(
    Math.floor(points.rows / ITEMS_TO_A_DIMENSION),
    Math.min(2, points.cols),
    Math.min(MOST_DIMENSIONS, points.cols),
  );
  const { values } = project(engine, points, principalComponents(engine, points, cols, random));
  return { count: points.rows, rows: 1, cols, values: Float64Array.from(values) };
}

/** The mistakes and the others are clustered apart. */
function firstPartition(
  data: Stack,
  wrong: number[],
  random: Random,
): { partition: Int32Array; parts: number } {
  const partition = new Int32Array(data.count);
  let parts = 0;
  for (const side of [1, 0]) {
    const places = placesWhere(data.count, (i) => wrong[i] === side);
    const count = clamp(Math.floor(places.length / ITEMS_TO_A_COMPONENT), 1, MOST_COMPONENTS);
    const { values } = selectItems(data, places);
    const { groups } = kMeans({ count: places.length, size: data.cols, values }, count, random);
    for (const members of groupBy(range(places.length), (i) => groups[i]).values()) {
      for (const i of members) partition[places[i]] = parts;
      parts++;
    }
  }
  return { partition, parts };
}

/** A mixture whose components gather round the mistakes, and the share of mistakes in each. */
function fitAroundMistakes(
  engine: Engine,
  data: Stack,
  wrong: number[],
  random: Random,
): { mixture: Mixture; rates: number[] } | null {
  const { partition, parts: classes } = firstPartition(data, wrong, random);
  const labels = new Int32Array(data.count).fill(-1);
  const problem = {
    data,
    labels,
    labelledWeight: 1,
    unlabelledWeight: 1,
    variances: measureVariances(data, false),
  };
  let mixture = startFromPartition(engine, problem, partition, range(classes), 'skew-t', PRIOR);
  for (let round = 0; typeof mixture !== 'string'; round++) {
    const shares = softmax(classScores(engine, mixture, data)).values;
    const rates = range(classes).map((k) => {
      const own = wrong.map((_, i) => shares[i * classes + k]);
      return (sum(own.filter((_, i) => wrong[i])) + 0.5) / (sum(own) + 1);
    });
    if (round === ROUNDS) return { mixture, rates };
    const values = Float64Array.from(
      wrong.flatMap((isWrong) => rates.map((rate) => PULL * Math.log(isWrong ? rate : 1 - rate))),
    );
    const settings = { prior: PRIOR, maxIterations: 4, tolerance: 0, allowsEmpty: true };
    const fitted = runEcm(engine, { ...problem, logPriors: { classes, values } }, mixture, settings);
    mixture = typeof fitted === 'string' ? fitted : fitted.mixture;
  }
  return null;
}

/** One cause often fills several components. Those that lie in the same direction from the class's centre are joined. */
function joinAlike({ components, cols }: Mixture, weak: number[]): number[][] {
  const cosine = (j: number, k: number): number => {
    const [a, b] = [j, k].map((each) => components[each].M);
    return dot(a, 0, b, 0, cols) / Math.sqrt(dot(a, 0, a, 0, cols) * dot(b, 0, b, 0, cols));
  };
  const sets: number[][] = [];
  for (const k of weak) {
    const alike = sets.find((set) => set.every((j) => cosine(j, k) > JOINING_COSINE));
    if (alike) alike.push(k);
    else sets.push([k]);
  }
  return sets;
}

function candidatesIn(
  engine: Engine,
  points: Dense,
  own: number[],
  wrong: Uint8Array,
  random: Random,
): FoundSpot[] {
  const half = own.length >> 1;
  const searched = own.slice(0, half).map((point) => wrong[point]);
  const mistakes = sum(searched);
  if (Math.min(mistakes, half - mistakes) < FEWEST_MISTAKES) return [];
  const data = narrowed(engine, selectRows(points, own), random);
  const fitted = fitAroundMistakes(engine, selectItems(data, range(half)), searched, random);
  if (!fitted) return [];
  const { mixture, rates } = fitted;
  const tallyOf = (places: number[]): Tally => ({
    tested: places.length,
    wrong: sum(places.map((i) => wrong[own[i]])),
  });
  const measured = range(own.length).slice(half);
  const all = tallyOf(measured);
  const { classes, values } = softmax(classScores(engine, mixture, data));
  const weak = range(classes)
    .filter((k) => rates[k] > mistakes / half)
    .sort((j, k) => rates[k] - rates[j]);
  return joinAlike(mixture, weak).map((set) => {
    const shares = own.map((_, i) => sum(set.map((k) => values[i * classes + k])));
    const inside = measured.filter((i) => shares[i] > SURE_MEMBER).sort((i, j) => shares[j] - shares[i]);
    const tally = tallyOf(inside);
    return {
      ...tally,
      members: inside.map((i) => own[i]),
      rest: { tested: all.tested - tally.tested, wrong: all.wrong - tally.wrong },
      chance: chanceOfMistakes(tally, all),
    };
  });
}

/** Each item counts as a third, so that a small spot that was all wrong by luck does not come first. */
const leastError = ({ wrong, tested }: Tally): number => wilsonInterval(wrong / tested, tested / 3)[0];

/** The worst first, by the low end of the range of their errors. */
export function findWeakSpots(
  engine: Engine,
  points: Dense,
  { actual, wrong }: WeakSpotRequest,
  random: Random,
): FoundSpot[] {
  const candidates = [...groupBy(range(points.rows), (point) => actual[point]).values()]
    .flatMap((own) => candidatesIn(engine, points, shuffled(own, random), wrong, random))
    .filter(({ tested }) => tested >= FEWEST_MEMBERS);
  return candidates
    .filter(({ chance }) => chance < RISK / candidates.length)
    .sort((a, b) => leastError(b) - leastError(a));
}
