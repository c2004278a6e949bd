import type { FamilyName, Tail } from './families/family';
import { FAMILIES } from './families/index';
import { FREE_SCALES, type Scales, scaleParameters } from './scales/names';

/** M and A are rows × cols, Σ is rows × rows and Ψ is cols × cols, all row-major. A finished fit has Σ₁₁ = 1. */
export interface Component {
  /** Its class. Numbers past the labelled classes are clusters, or possible new classes. */
  classIndex: number;
  weight: number;
  M: Float64Array;
  A: Float64Array;
  Sigma: Float64Array;
  Psi: Float64Array;
  tail: Tail;
  /** What the structures of Σ and Ψ keep between steps, if anything. */
  rowMemory?: Float64Array;
  columnMemory?: Float64Array;
}

export interface Mixture {
  family: FamilyName;
  rows: number;
  cols: number;
  components: Component[];
  /** Added to every δ. It is above zero only where the density would otherwise be unbounded at a data point. */
  deltaFloor: number;
  /** The structures that it was fitted under. Free when absent. */
  scales?: Scales;
}

export const scalesOf = ({ scales }: Pick<Mixture, 'scales'>): Scales => scales ?? FREE_SCALES;

export function freeParameters(mixture: Mixture): number {
  const { family, rows, cols, components } = mixture;
  const skewed = FAMILIES[family];
  const skewAndTail = skewed ? rows * cols + Object.keys(skewed.start).length : 0;
  const weights = components.length - 1;
  return (
    weights +
    components.length * (rows * cols + skewAndTail) +
    scaleParameters(scalesOf(mixture), rows, cols, components.length)
  );
}

export const classCount = ({ components }: Mixture): number =>
  1 + Math.max(...components.map(({ classIndex }) => classIndex));
