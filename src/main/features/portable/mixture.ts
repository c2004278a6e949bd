// An item's density under each component, as in `model/mixture/densities.ts`.
import { prepareWhitenings } from '../../../model/mixture/densities';
import { classCount, type Mixture } from '../../../model/mixture/mixture';
import type { Whitening } from '../../../model/mixture/whitening';
import { concatenated, placesWhere, range } from '../../../model/numeric/arrays';
import type { Engine } from '../../../model/numeric/kernels/engine';
import { summariseGig } from '../../../model/numeric/special/gig';
import { UserError } from '../../../model/user-error';
import { joined, type Value } from './value';

/**
 * A component's order is fixed, so the Bessel function's part of its log density is a function of b + δ alone. Nearly all
 * of that has a closed form. The rest changes slowly, and is a table over log(b + δ), which these steps give to 1e-4.
 */
const TABLE = { least: -28, most: 40, stepsPerUnit: 16 };
const TABLE_STEPS = (TABLE.most - TABLE.least) * TABLE.stepsPerUnit;
/** Less than any log density, and safe to add to, which an infinity is not. */
export const NEVER = -1e30;

function tableOf({ a, lambda, logConstant }: Whitening): number[] {
  return range(TABLE_STEPS + 2).map((step) => {
    const logB = TABLE.least + step / TABLE.stepsPerUnit;
    const b = Math.exp(logB);
    const order = Math.abs(lambda);
    const s = Math.sqrt(order * order + a * b);
    const closed = order * Math.log(s + order) - s + Math.min(lambda, 0) * logB;
    return logConstant + summariseGig({ a, b, lambda }).logNormaliser - closed;
  });
}

/** The terms of log(π·f) that come from W, with the constant ones. `deltas` and the result are components × 1. */
function mixedOver(deltas: Value, whitenings: Whitening[]): Value {
  const each = (of: (whitening: Whitening) => number): Value =>
    deltas.floats(whitenings.map(of), [whitenings.length, 1]);
  const b = deltas.plus(each(({ b }) => b)).atLeast(Math.exp(TABLE.least));
  const logB = b.log();
  const order = each(({ lambda }) => Math.abs(lambda));
  const s = order
    .squared()
    .plus(b.times(each(({ a }) => a)))
    .sqrt();
  const closed = order
    .times(s.plus(order).log())
    .minus(s)
    .plus(logB.times(each(({ lambda }) => Math.min(lambda, 0))));

  const table = deltas.floats(whitenings.flatMap(tableOf), [whitenings.length, TABLE_STEPS + 2]);
  const entry = (step: Value): Value => table.apply('GatherElements', [step], { axis: 1 });
  const position = logB.minus(TABLE.least).times(TABLE.stepsPerUnit).within(0, TABLE_STEPS);
  // Bounded again as a whole number, since NaN has passed the first bounds.
  const step = position.as('int64').within(0, TABLE_STEPS);
  const before = entry(step);
  const rise = entry(step.plus(1)).minus(before);
  return closed.plus(before).plus(rise.times(position.minus(step.as('float32'))));
}

/** log(π·f) for each component. `item` has the mixture's rows × cols values. */
function logJointsOf(engine: Engine, item: Value, mixture: Mixture): Value {
  const { rows, cols, family, components } = mixture;
  const count = components.length;
  return engine.heap.scope(() => {
    const whitenings = prepareWhitenings(engine, mixture);
    if (!whitenings) throw new UserError('A scale matrix of the model is not positive definite.');
    const stacked = (part: 'M' | 'whiteA' | 'rowInverse' | 'colInverse', ...shape: number[]): Value =>
      item.constant(
        concatenated(
          Float32Array,
          whitenings.map((whitening) => whitening[part]),
        ),
        [count, ...shape],
      );
    const white = stacked('rowInverse', rows, rows)
      .dot(item.reshaped(rows, cols).minus(stacked('M', rows, cols)))
      .dot(stacked('colInverse', cols, cols).transposed(0, 2, 1))
      .reshaped(count, rows * cols);
    const deltas = white.squared().sum();
    if (family === 'normal')
      return deltas
        .reshaped(count)
        .times(-0.5)
        .plus(whitenings.map(({ logConstant }) => logConstant));
    return white
      .times(stacked('whiteA', rows * cols))
      .sum()
      .plus(mixedOver(deltas, whitenings))
      .reshaped(count);
  });
}

/** The logarithm of the sum of the exponentials, which some runtimes' own operator lets overflow. */
export function logSumOf(logs: Value): Value {
  const top = logs.max();
  return logs.minus(top).exp().sum().log().plus(top);
}

/** What the mixture makes of an item, as `scoreItems` gives it. */
export interface MixtureScores {
  /** For each class. */
  mixture: Value;
  typicality: Value;
}

/** `logPriors` has a value for each class. */
export function mixtureScores(
  engine: Engine,
  item: Value,
  mixture: Mixture,
  logPriors?: Value,
): MixtureScores {
  const { components } = mixture;
  const plain = logJointsOf(engine, item, mixture);
  const joints = logPriors ? plain.plus(logPriors.at(components.map(({ classIndex }) => classIndex))) : plain;

  const members = range(classCount(mixture)).map((c) =>
    placesWhere(components.length, (k) => components[k].classIndex === c),
  );
  const most = Math.max(...members.map(({ length }) => length));
  const places = members.flatMap((own) => range(most).map((i) => own[i] ?? components.length));
  const byClass = joined([joints, item.floats([NEVER])]).at(item.integers(places, [members.length, most]));
  return {
    mixture: logSumOf(byClass).reshaped(-1),
    typicality: joints.minus(components.map(({ weight }) => Math.log(weight))).at(joints.argMax()),
  };
}
