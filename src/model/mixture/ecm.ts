import { range } from '../numeric/arrays';
import type { Engine } from '../numeric/kernels/engine';
import { addInto } from '../numeric/small-matrices';
import type { Stack } from '../numeric/stack';
import { prepareEvaluation } from './densities';
import { type ColumnSweep, columnScatter } from './fast/column-scatter';
import { createBefore, measureDrift } from './fast/drift';
import { expectation, Scalar, type Sums, type Sweep, Total } from './fast/item-sums';
import { createRemoteness } from './fast/pruning';
import { type Maximiser, updateColumnsAndTail, updateLocationAndRows } from './m-step';
import type { Mixture } from './mixture';
import { logPrior, type Prior } from './prior';
import type { Spread } from './spread';
import { completeWhitening } from './whitening';

export interface Problem {
  data: Stack;
  /** A class per item, or −1. */
  labels: Int32Array;
  labelledWeight: number;
  unlabelledWeight: number;
  spread: Spread;
}

export interface EcmSettings {
  prior: Prior;
  maxIterations: number;
  /** Aitken's ε. Zero runs every iteration. */
  tolerance: number;
  /** Carry on past a component that has lost all its items, where otherwise the start would fail. */
  allowsEmpty?: boolean;
  onIteration?: (objective: number) => void;
}

export interface EcmResult {
  mixture: Mixture;
  /** The objective at each iteration: the log-likelihood, with any item weights and prior. It never falls. */
  trace: number[];
  /** Unweighted and unpenalised. */
  logLikelihood: number;
  /** Σ log(largest responsibility), for ICL. */
  certainty: number;
  converged: boolean;
  /** The weight of items in each component. */
  sizes: number[];
}

export type EcmFailure = 'singular' | 'spike' | 'empty';

export const EMPTY_SIZE = 1e-6;
const SPIKE_DELTA = 1e-4;
const SPIKE_B = 0.05;

function aitkenConverged(trace: readonly number[], tolerance: number): boolean {
  const last = trace.length - 1;
  if (tolerance === 0 || last < 3) return false;
  const gain = trace[last] - trace[last - 1];
  if (Math.abs(gain) <= 1e-13 * Math.abs(trace[last])) return true;
  const remaining = gain / (1 - gain / (trace[last - 1] - trace[last - 2]));
  return remaining > 0 && remaining < tolerance;
}

function mergeParts({ sums, totals }: Sweep): void {
  for (let part = 1; part < sums.length; part++) {
    addInto(totals[0], totals[part]);
    for (let k = 0; k < sums[0].length; k++) {
      const into = sums[0][k];
      const from = sums[part][k];
      const nearest = Math.min(into.scalars[Scalar.nearest], from.scalars[Scalar.nearest]);
      addInto(into.scalars, from.scalars);
      into.scalars[Scalar.nearest] = nearest;
      addInto(into.residual, from.residual);
      addInto(into.weightedResidual, from.weightedResidual);
      addInto(into.rowScatter, from.rowScatter);
    }
  }
}

const isEmpty = ({ scalars }: Sums): boolean => !(scalars[Scalar.size] > EMPTY_SIZE);

function diagnose({ sums, whitenings, skewed }: Sweep, { allowsEmpty }: EcmSettings): EcmFailure | null {
  for (let k = 0; k < whitenings.length; k++) {
    const { scalars } = sums[0][k];
    if (isEmpty(sums[0][k]) && !allowsEmpty) return 'empty';
    // With b near zero and a negative order, the density grows without bound as M nears a data point.
    if (skewed && whitenings[k].b < SPIKE_B && whitenings[k].lambda <= 0 && scalars[Scalar.nearest] < SPIKE_DELTA) return 'spike';
  }
  return null;
}

function maximise(engine: Engine, maximiser: Maximiser, sweep: Sweep, columns: ColumnSweep): boolean {
  const { components } = maximiser.mixture;
  const { whitenings } = sweep;
  const { slices, scatters } = columns;
  const sums = sweep.sums[0];
  let total = 0;
  for (let k = 0; k < sums.length; k++) total += sums[k].scalars[Scalar.size];
  for (let k = 0; k < components.length; k++) {
    components[k].weight = Math.max(sums[k].scalars[Scalar.size], EMPTY_SIZE) / total;
    if (isEmpty(sums[k])) completeWhitening(whitenings[k], components[k], maximiser.mixture, maximiser.shift);
    else if (!updateLocationAndRows(maximiser, components[k], whitenings[k], sums[k])) return false;
  }
  if (sweep.parts > 1) engine.run(columnScatter, columns, scatters.length);
  else for (let part = 0; part < scatters.length; part++) columnScatter.run(engine.kernels, columns, part, 0);
  for (let k = 0; k < components.length; k++) {
    for (let slice = 1; slice < slices; slice++) addInto(scatters[k * slices], scatters[k * slices + slice]);
    if (!isEmpty(sums[k]) && !updateColumnsAndTail(maximiser, components[k], whitenings[k], sums[k], scatters[k * slices]))
      return false;
  }
  return true;
}

function prepareSweeps(engine: Engine, problem: Problem, mixture: Mixture): { sweep: Sweep; columns: ColumnSweep } | null {
  const { heap } = engine;
  const { rows, cols, components } = mixture;
  const evaluation = prepareEvaluation(engine, mixture, problem.data, problem.labels);
  if (!evaluation) return null;
  const { data, whitenings, chunks, parts } = evaluation;
  const createSums = (): Sums => ({
    scalars: heap.f64(Scalar.length),
    residual: heap.f64(rows * cols),
    weightedResidual: heap.f64(rows * cols),
    rowScatter: heap.f64(rows * rows),
  });
  const scatterScales = heap.f64(data.count * components.length);
  const slices = Math.ceil(parts / components.length);
  return {
    sweep: {
      ...evaluation,
      labelledWeight: problem.labelledWeight,
      unlabelledWeight: problem.unlabelledWeight,
      scatterScales,
      sums: range(parts).map(() => components.map(createSums)),
      totals: range(parts).map(() => heap.f64(Total.length)),
      remoteness: createRemoteness(heap, evaluation),
    },
    columns: {
      data,
      whitenings,
      chunks,
      scatterScales,
      slices,
      scatters: range(components.length * slices).map(() => heap.f64(cols * cols)),
    },
  };
}

/** The one ECM loop, for every family, with or without labels. */
export function runEcm(engine: Engine, problem: Problem, start: Mixture, settings: EcmSettings): EcmResult | EcmFailure {
  return engine.heap.scope(() => {
    const mixture = structuredClone(start);
    const sweeps = prepareSweeps(engine, problem, mixture);
    if (!sweeps) return 'singular';
    const { sweep, columns } = sweeps;
    const { prior } = settings;
    const { spread } = problem;
    const square = Math.max(mixture.rows, mixture.cols) ** 2;
    const maximiser: Maximiser = {
      mixture,
      prior,
      spread,
      half: new Float64Array(square),
      whole: new Float64Array(square),
      shift: new Float64Array(mixture.rows * mixture.cols),
    };
    const [totals] = sweep.totals;
    const drifts = sweep.remoteness?.drifts ?? [];
    const befores = drifts.map((_, k) => createBefore(sweep.whitenings[k]));
    const trace: number[] = [];
    for (;;) {
      engine.run(expectation, sweep, sweep.parts);
      mergeParts(sweep);
      let objective = totals[Total.weighted];
      if (prior.scale + prior.skew > 0) for (const whitening of sweep.whitenings) objective += logPrior(prior, whitening, spread);
      const failure = Number.isFinite(objective) ? diagnose(sweep, settings) : 'singular';
      if (failure) return failure;
      trace.push(objective);
      settings.onIteration?.(objective);
      const converged = aitkenConverged(trace, settings.tolerance);
      if (converged || trace.length >= settings.maxIterations) {
        const sizes = sweep.sums[0].map(({ scalars }) => scalars[Scalar.size]);
        return { mixture, trace, logLikelihood: totals[Total.plain], certainty: totals[Total.certainty], converged, sizes };
      }
      if (!maximise(engine, maximiser, sweep, columns)) return 'singular';
      for (let k = 0; k < drifts.length; k++)
        measureDrift(drifts[k], befores[k], sweep.whitenings[k], mixture.rows, mixture.cols);
    }
  });
}
