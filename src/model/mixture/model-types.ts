// What the library and model files call a model.
import type { Matrix } from '../numeric/stack';
import type { FamilyName, Tail } from './families/family';
import type { ScaleParts } from './scales/structure';

export interface Component {
  /** The class or cluster that it belongs to. Several components may share one. */
  class: string;
  /** Its mixing proportion. The weights add up to 1. */
  weight: number;
  /** Location, n×p. */
  M: Matrix;
  /** Skewness, n×p. Zero for the matrix normal. */
  A: Matrix;
  /** Row scale, n×n. */
  Sigma: Matrix;
  /** Column scale, p×p. */
  Psi: Matrix;
  /** `nu`; `lambda` and `omega`; `gamma`; `gammaTilde`; or nothing, by family. */
  tail: Tail;
  /** Σ and Ψ in their structures' own terms, after a fit with factors or lags. Only `Sigma` and `Psi` are ever read. */
  SigmaParts?: ScaleParts;
  PsiParts?: ScaleParts;
}

export interface Model {
  family: FamilyName;
  components: Component[];
  /** Added to every Mahalanobis distance δ. Zero unless the fit needed it. */
  deltaFloor?: number;
  /** The structures that Σ and Ψ were fitted under, as a record. */
  rowScale?: string;
  columnScale?: string;
}
