import { median, range, squaredDistance } from '../numeric/arrays';
import { groupMeans, kMeans } from '../numeric/k-means';
import type { Engine } from '../numeric/kernels/engine';
import { type Random, shuffled } from '../numeric/random';
import { scale } from '../numeric/small-matrices';
import { summariseGig } from '../numeric/special/gig';
import { selectItems } from '../numeric/stack';
import { type EcmFailure, type Problem, runEcm } from './ecm';
import type { FamilyName } from './families/family';
import { FAMILIES } from './families/index';
import type { Mixture } from './mixture';
import type { Prior } from './prior';

const MAX_SEEDING_VALUES = 2_000_000;
const KEPT_SHARE = 0.9;

/**
 * A first group for each item, or −1. k-means sees only the unlabelled items nearest the median, because it would
 * give a heavy-tailed outlier a cluster of its own.
 */
export function seedGroups({ data, labels, spread }: Problem, groupCount: number, random: Random): Int32Array {
  const { count, rows, cols } = data;
  const size = rows * cols;
  const unlabelled = range(count).filter((i) => labels[i] < 0);
  const drawn = shuffled(unlabelled, random).slice(0, Math.max(50 * groupCount, Math.min(3000, MAX_SEEDING_VALUES / size)));
  const standardised = (items: number[]): Float64Array =>
    selectItems(data, items).values.map(
      (value, at) => value / Math.sqrt(spread.rows[Math.floor((at % size) / cols)] * spread.cols[at % cols]),
    );

  const sample = standardised(drawn);
  const middle = range(size).map((e) => median(range(Math.min(drawn.length, 201)).map((i) => sample[i * size + e])));
  const remoteness = drawn.map((_, i) => squaredDistance(sample, i, middle, 0, size));
  const central = range(drawn.length).sort((i, j) => remoteness[i] - remoteness[j]);
  const kept = central.slice(0, Math.max(2 * groupCount, Math.ceil(KEPT_SHARE * drawn.length))).map((i) => drawn[i]);

  const items = [...range(count).filter((i) => labels[i] >= 0), ...kept];
  const pinned = Int32Array.from(items, (item) => labels[item]);
  const { groups } = kMeans({ count: items.length, size, values: standardised(items) }, groupCount, random, pinned);
  const assigned = new Int32Array(count).fill(-1);
  items.forEach((item, i) => {
    assigned[item] = groups[i];
  });
  return assigned;
}

function diagonal(values: Float64Array, factor: number): Float64Array {
  const matrix = new Float64Array(values.length ** 2);
  values.forEach((value, i) => {
    matrix[i * values.length + i] = value * factor;
  });
  return matrix;
}

/** A matrix normal fitted to each group, given the family's starting tail and no skew. Group k goes to `classIndices[k]`. */
export function startFromGroups(
  engine: Engine,
  problem: Problem,
  groups: Int32Array,
  classIndices: number[],
  family: FamilyName,
  prior: Prior,
): Mixture | EcmFailure {
  const { data, spread } = problem;
  const { rows, cols } = data;
  const size = rows * cols;
  const means = groupMeans({ count: data.count, size, values: data.values }, groups, classIndices.length);
  const components = classIndices.map((_, group) => ({
    classIndex: group,
    weight: 1 / classIndices.length,
    M: means.slice(group * size, (group + 1) * size),
    A: new Float64Array(size),
    Sigma: diagonal(spread.rows, 1 / spread.rows[0]),
    Psi: diagonal(spread.cols, spread.rows[0]),
    tail: {},
  }));
  const grouped = { ...problem, labels: groups, labelledWeight: 1, unlabelledWeight: 0 };
  const normal = runEcm(
    engine,
    grouped,
    { family: 'normal', rows, cols, components, deltaFloor: 0 },
    { prior, maxIterations: 2, tolerance: 0 },
  );
  if (typeof normal === 'string') return normal;

  const skewed = FAMILIES[family];
  normal.mixture.components.forEach((component, group) => {
    component.classIndex = classIndices[group];
    if (!skewed) return;
    component.tail = { ...skewed.start };
    scale(component.Psi, summariseGig(skewed.mixing(skewed.start)).meanInverse);
  });
  return { ...normal.mixture, family };
}
