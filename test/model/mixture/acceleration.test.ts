import { expect, test } from 'vitest';
import { measureVariances } from '../../../src/model/mixture/cell-variances';
import { type EcmResult, runEcm } from '../../../src/model/mixture/ecm';
import type { Mixture } from '../../../src/model/mixture/mixture';
import { NO_PRIOR, WEAK_PRIOR } from '../../../src/model/mixture/prior';
import { SKEWED_FAMILIES, simulate } from '../../../src/model/mixture/simulations';
import { startFromPartition } from '../../../src/model/mixture/starts';
import { createEngine } from '../../../src/model/numeric/kernels/engine';

test.each(SKEWED_FAMILIES)('acceleration reaches the same %s optimum in half the iterations, and never falls', (family) => {
  const engine = createEngine();
  const { data, truth } = simulate('sim2', family, 1, 150);
  const labels = truth.map(() => -1);
  const problem = { data, labels, labelledWeight: 1, unlabelledWeight: 1, variances: measureVariances(data, false) };
  const start = startFromPartition(engine, problem, truth, [0, 1, 2], family, WEAK_PRIOR) as Mixture;
  const [plain, fast] = [false, true].map(
    (accelerate) =>
      runEcm(engine, problem, start, { prior: NO_PRIOR, maxIterations: 2000, tolerance: 0.001, accelerate }) as EcmResult,
  );
  expect(fast.converged).toBe(true);
  expect(fast.logLikelihood).toBeCloseTo(plain.logLikelihood, 1);
  expect(fast.trace.length).toBeLessThan(plain.trace.length / 2);
  expect(fast.trace).toEqual([...fast.trace].sort((a, b) => a - b));
});
