// The partitions that fits start from. Each gives a component per item, or −1, and keeps a labelled item in its class.
// They differ in kind because k-means alone keeps finding one optimum: it never sees components that differ in scale.
import { argMax, median, range, squaredDistance } from '../numeric/arrays';
import { kMeans } from '../numeric/k-means';
import type { Engine } from '../numeric/kernels/engine';
import { type Random, shuffled } from '../numeric/random';
import { selectItems } from '../numeric/stack';
import { logJoints } from './densities';
import { roughlyFilled } from './gaps/rough-fill';
import type { Mixture } from './mixture';
import type { Problem } from './problem';

type Partition = (problem: Problem, components: number, random: Random) => Int32Array;

/** k-means sees a sample of this many unlabelled items or values, whichever is less, but enough items for each cluster. */
const SAMPLE_ITEMS = 3000;
const SAMPLE_VALUES = 2_000_000;
const SAMPLE_ITEMS_PER_CLUSTER = 50;
const MEDIAN_SAMPLE = 201;
/** k-means would give a heavy-tailed outlier a cluster of its own, so it sees only this share, the nearest to the median. */
const KEPT_SHARE = 0.9;
/** So few that the components start far apart, and enough to give each a scale. */
const SEED_ITEMS = 6;
/** The share of a component, its most typical items, that counts as its core. */
const CORE_SHARE = 0.3;

const unlabelledItems = (labels: Int32Array): number[] =>
  range(labels.length).filter((item) => labels[item] < 0);

/** `items` × rows × cols, in units of each cell's rough standard deviation. */
function standardised({ data, variances }: Problem, items: number[]): Float64Array {
  const { rows, cols, values } = roughlyFilled(selectItems(data, items));
  for (let e = 0; e < rows * cols; e++) {
    const unit = Math.sqrt(variances.rows[Math.floor(e / cols)] * variances.cols[e % cols]);
    for (let at = e; at < values.length; at += rows * cols) values[at] /= unit;
  }
  return values;
}

const trimmedKMeans =
  (maxRounds?: number): Partition =>
  (problem, components, random) => {
    const { data, labels } = problem;
    const size = data.rows * data.cols;
    const wanted = Math.max(
      SAMPLE_ITEMS_PER_CLUSTER * components,
      Math.min(SAMPLE_ITEMS, SAMPLE_VALUES / size),
    );
    const drawn = shuffled(unlabelledItems(labels), random).slice(0, wanted);
    const sample = standardised(problem, drawn);
    const first = range(Math.min(drawn.length, MEDIAN_SAMPLE));
    const middle = Float64Array.from(range(size), (e) => median(first.map((i) => sample[i * size + e])));
    const distances = drawn.map((_, i) => squaredDistance(sample, i, middle, 0, size));
    const central = range(drawn.length).sort((i, j) => distances[i] - distances[j]);
    const kept = central
      .slice(0, Math.max(2 * components, Math.ceil(KEPT_SHARE * drawn.length)))
      .map((i) => drawn[i]);

    const items = [...range(data.count).filter((item) => labels[item] >= 0), ...kept];
    const pinned = Int32Array.from(items, (item) => labels[item]);
    const points = { count: items.length, size, values: standardised(problem, items) };
    const { groups: clusters } = kMeans(points, components, random, pinned, maxRounds);
    const partition = labels.slice();
    for (const [i, item] of items.entries()) partition[item] = clusters[i];
    return partition;
  };

/** The components start almost alike, and the likelihood alone decides how they part. */
const atRandom: Partition = ({ labels }, components, random) =>
  labels.map((label) => (label < 0 ? random.below(components) : label));

const fewItemsEach: Partition = ({ labels }, components, random) => {
  const partition = labels.slice();
  const seeds = shuffled(unlabelledItems(labels), random).slice(0, SEED_ITEMS * components);
  for (const [i, item] of seeds.entries()) partition[item] = components - 1 - (i % components);
  return partition;
};

/** Starts take these in turn. The last stops k-means at its random centres. */
export const PARTITIONS: Partition[] = [trimmedKMeans(), atRandom, fewItemsEach, trimmedKMeans(1)];

/**
 * A fit's own partition, except that one component keeps only its core and its other items go to their second choice.
 * This leads to optima with a tight component inside a broad one, which random starts seldom reach.
 */
export function corePartition(
  engine: Engine,
  { data, labels }: Problem,
  mixture: Mixture,
  component: number,
): Int32Array {
  const width = mixture.components.length;
  const joints = logJoints(engine, mixture, data);
  const partition = labels.map((label, item) => (label < 0 ? argMax(joints, item * width, width) : label));
  const members = unlabelledItems(labels).filter((item) => partition[item] === component);
  members.sort((a, b) => joints[b * width + component] - joints[a * width + component]);
  for (const item of members.slice(Math.ceil(CORE_SHARE * members.length))) {
    joints[item * width + component] = -Infinity;
    partition[item] = argMax(joints, item * width, width);
  }
  return partition;
}
