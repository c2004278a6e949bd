// How often the bootstrap's 95% ranges hold the truth, in the paper's first simulation.
// `npm run bench:coverage -- [draws] [resamples] [families]`
import { fit, predict, sample } from '../src/model';
import { parameterRows } from '../src/model/mixture/inference/parameter-table';
import { toModel } from '../src/model/mixture/plain-model';
import { SKEWED_FAMILIES, type SkewedFamily, trueMixture } from '../src/model/mixture/simulations';
import { groupBy, mean, range, sum } from '../src/model/numeric/arrays';

const ITEMS = 400;
const draws = Number(process.argv[2] ?? 100);
const bootstrap = Number(process.argv[3] ?? 199);
const families = (process.argv[4]?.split(',') ?? SKEWED_FAMILIES) as SkewedFamily[];

/** For each parameter, the share of its ranges in one data set that hold the truth. */
function coverage(family: SkewedFamily, seed: number): Map<string, number> {
  const truth = toModel(trueMixture('sim1', family), ['a', 'b']);
  const { matrices, labels } = sample(truth, ITEMS, { seed });
  const found = fit(matrices, { family, groups: 2, bootstrap, seed });
  const { predicted } = predict(found, matrices);
  const agreeing = labels.filter(
    (label, i) => (label === 'a') === (predicted[i] === found.components[0].class),
  );
  const components = agreeing.length > ITEMS / 2 ? truth.components : [...truth.components].reverse();
  const rows = parameterRows({ family, components }).map(({ parameter, estimate, row, column }, at) => {
    const { low, high } = found.estimates?.[at] ?? {};
    const holds = (low ?? Number.NaN) <= Number(estimate) && Number(estimate) <= (high ?? Number.NaN);
    return { parameter, holds, isFixed: parameter === 'Sigma' && row === 1 && column === 1 };
  });
  const groups = groupBy(
    rows.filter(({ isFixed }) => !isFixed),
    ({ parameter }) => parameter,
  );
  return new Map([...groups].map(([name, own]) => [name, mean(own.map(({ holds }) => Number(holds)))]));
}

console.log(`${draws} data sets of ${ITEMS}, ${bootstrap} resamples each: percent held ± its standard error`);
for (const family of families) {
  const results = range(draws).map((seed) => coverage(family, seed + 1));
  const figures = [...results[0].keys()].map((name) => {
    const shares = results.map((result) => result.get(name) ?? 0);
    const held = mean(shares);
    const error = Math.sqrt(sum(shares.map((share) => (share - held) ** 2)) / (draws * (draws - 1)));
    return `${name} ${(100 * held).toFixed(1)} ± ${(100 * error).toFixed(1)}`;
  });
  console.log(`${family}: ${figures.join(', ')}`);
}
