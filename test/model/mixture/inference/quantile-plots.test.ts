import { expect, test } from 'vitest';
import { sample } from '../../../../src/model';
import { type QuantilePoint, quantilePlots } from '../../../../src/model/mixture/inference/quantile-plots';
import { cellSpreads } from '../../../../src/model/mixture/inference/spread';
import { toModel } from '../../../../src/model/mixture/plain-model';
import { trueMixture } from '../../../../src/model/mixture/simulations';
import { mean, range } from '../../../../src/model/numeric/arrays';
import { createEngine } from '../../../../src/model/numeric/kernels/engine';
import { createRandom } from '../../../../src/model/numeric/random';
import { toStack } from '../../../../src/model/numeric/stack';

const mixture = trueMixture('sim1', 'nig');
const { matrices, labels } = sample(toModel(mixture, ['a', 'b']), 1200);
const inBand = (points: QuantilePoint[]) =>
  mean(points.map(({ observed, low, high }) => Number(low <= observed && observed <= high)));

// A plot's points stray together, so only many plots can show that the band holds 95% of them.
test.each([0, 0.3])(
  'with a share of %d missing, the true model’s items keep to its band and leave the normal’s',
  (share) => {
    const random = createRandom(1);
    const engine = createEngine();
    const plots = range(20).flatMap((seed) => {
      const whole = toStack(sample(toModel(mixture, ['a', 'b']), 100 + 3 * seed, { seed }).matrices);
      const data = {
        ...whole,
        values: whole.values.map((value) => (random.uniform() < share ? Number.NaN : value)),
      };
      return quantilePlots(engine, mixture, data, new Int32Array(data.count).fill(-1));
    });
    const held = mean(plots.map((each) => inBand(each?.fitted ?? [])));
    expect(Math.abs(held - 0.95)).toBeLessThan(0.05);
    expect(mean(plots.map((each) => inBand(each?.normal ?? [])))).toBeLessThan(0.5);
  },
);

test('a component with hardly any items has no plot', () => {
  const data = toStack(matrices.filter((_, i) => labels[i] === 'a').slice(0, 50));
  const plots = quantilePlots(createEngine(), mixture, data, new Int32Array(data.count));
  expect(plots.map((each) => each?.items)).toEqual([50, undefined]);
});

test('a cell’s spread holds eight in ten of its values', () => {
  const own = matrices.filter((_, i) => labels[i] === 'a').map((matrix) => matrix.flat());
  for (const [e, { low, median, high }] of cellSpreads(mixture, mixture.components[0], range(12)).entries()) {
    const below = (limit: number) => mean(own.map((values) => Number(values[e] < limit)));
    expect(Math.abs(below(low) - 0.1)).toBeLessThan(0.04);
    expect(Math.abs(below(median) - 0.5)).toBeLessThan(0.07);
    expect(Math.abs(below(high) - 0.9)).toBeLessThan(0.04);
  }
});
