// SQUAREM (Varadhan and Roland, 2008). Three successive iterates give a direction and a curvature, and the fit leaps along
// them. One ordinary iteration follows the leap, which restores every constraint on the scales. The result is kept only if
// its objective is higher, so the objective never falls.
import { clamp } from '../numeric/arrays';
import { addOuter, mirrorLower } from '../numeric/small-matrices';
import { peakOf } from '../numeric/special/gig';
import type { EcmFailure, Likelihood } from './e-step';
import type { EcmState } from './ecm-state';
import { FAMILIES } from './families/index';
import type { Component } from './mixture';
import { whitenAll } from './whitening';

type Advance = () => Likelihood | EcmFailure;

export interface Accelerator {
  /** The next iterate, given the objective at the present one. */
  advance(objective: number): Likelihood | EcmFailure;
  /** Whether the stopping rule may judge now: the last three iterates are ordinary ones, and leaps no longer gain. */
  hasSettled(tolerance: number): boolean;
}

/** The longest leap allowed grows by this factor each time that it is taken and kept, and shrinks by it after a failure. */
const REACH_FACTOR = 4;

/**
 * Passes each parameter through `visit`, in coordinates that have no units and no constraint: logarithms for what is
 * positive, and for a scale matrix its Cholesky factor. With `writes`, the parameter becomes what `visit` returns.
 */
function visitParameters(
  { mixture, passes, variances }: EcmState,
  visit: (value: number) => number,
  writes: boolean,
): void {
  const { rows, cols, components } = mixture;
  const family = FAMILIES[mixture.family];
  const bounds = family?.bounds ?? {};
  const rowUnits = variances.rows.map(Math.sqrt);
  const colUnits = variances.cols.map(Math.sqrt);

  /** `matrix` and its `factor` are order × order, and `units` holds a value per line. The factor is visited times `size`. */
  function visitScale(matrix: Float64Array, factor: Float64Array, units: Float64Array, size: number): void {
    const order = units.length;
    for (let j = 0; j < order; j++) {
      const pivot = factor[j * order + j];
      const newPivot = Math.exp(visit(Math.log(pivot * size))) / size;
      for (let i = j + 1; i < order; i++) {
        const unit = units[i] / units[j];
        const slope = visit(factor[i * order + j] / (pivot * unit));
        if (writes) factor[i * order + j] = slope * unit * newPivot;
      }
      if (writes) factor[j * order + j] = newPivot;
    }
    if (!writes) return;
    addOuter(matrix.fill(0), 1, factor, factor, order, order);
    mirrorLower(matrix, order);
  }

  for (const [k, component] of components.entries()) {
    const weight = Math.exp(visit(Math.log(component.weight)));
    const tail = { ...component.tail };
    for (const [name, [low, high]] of Object.entries(bounds))
      tail[name] = clamp(low > 0 ? Math.exp(visit(Math.log(tail[name]))) : visit(tail[name]), low, high);
    if (writes) Object.assign(component, { weight, tail });
    // The tail sets the typical size of W, and A and Ψ move against it. Their products with it take a straighter path.
    const mixing = family?.mixing(tail);
    const typicalW = mixing ? peakOf(mixing.a, mixing.b, mixing.lambda) : 1;
    for (const [matrix, size] of [
      [component.M, 1],
      [component.A, typicalW],
    ] as const) {
      for (let i = 0, e = 0; i < rows; i++) {
        for (let j = 0; j < cols; j++, e++) {
          const unit = (rowUnits[i] * colUnits[j]) / size;
          const value = visit(matrix[e] / unit);
          if (writes) matrix[e] = value * unit;
        }
      }
    }
    visitScale(component.Sigma, passes.whitenings[k].rowFactor, rowUnits, 1);
    visitScale(component.Psi, passes.whitenings[k].colFactor, colUnits, Math.sqrt(typicalW));
  }
}

function readParameters(state: EcmState): number[] {
  const point: number[] = [];
  const record = (value: number): number => {
    point.push(value);
    return value;
  };
  visitParameters(state, record, false);
  return point;
}

const copyOf = (component: Component): Component => ({
  ...component,
  M: component.M.slice(),
  A: component.A.slice(),
  Sigma: component.Sigma.slice(),
  Psi: component.Psi.slice(),
});

/** `step` makes one iteration, and `evaluate` an E-step alone. */
export function createAccelerator(state: EcmState, step: Advance, evaluate: Advance): Accelerator {
  const { mixture, passes } = state;
  let path: number[][] = [];
  let reach = REACH_FACTOR;
  let lastGain = 0;

  /** Null when the leap is no better than `objective`. The state is then as it was. */
  function leap(objective: number): Likelihood | null {
    const [first, second, third] = path;
    let speed = 0;
    let bend = 0;
    for (let e = 0; e < first.length; e++) {
      speed += (second[e] - first[e]) ** 2;
      bend += (third[e] - 2 * second[e] + first[e]) ** 2;
    }
    const length = Math.min(Math.sqrt(speed / bend), reach);
    // A length of 1 leads to the third iterate itself.
    if (!(length > 1)) return null;

    const before = mixture.components.map(copyOf);
    const target = first.map(
      (from, e) => from + 2 * length * (second[e] - from) + length ** 2 * (third[e] - 2 * second[e] + from),
    );
    let next = 0;
    visitParameters(state, () => target[next++], true);
    const landed =
      whitenAll(passes.whitenings, mixture) && typeof evaluate() !== 'string' ? step() : 'singular';
    if (typeof landed !== 'string' && landed.objective >= objective) {
      if (length === reach) reach *= REACH_FACTOR;
      return landed;
    }
    reach = Math.max(REACH_FACTOR, length / REACH_FACTOR);
    mixture.components = before;
    passes.forgetResiduals();
    whitenAll(passes.whitenings, mixture);
    evaluate();
    return null;
  }

  return {
    hasSettled: (tolerance) => path.length === 2 && lastGain < tolerance,
    advance(objective) {
      path.push(readParameters(state));
      if (path.length < 3) return step();
      const landed = leap(objective);
      lastGain = landed ? landed.objective - objective : 0;
      path = landed ? [] : path.slice(2);
      return landed ?? step();
    },
  };
}
