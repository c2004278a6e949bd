// The modified Cholesky form: S⁻¹ = T′·D⁻¹·T, where row t of T holds minus the regression of time t on the times just before.
import { range } from '../../numeric/arrays';
import { cholesky, invertLower } from '../../numeric/small-matrices';
import type { ScaleStructure } from './structure';

interface Regression {
  /** On the time before, then the one before that, and so on. The first times have fewer than `lags`. */
  coefficients: number[];
  variance: number;
}

/** A regression for each time, from `scatter` (order × order). Null when one of them fits exactly. */
function regress(scatter: Float64Array, order: number, lags: number): Regression[] | null {
  const regressions: Regression[] = [];
  for (let time = 0; time < order; time++) {
    const first = Math.max(0, time - lags);
    const size = time - first + 1;
    const block = new Float64Array(size * size).map(
      (_, e) => scatter[(first + Math.floor(e / size)) * order + first + (e % size)],
    );
    const lower = new Float64Array(size * size);
    if (!cholesky(lower, block, size)) return null;
    // The last row of the factor's inverse is the row of T over the residual's standard deviation.
    invertLower(block, lower, size);
    const last = size * size - 1;
    regressions.push({
      coefficients: range(size - 1).map((lag) => -block[last - 1 - lag] * lower[last]),
      variance: lower[last] ** 2,
    });
  }
  return regressions;
}

/** Writes the covariance (order × order) of the process that the regressions describe. */
function writeCovariance(out: Float64Array, regressions: Regression[]): void {
  const order = regressions.length;
  for (const [time, { coefficients, variance }] of regressions.entries()) {
    for (let other = 0; other <= time; other++) {
      let value = other === time ? variance : 0;
      for (let lag = 0; lag < coefficients.length; lag++)
        value += coefficients[lag] * out[(time - 1 - lag) * order + other];
      out[time * order + other] = out[other * order + time] = value;
    }
  }
}

/** For each component, a process in which every time depends on the few before it. */
export const lags: ScaleStructure = {
  code: 'lags',
  title: 'Lags',
  rank: { symbol: 'M', noun: 'lag' },
  parameters: (order, components, rank) => components * (order + rank * order - (rank * (rank + 1)) / 2 - 1),
  vectorsNeeded: (_, rank) => rank + 1,
  estimate: (components, order, rank) =>
    components.every(({ scatter, scale }) => {
      const regressions = regress(scatter, order, rank);
      if (regressions) writeCovariance(scale, regressions);
      return regressions !== null;
    }),
  parts(scale, _, order, rank) {
    const regressions = regress(scale, order, rank) ?? [];
    return {
      lagCoefficients: regressions.map(({ coefficients }) =>
        range(rank).map((lag) => coefficients[lag] ?? 0),
      ),
      innovationVariances: regressions.map(({ variance }) => variance),
    };
  },
};
