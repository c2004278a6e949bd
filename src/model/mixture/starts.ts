import { groupMeans } from '../numeric/k-means';
import type { Engine } from '../numeric/kernels/engine';
import { scale } from '../numeric/small-matrices';
import { summariseGig } from '../numeric/special/gig';
import { addToDiagonal } from '../numeric/symmetric';
import { type EcmFailure, type Problem, runEcm } from './ecm';
import type { FamilyName } from './families/family';
import { FAMILIES } from './families/index';
import { roughlyFilled } from './gaps/rough-fill';
import type { Mixture } from './mixture';
import type { Prior } from './prior';
import type { Scales } from './scales/names';

/**
 * A matrix normal fitted to each part, given the family's starting tail and no skew. `partition` holds a component per
 * item, or −1, and `classIndices` a class per component.
 */
export function startFromPartition(
  engine: Engine,
  problem: Problem,
  partition: Int32Array,
  classIndices: number[],
  family: FamilyName,
  prior: Prior,
  scales?: Scales,
): Mixture | EcmFailure {
  const { data, variances } = problem;
  const { rows, cols } = data;
  const size = rows * cols;
  const means = groupMeans(
    { count: data.count, size, values: roughlyFilled(data, partition).values },
    partition,
    classIndices.length,
  );
  const components = classIndices.map((_, k) => ({
    classIndex: k,
    weight: 1 / classIndices.length,
    M: means.slice(k * size, (k + 1) * size),
    A: new Float64Array(size),
    Sigma: addToDiagonal(new Float64Array(rows * rows), 1, variances.rows),
    Psi: addToDiagonal(new Float64Array(cols * cols), 1, variances.cols),
    tail: {},
  }));
  // Two E-steps, with one round of conditional steps between them.
  const normal = runEcm(
    engine,
    { ...problem, labels: partition, logPriors: undefined, labelledWeight: 1, unlabelledWeight: 0 },
    { family: 'normal', rows, cols, components, deltaFloor: 0, scales },
    { prior, maxIterations: 2, tolerance: 0 },
  );
  if (typeof normal === 'string') return normal;

  const skewed = FAMILIES[family];
  normal.mixture.components.forEach((component, k) => {
    component.classIndex = classIndices[k];
    if (!skewed) return;
    component.tail = { ...skewed.start };
    scale(component.Psi, summariseGig(skewed.mixing(skewed.start)).meanInverse);
  });
  return { ...normal.mixture, family };
}
