// Mixtures whose scales have a given structure, built from the definitions and with none of the fitting code.
import { inverse, Matrix, QrDecomposition } from 'ml-matrix';
import type { Family } from '../../src/model';
import { FAMILIES } from '../../src/model/mixture/families/index';
import type { Model } from '../../src/model/mixture/model-types';
import { range } from '../../src/model/numeric/arrays';
import { createRandom, type Random, shuffled } from '../../src/model/numeric/random';
import { summariseGig } from '../../src/model/numeric/special/gig';

export const COLUMN_SCALES = ['II', 'EI', 'VI', 'EE', 'VE', 'EV', 'VV', 'factors:1', 'lags:1'];
export const ROW_SCALES = COLUMN_SCALES.flatMap((name) =>
  name.includes(':') ? name : [`E${name}`, `V${name}`],
);

const TAILS = {
  'skew-t': { nu: 8 },
  gh: { lambda: 1, omega: 2 },
  vg: { gamma: 7 },
  nig: { gammaTilde: 1.5 },
  normal: {},
};

const noise = (rows: number, cols: number, random: Random) =>
  new Matrix(range(rows).map(() => range(cols).map(random.normal)));

/** A matrix of determinant 1 for each component. */
function shapes(name: string, order: number, groups: number, random: Random): Matrix[] {
  const [code, rank] = name.split(':');
  const variances = () =>
    Matrix.diag(shuffled(range(order), random).map((i) => (1.5 + random.uniform() / 2) ** i));
  const axes = () => new QrDecomposition(noise(order, order, random)).orthogonalMatrix;
  const byLetter = (letter: string, shared: Matrix, draw: () => Matrix) =>
    letter === 'I' ? Matrix.eye(order) : letter === 'E' ? shared : draw();
  const sharedVariances = variances();
  const sharedAxes = axes();
  const draw = () => {
    if (code === 'factors') {
      const loadings = noise(order, Number(rank), random).mul(2);
      return variances().add(loadings.mmul(loadings.transpose()));
    }
    const isLag = (i: number, j: number) => i > j && i - j <= Number(rank);
    const turn =
      code === 'lags'
        ? inverse(
            new Matrix(
              range(order).map((i) =>
                range(order).map((j) => (isLag(i, j) ? random.below(2) - 0.5 : Number(i === j))),
              ),
            ),
          )
        : byLetter(code[1], sharedAxes, axes);
    return turn.mmul(byLetter(code[0], sharedVariances, variances)).mmul(turn.transpose());
  };
  return range(groups).map(() => {
    const shape = draw();
    const pivots = new QrDecomposition(shape).upperTriangularMatrix.diag();
    return shape.div(Math.abs(pivots.reduce((a, b) => a * b)) ** (1 / order));
  });
}

export function structuredModel(
  family: Family,
  rowScale: string,
  columnScale: string,
  rows: number,
  cols: number,
  seed: number,
  groups = 2,
): Model {
  const random = createRandom(seed);
  const Sigmas = shapes(rowScale.replace(/^[EV]/, ''), rows, groups, random);
  const Psis = shapes(columnScale, cols, groups, random);
  const equalVolume = rowScale[0] === 'E' && !columnScale.includes(':');
  const components = range(groups).map((k) => ({
    class: `class ${k}`,
    weight: 1 / groups,
    M: noise(rows, cols, random).mul(1.5).to2DArray(),
    A: noise(rows, cols, random)
      .mul(family === 'normal' ? 0 : 0.5)
      .to2DArray(),
    Sigma: Sigmas[k].mul(equalVolume ? 1 : 2 ** k).to2DArray(),
    Psi: Psis[k].to2DArray(),
    tail: TAILS[family],
  }));
  return { family, components };
}

/**
 * The largest error in a component's mean or in its E[W]·Ψ ⊗ Σ, as a share of the true one's norm. W's size trades off against
 * A and Ψ, so it is these products that data pin down. The components must be in the same order.
 */
export function parameterError(fitted: Model, truth: Model): number {
  const moments = ({ family, components }: Model) =>
    components.flatMap(({ M, A, Sigma, Psi, tail }) => {
      const mixing = FAMILIES[family]?.mixing(tail);
      const meanW = mixing ? summariseGig(mixing).mean : 1;
      return [Matrix.mul(A, meanW).add(M), new Matrix(Psi).kroneckerProduct(new Matrix(Sigma)).mul(meanW)];
    });
  const found = moments(fitted);
  return Math.max(...moments(truth).map((each, at) => Matrix.sub(found[at], each).norm() / each.norm()));
}
