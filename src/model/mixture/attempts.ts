// Runs one task of a search: a start, with the safeguards that it turns out to need.

import { groupBy, range } from '../numeric/arrays';
import type { Engine } from '../numeric/kernels/engine';
import { createRandom, shuffled } from '../numeric/random';
import { selectItems } from '../numeric/stack';
import { UserError } from '../user-error';
import { type EcmFailure, type EcmResult, type Problem, runEcm } from './ecm';
import { numberedCell } from './gaps/gap-items';
import { type Mixture, scalesOf } from './mixture';
import { corePartition, PARTITIONS } from './partitions';
import { NO_PRIOR, WEAK_PRIOR } from './prior';
import { knownOf, likeliestClasses } from './problem';
import { FREE_SCALES, type Scales, sameScales } from './scales/names';
import type { ModelPlan } from './search/plan';
import { startFromPartition } from './starts';

interface Safeguards {
  prior: boolean;
  floor: boolean;
}

export interface StartResult extends EcmResult {
  safeguards: Safeguards;
  /** Why each earlier attempt at this start was thrown away. */
  failures: EcmFailure[];
}

export type Outcome = StartResult | EcmFailure;

/** A fresh start by its number; or an earlier fit, as it stands or with one component shrunk to its core. */
export type Origin =
  { start: number } | { from: { mixture: Mixture; safeguards: Safeguards }; core?: number };

export interface FitTask {
  plan: ModelPlan;
  origin: Origin;
  /** A few iterations on a sample, only to see where the start leads. */
  short?: boolean;
}

const UNGUARDED: Safeguards = { prior: false, floor: false };
/** One failure may be bad luck. Two are taken to be the data's doing. */
const FRESH_ATTEMPTS = 2;
/** As a share of rows × cols, the size of a typical δ; and the least floor, which clears the test for a spike. */
const DELTA_FLOOR = 0.05;
const LEAST_DELTA_FLOOR = 0.1;
/** By then the components have found their items, and the runs stand in about their final order. */
const SHORT_ITERATIONS = 10;
/** The items in a short run, for each component: several times what the largest side of a scale needs. */
const SHORT_ITEMS = 500;

const scalesFor = ({
  rowScale = FREE_SCALES.rowScale,
  columnScale = FREE_SCALES.columnScale,
}: ModelPlan): Scales => ({
  rowScale,
  columnScale,
});

/** The same sample for all the short runs of a model, so that their objectives can be compared. Every class is in it. */
function shortProblem(problem: Problem, { groups, seed }: ModelPlan): Problem {
  const { data, labels, logPriors } = problem;
  const share = (SHORT_ITEMS * groups) / data.count;
  // Leaving out less than half would not repay the copy.
  if (share > 0.5 || logPriors) return problem;
  const random = createRandom(seed);
  const items = [...groupBy(range(data.count), (item) => labels[item]).values()].flatMap((members) =>
    shuffled(members, random).slice(0, Math.max(SHORT_ITEMS, share * members.length)),
  );
  return { ...problem, ...knownOf(problem, items), data: selectItems(data, items) };
}

function startOf(
  engine: Engine,
  problem: Problem,
  { plan, origin }: FitTask,
  attempt: number,
): Mixture | EcmFailure {
  const { family, groups, classes, seed } = plan;
  const from = (partition: Int32Array): Mixture | EcmFailure =>
    startFromPartition(engine, problem, partition, range(groups), family, WEAK_PRIOR, scalesFor(plan));
  if ('from' in origin) {
    const { mixture } = origin.from;
    return origin.core === undefined ? mixture : from(corePartition(engine, problem, mixture, origin.core));
  }
  const labels = problem.logPriors ? likeliestClasses(problem.labels, problem.logPriors) : problem.labels;
  if (groups === classes && origin.start === 0 && attempt !== 1) return from(labels);
  // A replacement comes from the first kind, which is the least likely to fail.
  const partition = PARTITIONS[attempt > 0 ? 0 : origin.start % PARTITIONS.length];
  return from(partition({ ...problem, labels }, groups, createRandom(seed, groups, origin.start, attempt)));
}

/**
 * A fresh start that is to run to the end is replaced when it fails. Only when that fails too is maximum likelihood
 * given up, for the safeguard that meets the failure. Any other task just reports its failure.
 */
export function runTask(
  engine: Engine,
  whole: Omit<Problem, 'labels'>,
  task: FitTask,
  onIteration?: (objective: number, attempt: number) => void,
): Outcome {
  const { plan, origin, short } = task;
  const { emptyCell } = whole.variances;
  if (emptyCell) throw emptyCellError(numberedCell(emptyCell.row, emptyCell.col));
  const labelled = { ...whole, labels: plan.labels };
  const problem = short ? shortProblem(labelled, plan) : labelled;
  const scales = scalesFor(plan);
  const failures: EcmFailure[] = [];
  let runs = 0;

  function attempt(safeguards: Safeguards): Outcome {
    const run = runs++;
    const start = startOf(engine, problem, task, failures.length);
    if (typeof start === 'string') return start;
    const deltaFloor = safeguards.floor
      ? Math.max(LEAST_DELTA_FLOOR, DELTA_FLOOR * start.rows * start.cols)
      : 0;
    const result = runEcm(
      engine,
      problem,
      { ...start, deltaFloor },
      {
        prior: safeguards.prior ? WEAK_PRIOR : NO_PRIOR,
        maxIterations: Math.min(plan.maxIterations, short ? SHORT_ITERATIONS : Infinity),
        tolerance: plan.tolerance,
        scales,
        accelerate: true,
        onIteration: onIteration && ((objective) => onIteration(objective, run)),
      },
    );
    return typeof result === 'string' ? result : { ...result, safeguards, failures };
  }

  // These are known to be needed under the scales that they were found with. A simpler structure may do without them.
  let safeguards =
    'from' in origin ? origin.from.safeguards : { prior: problem.variances.hasConstantLine, floor: false };
  const foundWith = 'from' in origin ? scalesOf(origin.from.mixture) : FREE_SCALES;
  if ((safeguards.prior || safeguards.floor) && !sameScales(scales, foundWith)) {
    const outcome = attempt(UNGUARDED);
    if (typeof outcome !== 'string') return outcome;
  }
  for (;;) {
    const outcome = attempt(safeguards);
    if (typeof outcome !== 'string' || short || 'from' in origin) return outcome;
    if (failures.push(outcome) < FRESH_ATTEMPTS) continue;
    const remedy = outcome === 'spike' || safeguards.prior ? 'floor' : 'prior';
    if (safeguards[remedy]) return outcome;
    safeguards = { ...safeguards, [remedy]: true };
  }
}

export const noFitError = (): UserError =>
  new UserError(
    'No fit could be found: the items do not hold that many distinct groups. Ask for fewer groups, or add items that differ.',
  );

export const emptyCellError = (place: string): UserError =>
  new UserError(
    `No item has a value at ${place}, so nothing can be estimated there. Leave out that row or that column.`,
  );
