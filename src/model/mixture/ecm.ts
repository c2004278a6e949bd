// The ECM algorithm of Gallaugher and McNicholas, for every family and scale structure, with or without labels.
// Sections are the paper's. An item X is n × p, here rows × cols.
import type { Engine } from '../numeric/kernels/engine';
import { createAccelerator } from './acceleration';
import { componentSizes, type EcmFailure, eStep, type Likelihood } from './e-step';
import { createState, type EcmState, finishedMixture } from './ecm-state';
import { updateColumnScales, updateLocations, updateRowScales, updateTails } from './m-step';
import { type Mixture, scalesOf } from './mixture';
import type { Prior } from './prior';
import type { Problem } from './problem';
import { type Scales, sameScales } from './scales/names';

export { type EcmFailure, EMPTY_SIZE } from './e-step';
export type { Problem } from './problem';

export interface EcmSettings {
  prior: Prior;
  maxIterations: number;
  /** Aitken's ε. Zero runs every iteration. */
  tolerance: number;
  /** The structures of Σ and Ψ. By default, those of the start. */
  scales?: Scales;
  /** Leap ahead along the path of the iterations. Leave it off where stopping early is part of the method. */
  accelerate?: boolean;
  /** Carry on past a component that has lost all its items, where otherwise the start would fail. */
  allowsEmpty?: boolean;
  onIteration?: (objective: number) => void;
}

export interface EcmResult extends Omit<Likelihood, 'objective'> {
  mixture: Mixture;
  /** The objective at each iteration: the log-likelihood, with any item weights and prior. It never falls. */
  trace: number[];
  converged: boolean;
  /** The weight of items in each component. */
  sizes: number[];
}

/** One iteration of section 3.2, from one E-step to the next. */
function iterate(state: EcmState, { allowsEmpty }: EcmSettings): Likelihood | EcmFailure {
  // First CM step: π, and M and A (n × p).
  updateLocations(state);
  // Second CM step: Σ (n × n), given Ψ.
  if (!updateRowScales(state)) return 'singular';
  // Third CM step: Ψ (p × p), given the new Σ.
  if (!updateColumnScales(state)) return 'singular';
  // Other CM steps: the parameters of W.
  updateTails(state);
  // E-step: z, a, b and c (items × components). A label holds z to its class's components (section 3.6).
  return eStep(state, allowsEmpty);
}

/** A gain this small a share of the objective is rounding, and Aitken's ratio of two such gains would be noise. */
const ROUNDING = 1e-13;

/** The stopping rule of section 3.3: Aitken's estimate of the final log-likelihood is within `tolerance` of the last but one. */
function aitkenConverged(trace: readonly number[], tolerance: number): boolean {
  const last = trace.length - 1;
  if (tolerance === 0 || last < 3) return false;
  const gain = trace[last] - trace[last - 1];
  if (Math.abs(gain) <= ROUNDING * Math.abs(trace[last])) return true;
  const remaining = gain / (1 - gain / (trace[last - 1] - trace[last - 2]));
  return remaining > 0 && remaining < tolerance;
}

export function runEcm(
  engine: Engine,
  problem: Problem,
  start: Mixture,
  settings: EcmSettings,
): EcmResult | EcmFailure {
  const { prior, maxIterations, tolerance, scales = scalesOf(start) } = settings;
  return engine.heap.scope(() => {
    const state = createState(engine, problem, start, scales, prior);
    if (!state) return 'singular';
    const step = (): Likelihood | EcmFailure => iterate(state, settings);
    const evaluate = (): Likelihood | EcmFailure => eStep(state, settings.allowsEmpty);
    const accelerator = settings.accelerate ? createAccelerator(state, step, evaluate) : null;

    let current = evaluate();
    // A start from another structure lends only its responsibilities: its likelihood is no part of this model's trace.
    if (typeof current !== 'string' && !sameScales(scales, scalesOf(start))) current = step();
    const trace: number[] = [];
    while (typeof current !== 'string') {
      const { objective, logLikelihood, entropy } = current;
      trace.push(objective);
      settings.onIteration?.(objective);
      const converged = (accelerator?.hasSettled(tolerance) ?? true) && aitkenConverged(trace, tolerance);
      if (converged || trace.length >= maxIterations)
        return {
          mixture: finishedMixture(state),
          trace,
          logLikelihood,
          entropy,
          converged,
          sizes: componentSizes(state),
        };
      current = accelerator ? accelerator.advance(objective) : step();
    }
    return current;
  });
}
