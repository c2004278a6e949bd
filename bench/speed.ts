import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { npyHeader } from '../src/main/formats/npy';
import { reproduceSimulation } from '../src/main/training/reproduce/simulations';
import { jitterZeros } from '../src/model/features/paper-pixels';
import { measureVariances } from '../src/model/mixture/cell-variances';
import { runEcm } from '../src/model/mixture/ecm';
import { NO_PRIOR, WEAK_PRIOR } from '../src/model/mixture/prior';
import { simulate } from '../src/model/mixture/simulations';
import { startFromPartition } from '../src/model/mixture/starts';
import { range } from '../src/model/numeric/arrays';
import { createEngine } from '../src/model/numeric/kernels/engine';
import { type Stack, selectItems } from '../src/model/numeric/stack';
import { edits, moves } from './file-changes';
import {
  call,
  drawLabels,
  idxImages,
  labelOnly,
  newProject,
  openData,
  options,
  runSections,
  scratch,
  seconds,
  session,
  writeStack,
} from './harness';
import { cameraPhotos, smallImages } from './imports';
import { million } from './million';
import { searchSpeed } from './names';
import { networkSpeed } from './network-speed';
import { operators } from './operators';
import { bestRate, peakFlops } from './peak';
import { peerSeconds } from './peers';
import { predictions } from './predictions';
import { videoLimit, videoSpeed } from './video';
import { waits } from './waits';

const mnist = () => idxImages(join(options.data, 'mnist'), 60_000);

async function onesAndSevens(side: number): Promise<Stack> {
  const { images, labels } = mnist();
  const picked = [1, 7].flatMap((digit) => images.filter((_, i) => labels[i] === digit).slice(0, 500));
  const resized = await Promise.all(
    picked.map((image) =>
      sharp(image, { raw: { width: 28, height: 28, channels: 1 } })
        .resize(side, side)
        .toColourspace('b-w')
        .raw()
        .toBuffer(),
    ),
  );
  const grey = Buffer.concat(resized);
  return {
    count: 1000,
    rows: side,
    cols: side,
    values: jitterZeros(new Float64Array(grey.length), grey, side * side, { noise: 2, offset: 50, seed: 1 }),
  };
}

/** Both sides cluster the same matrices from the same start, for the same number of iterations. */
async function iteration() {
  const { data: drawn, truth } = simulate('sim2', 'skew-t', 1, 300);
  const simulated = selectItems(
    drawn,
    [0, 1].flatMap((group) => range(drawn.count).filter((i) => truth[i] === group)),
  );
  const engine = createEngine();
  for (const [stack, iterations] of [
    [simulated, 50],
    [await onesAndSevens(10), 50],
    [await onesAndSevens(28), 20],
  ] as const) {
    const data = { ...stack, values: engine.heap.adopt(stack.values) };
    const labels = new Int32Array(data.count).fill(-1);
    const problem = {
      data,
      labels,
      labelledWeight: 1,
      unlabelledWeight: 1,
      variances: measureVariances(data, true),
    };
    const start = startFromPartition(
      engine,
      problem,
      labels.map((_, i) => Number(i >= data.count / 2)),
      [0, 1],
      'skew-t',
      WEAK_PRIOR,
    );
    if (typeof start === 'string') throw new Error(start);
    const file = join(scratch, 'iteration.npy');
    writeFileSync(
      file,
      Buffer.concat([
        npyHeader('<f8', [data.count, data.rows, data.cols]),
        new Uint8Array(stack.values.buffer),
      ]),
    );
    const fit = () =>
      runEcm(engine, problem, start, { prior: NO_PRIOR, maxIterations: iterations, tolerance: 0 });
    // In turns, so that a slow spell of the machine falls on both.
    const turns = range(3).map(() => [
      1 / bestRate(iterations, fit),
      options.baseline ? peerSeconds('iteration', options.baseline, file, String(iterations)) : Number.NaN,
    ]);
    const [ours, theirs] = [0, 1].map((side) => Math.min(...turns.map((turn) => turn[side])));
    console.log(
      `${data.rows}×${data.cols}: ${(1000 * ours).toFixed(3)} ms, baseline ${(1000 * theirs).toFixed(3)} ms, ${(theirs / ours).toFixed(1)}× its speed`,
    );
  }
}

async function kernels() {
  const { heap, kernels: simd } = createEngine();
  const double = await peakFlops('f64x2');
  const single = await peakFlops('f32x4');
  const [a, b, c] = range(3).map(() => heap.f64(1 << 17).fill(1).byteOffset);
  const report = (name: string, peak: number, flops: number, kernel: () => void) => {
    const rate = bestRate(100 * flops, () => range(100).forEach(kernel));
    console.log(
      `${name}: ${(rate / 1e9).toFixed(1)} GFLOP/s, ${((100 * rate) / peak).toFixed(0)}% of the peak of ${(peak / 1e9).toFixed(1)}`,
    );
  };
  report('whitening, 28×28', double, 28 * 29 * 28 * 8, () => simd.multiplyTransposing(a, b, c, 28, 28, 8));
  report('scatter, 28×28', double, 28 * 29 * 28 * 8, () => simd.addScatter(a, b, 28, 28 * 8));
  report('Mahalanobis terms, 28×28', double, 4 * 784 * 8, () => simd.mahalanobis(a, a + 64, b, 8, 784, c));
  const [left, right] = range(2).map(() => heap.f32(1 << 16).fill(1).byteOffset);
  report('single-precision product', single, 2 * 128 * 256 * 144, () =>
    simd.addProduct(a, left, right, 128, 256, 144, 256, 1),
  );
}

async function simulations() {
  for (const name of ['sim1', 'sim2'] as const) {
    const rows = await session.quietly((job) => reproduceSimulation(job, name, 10, 1));
    console.log(`${name}: ${rows.map((row) => `${row.family} ${row.seconds.toFixed(2)} s`).join(', ')}`);
  }
}

async function cores() {
  const compare = async (name: string, settings: object) => {
    const best = [Infinity, Infinity];
    for (const turn of range(8))
      best[turn % 2] = Math.min(
        best[turn % 2],
        await seconds(() => call('runs.fit', { settings, jobs: 1 + (turn % 2) })),
      );
    console.log(
      `${name}: ${best[0].toFixed(2)} s on one core, ${best[1].toFixed(2)} s on two, ${(best[0] / best[1]).toFixed(2)}×`,
    );
  };
  process.env.SKEWMIX_HOME = scratch;
  await compare('a search over five families and G = 1–4', await call('project.example', { id: 'sim2' }));
  const { images, labels } = mnist();
  await newProject();
  await call('import.run', { sources: [writeStack(images.slice(0, 10_000))], folders: 'ignore' });
  await labelOnly(
    new Map(range(10_000).map((i) => [i + 1, String(labels[i] % 2)])),
    range(1000).map((i) => i + 1),
  );
  await compare('one fit of 10,000 at 28×28', {
    recipe: 'paper',
    size: { rows: 28, cols: 28 },
    folds: 0,
    maxIterations: 30,
    tolerance: 0,
  });
}

async function automatic() {
  const answers = await openData('digits');
  for (const [turn, perClass] of [10, 10, 100].entries()) {
    await labelOnly(answers, drawLabels(answers, perClass, turn));
    console.log(
      `${turn === 0 ? 'first result' : 'refit'}, ${perClass} labels a class: ${(await seconds(() => call('runs.fit', { settings: {} }))).toFixed(1)} s`,
    );
  }
  await labelOnly(answers, drawLabels(answers, 100, 3));
  const unscored = await seconds(() => call('runs.fit', { settings: { folds: 0 } }));
  console.log(`refit without cross-validation, 100 labels a class: ${unscored.toFixed(1)} s`);
  if (options.baseline)
    console.log(
      `the baseline's few_labels.py, 10 labels a class: ${peerSeconds('automatic', options.baseline, join(options.data, 'digits')).toFixed(1)} s`,
    );
}

void runSections({
  iteration,
  kernels,
  simulations,
  cores,
  'small-images': smallImages,
  'camera-photos': cameraPhotos,
  video: videoSpeed,
  'video-limit': videoLimit,
  automatic,
  waits,
  network: networkSpeed,
  operators,
  search: searchSpeed,
  million,
  predictions,
  edits,
  moves,
});
