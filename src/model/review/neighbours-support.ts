// A second opinion on people's answers, which owes nothing to the classifier that is being judged.
import { groupBy, mean, sum } from '../numeric/arrays';
import type { Dense } from '../numeric/dense';
import type { Engine } from '../numeric/kernels/engine';
import { nearestNeighbours } from '../numeric/neighbours';

/** With errors planted in digits and clothes, 10 to 20 neighbours, 0.1 to 0.5 and a weight of 1 to 2 all did about as well. */
const NEIGHBOURS = 10;
const MADE_UP_NEIGHBOURS = 0.1;
const WEIGHT = 1.5;

/**
 * For each point, a factor on the probability of its answer, which is small where few of its neighbours have that answer.
 * All are near one where neighbours agree no more often than by chance.
 */
export function neighboursSupport(engine: Engine, points: Dense, answers: Int32Array): Float32Array {
  const { count, indices } = nearestNeighbours(engine, points, points, NEIGHBOURS);
  const agreeing = Float32Array.from(
    answers,
    (answer, i) => indices.subarray(i * count, (i + 1) * count).filter((j) => answers[j] === answer).length,
  );
  const sizes = [...groupBy(answers, (answer) => answer).values()].map(({ length }) => length);
  const byChance = sum(sizes.map((size) => (size / answers.length) ** 2));
  const kappa = (mean(agreeing) / count - byChance) / (1 - byChance);
  const power = kappa > 0 ? WEIGHT * kappa : 0;
  return agreeing.map((each) => ((each + MADE_UP_NEIGHBOURS) / (count + MADE_UP_NEIGHBOURS)) ** power);
}
