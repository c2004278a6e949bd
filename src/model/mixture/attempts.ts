import { range } from '../numeric/arrays';
import type { Engine } from '../numeric/kernels/engine';
import { createRandom } from '../numeric/random';
import { UserError } from '../user-error';
import { type EcmFailure, type EcmResult, type EcmSettings, type Problem, runEcm } from './ecm';
import type { FamilyName } from './families/family';
import { NO_PRIOR, WEAK_PRIOR } from './prior';
import { seedGroups, startFromGroups } from './starts';

export interface StartPlan {
  family: FamilyName;
  groups: number;
  /** How many classes have labels. */
  classes: number;
  seed: number;
  /** Which of the starts this is, from 0. */
  start: number;
  maxIterations: number;
  tolerance: number;
}

export interface Safeguards {
  prior: boolean;
  floor: boolean;
}

export interface StartResult extends EcmResult {
  safeguards: Safeguards;
  /** Why each earlier attempt at this start was thrown away. */
  failures: EcmFailure[];
}

const FRESH_ATTEMPTS = 2;
/** As a share of n·p, the size of a typical δ. */
const DELTA_FLOOR = 0.05;

/**
 * Runs one start to its end. A start that fails is replaced by another, and only when that fails too is maximum
 * likelihood given up for the safeguard that meets the failure.
 */
export function fitStart(
  engine: Engine,
  problem: Problem,
  plan: StartPlan,
  onIteration?: (objective: number, attempt: number) => void,
): StartResult | EcmFailure {
  const { family, groups, classes, maxIterations, tolerance } = plan;
  const size = problem.data.rows * problem.data.cols;
  const safeguards: Safeguards = { prior: problem.spread.hasConstantLine, floor: false };
  const failures: EcmFailure[] = [];
  for (let attempt = 0; ; attempt++) {
    const random = createRandom(plan.seed, groups, plan.start, attempt);
    const fromLabels = groups === classes && plan.start === 0 && attempt !== 1;
    const first = fromLabels ? problem.labels : seedGroups(problem, groups, random);
    const start = startFromGroups(engine, problem, first, range(groups), family, WEAK_PRIOR);
    const settings: EcmSettings = {
      prior: safeguards.prior ? WEAK_PRIOR : NO_PRIOR,
      maxIterations,
      tolerance,
      onIteration: onIteration && ((objective) => onIteration(objective, attempt)),
    };
    const deltaFloor = safeguards.floor ? Math.max(0.1, DELTA_FLOOR * size) : 0;
    const result = typeof start === 'string' ? start : runEcm(engine, problem, { ...start, deltaFloor }, settings);
    if (typeof result !== 'string') return { ...result, safeguards, failures };
    failures.push(result);
    if (failures.length < FRESH_ATTEMPTS) continue;
    const remedy = result === 'spike' || safeguards.prior ? 'floor' : 'prior';
    if (safeguards[remedy]) return result;
    safeguards[remedy] = true;
  }
}

export const noFitError = (): UserError =>
  new UserError(
    'No fit could be found: the items do not hold that many distinct groups. Ask for fewer groups, or add items that differ.',
  );
