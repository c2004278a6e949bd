import type { Engine } from '../numeric/kernels/engine';
import { cholesky, logDeterminant, scale } from '../numeric/small-matrices';
import type { CellVariances } from './cell-variances';
import { type Passes, preparePasses } from './fast/passes';
import type { Component, Mixture } from './mixture';
import type { Prior } from './prior';
import type { Problem } from './problem';
import { type Constraints, readScales, type Scales } from './scales/names';

/** A fit in progress. Its Σ have determinant 1, so that Ψ carries the whole volume and a tie on it can be kept. */
export interface EcmState {
  mixture: Mixture;
  constraints: Constraints;
  prior: Prior;
  variances: CellVariances;
  passes: Passes;
  /** The components that hold items, by the last E-step. Only these are updated. */
  occupied: number[];
  /** Working space: each holds the square of the longer side. */
  half: Float64Array;
  whole: Float64Array;
  /** Working space of rows × cols. */
  spare: Float64Array;
}

/** Only Ψ ⊗ Σ is identified (section 3.4), so a factor can move from Σ to Ψ. */
function moveToColumns({ Sigma, Psi }: Component, factor: number): void {
  for (let e = 0; e < Sigma.length; e++) Sigma[e] /= factor;
  scale(Psi, factor);
}

/** Null when a scale matrix of the start is singular. The caller frees the heap. */
export function createState(
  engine: Engine,
  problem: Problem,
  start: Mixture,
  scales: Scales,
  prior: Prior,
): EcmState | null {
  const mixture = { ...structuredClone(start), scales };
  const { rows, cols } = mixture;
  const constraints = readScales(scales, rows, cols);
  const [half, whole] = [0, 1].map(() => new Float64Array(Math.max(rows, cols) ** 2));
  for (const component of mixture.components) {
    if (!cholesky(half, component.Sigma, rows)) return null;
    moveToColumns(component, Math.exp(logDeterminant(half, rows) / rows));
    if (scales.rowScale !== start.scales?.rowScale) component.rowMemory = undefined;
    if (scales.columnScale !== start.scales?.columnScale) component.columnMemory = undefined;
  }
  const passes = preparePasses(engine, problem, mixture);
  const spare = new Float64Array(rows * cols);
  return (
    passes && {
      mixture,
      constraints,
      prior,
      variances: problem.variances,
      passes,
      occupied: [],
      half,
      whole,
      spare,
    }
  );
}

/** The mixture with Σ₁₁ = 1, as the paper reports it. This ends the fit. */
export function finishedMixture({ mixture }: EcmState): Mixture {
  for (const component of mixture.components) moveToColumns(component, component.Sigma[0]);
  return mixture;
}
