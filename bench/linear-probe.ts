// The usual way to use a pretrained network: logistic regression on its class token, with scikit-learn's default penalty.
import { softmax } from '../src/model/mixture/class-scores';
import { argMax, sum } from '../src/model/numeric/arrays';
import {
  type Dense,
  denseFrom,
  multiply,
  rowOf,
  selectRows,
  squaredLengths,
  transposed,
} from '../src/model/numeric/dense';
import { createEngine } from '../src/model/numeric/kernels/engine';
import { columnMeans, subtractFromRows } from '../src/model/numeric/pca';

const STEPS = 1500;
const engine = createEngine();

/** The predicted class of every row of `tokens`, from the `labelled` rows and their `labels`. */
export function linearProbe(tokens: Dense, labelled: number[], labels: number[], classes: number): number[] {
  const centred = { ...tokens, values: tokens.values.slice() };
  subtractFromRows(centred, columnMeans(selectRows(tokens, labelled)));
  // The weights are a combination of the labelled rows. The constant stands for an intercept that is hardly penalised.
  const kernel = multiply(engine, centred, transposed(selectRows(centred, labelled)));
  kernel.values = kernel.values.map((product) => product + 100);
  const gram = selectRows(kernel, labelled);
  const curvature = 1 + Math.sqrt(sum(squaredLengths(gram))) / 2;
  const momentum = (Math.sqrt(curvature) - 1) / (Math.sqrt(curvature) + 1);
  let [weights, ahead] = [0, 0].map(() => denseFrom(labelled.length, classes, () => 0));
  for (let step = 0; step < STEPS; step++) {
    const { values } = softmax({ classes, values: Float64Array.from(multiply(engine, gram, ahead).values) });
    const gradient = (at: number): number =>
      values[at] - Number(labels[Math.floor(at / classes)] === at % classes) + ahead.values[at];
    const next = ahead.values.map((value, at) => value - gradient(at) / curvature);
    ahead = { ...ahead, values: next.map((value, at) => value + momentum * (value - weights.values[at])) };
    weights = { ...weights, values: next };
  }
  const scores = multiply(engine, kernel, weights);
  return Array.from({ length: tokens.rows }, (_, i) => argMax(rowOf(scores, i)));
}
