import type { FamilyName, Tail } from './families/family';
import { FAMILIES } from './families/index';

/** M and A are rows × cols, Σ is rows × rows with Σ₁₁ = 1, and Ψ is cols × cols. All are row-major. */
export interface Component {
  /** Its class. Numbers past the labelled classes are clusters, or possible new classes. */
  classIndex: number;
  weight: number;
  M: Float64Array;
  A: Float64Array;
  Sigma: Float64Array;
  Psi: Float64Array;
  tail: Tail;
}

export interface Mixture {
  family: FamilyName;
  rows: number;
  cols: number;
  components: Component[];
  /** Added to every δ. It is above zero only where the density would otherwise be unbounded at a data point. */
  deltaFloor: number;
}

export function freeParameters({ family, rows, cols, components }: Mixture): number {
  const skewed = FAMILIES[family];
  const skewAndTail = skewed ? rows * cols + Object.keys(skewed.start).length : 0;
  const each = rows * cols + skewAndTail + (rows * (rows + 1)) / 2 + (cols * (cols + 1)) / 2 - 1;
  return components.length * (each + 1) - 1;
}

export const classCount = ({ components }: Mixture): number => 1 + Math.max(...components.map(({ classIndex }) => classIndex));
