// Missing cells: the speed of an iteration, the limit on gaps in one item, and what gaps cost in accuracy. `npm run bench:gaps -- DATA`
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { npyHeader } from '../src/main/formats/npy';
import { readArray } from '../src/main/reading/readers/numeric-array';
import { accuracy, fill, fit, predict, sample } from '../src/model';
import { measureVariances } from '../src/model/mixture/cell-variances';
import { runEcm } from '../src/model/mixture/ecm';
import { MOST_GAPS } from '../src/model/mixture/gaps/gap-items';
import { WEAK_PRIOR } from '../src/model/mixture/prior';
import { startFromPartition } from '../src/model/mixture/starts';
import { mean, range } from '../src/model/numeric/arrays';
import { createEngine } from '../src/model/numeric/kernels/engine';
import { createRandom, shuffled } from '../src/model/numeric/random';
import { type Stack, toMatrices, toStack } from '../src/model/numeric/stack';
import { structuredModel } from '../test/support/structured-models';
import { options, runSections, scratch } from './harness';
import { peerSeconds } from './peers';

/** Each side's best of so many counts. */
const TURNS = 5;

const engine = createEngine();

function withGaps(stack: Stack, share: number, seed: number): Stack {
  const random = createRandom(seed);
  return { ...stack, values: stack.values.map((value) => (random.uniform() < share ? Number.NaN : value)) };
}

const drawn = (count: number, rows: number, cols: number): Stack =>
  toStack(sample(structuredModel('skew-t', 'VVV', 'VV', rows, cols, 1), count).matrices);

/** Processor time of one iteration with two components, which start from the two halves of the items, as the baseline's do. */
function iterationSeconds(data: Stack, iterations: number): number {
  const labels = new Int32Array(data.count).fill(-1);
  const problem = {
    data,
    labels,
    labelledWeight: 1,
    unlabelledWeight: 1,
    variances: measureVariances(data, false),
  };
  const halves = labels.map((_, i) => Number(i >= data.count / 2));
  const start = startFromPartition(engine, problem, halves, [0, 1], 'skew-t', WEAK_PRIOR);
  if (typeof start === 'string') throw new Error(start);
  const timings = range(TURNS).map(() => {
    const began = process.threadCpuUsage();
    const result = runEcm(engine, problem, start, {
      prior: WEAK_PRIOR,
      maxIterations: iterations + 1,
      tolerance: 0,
      allowsEmpty: true,
    });
    if (typeof result === 'string') throw new Error(result);
    const { user, system } = process.threadCpuUsage(began);
    return (user + system) / 1e6;
  });
  return Math.min(...timings) / iterations;
}

async function speed(): Promise<void> {
  const iterations = 10;
  for (const [rows, cols] of [
    [4, 9],
    [10, 10],
  ]) {
    const data = withGaps(drawn(1000, rows, cols), 0.1, 1);
    const file = join(scratch, 'gaps.npy');
    writeFileSync(
      file,
      Buffer.concat([npyHeader('<f8', [data.count, rows, cols]), new Uint8Array(data.values.buffer)]),
    );
    const ours = iterationSeconds(data, iterations);
    const theirs = options.baseline
      ? peerSeconds('iteration', join(dirname(options.baseline), 'gaps.py'), file, String(iterations))
      : Number.NaN;
    console.log(
      `1,000 of ${rows}×${cols}, 10% missing: ${(1000 * ours).toFixed(2)} ms, baseline ${(1000 * theirs).toFixed(1)} ms, ${(theirs / ours).toFixed(1)}× its speed`,
    );
  }

  const large = drawn(200, 28, 28);
  const lacking = 10;
  for (const item of range(lacking))
    for (const cell of shuffled(range(784), createRandom(item)).slice(0, MOST_GAPS))
      large.values[item * 784 + cell] = Number.NaN;
  console.log(
    `an item with ${MOST_GAPS} gaps: ${((1000 * iterationSeconds(large, 2)) / lacking).toFixed(0)} ms`,
  );
}

async function landsat(): Promise<void> {
  const folder = join(options.data, 'landsat');
  const { shape, at } = readArray(readFileSync(join(folder, 'landsat-train.npy')));
  const [count, rows, cols] = shape;
  const data = {
    count,
    rows,
    cols,
    values: new Float64Array(count * rows * cols).map((_, e) => at(e) as number),
  };
  const lines = readFileSync(join(folder, 'landsat-train-labels.csv'), 'utf8').trim().split(/\r?\n/);
  const classes = lines.slice(1).map((line) => line.split(',')[1]);
  for (const share of [0, 0.1, 0.3]) {
    const results = range(options.draws).map((draw) => {
      const order = shuffled(range(data.count), createRandom(draw, 1));
      const hidden = order.slice(Math.round(0.3 * data.count));
      const labels: (string | null)[] = [...classes];
      for (const item of hidden) labels[item] = null;
      const given = withGaps(data, share, draw);
      const matrices = toMatrices(given);
      const model = fit(matrices, { labels });
      const { predicted } = predict(model, matrices);
      const filled = fill(model, matrices, { labels }).flat(2);
      const gaps = range(filled.length).filter((at) => Number.isNaN(given.values[at]));
      return {
        error:
          1 -
          accuracy(
            hidden.map((item) => classes[item]),
            hidden.map((item) => predicted[item]),
          ),
        fillError: Math.sqrt(mean(gaps.map((at) => (filled[at] - data.values[at]) ** 2))),
      };
    });
    const filling =
      share > 0 ? `, filled values off by ${mean(results.map(({ fillError }) => fillError)).toFixed(1)}` : '';
    console.log(
      `Landsat, ${100 * share}% missing: error ${mean(results.map(({ error }) => error)).toFixed(3)}${filling}`,
    );
  }
}

void runSections({ speed, landsat });
