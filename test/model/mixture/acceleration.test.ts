import { expect, test } from 'vitest';
import { sample } from '../../../src/model';
import { measureVariances } from '../../../src/model/mixture/cell-variances';
import { type EcmResult, runEcm } from '../../../src/model/mixture/ecm';
import type { Mixture } from '../../../src/model/mixture/mixture';
import { NO_PRIOR, WEAK_PRIOR } from '../../../src/model/mixture/prior';
import { SKEWED_FAMILIES } from '../../../src/model/mixture/simulations';
import { startFromPartition } from '../../../src/model/mixture/starts';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { toStack } from '../../../src/model/numeric/stack';
import { structuredModel } from '../../support/structured-models';

test.each(SKEWED_FAMILIES)(
  'where plain ECM crawls, acceleration takes a %s fit further in a third of the iterations',
  (family) => {
    const engine = createEngine();
    // Nearly normal data leave M, A and the tail on a long, flat ridge.
    const data = toStack(sample(structuredModel('normal', 'VVV', 'VV', 2, 3, 1, 1), 150).matrices);
    const labels = new Int32Array(data.count);
    const problem = {
      data,
      labels,
      labelledWeight: 1,
      unlabelledWeight: 1,
      variances: measureVariances(data, false),
    };
    const start = startFromPartition(engine, problem, labels, [0], family, WEAK_PRIOR) as Mixture;
    const [plain, fast] = [false, true].map(
      (accelerate) =>
        runEcm(engine, problem, start, {
          prior: NO_PRIOR,
          maxIterations: accelerate ? 100 : 300,
          tolerance: 0,
          accelerate,
        }) as EcmResult,
    );
    expect(fast.logLikelihood).toBeGreaterThan(plain.logLikelihood);
    for (let i = 1; i < 100; i++) expect(fast.trace[i] - fast.trace[i - 1]).toBeGreaterThan(-1e-9);
  },
);
