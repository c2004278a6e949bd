// Whether thresholds keep their promises, by simulation, and how long it takes to judge a million predictions.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { percent } from '../src/api/wording';
import { npyHeader } from '../src/main/formats/npy';
import { callerOf } from '../src/main/handlers/dispatch';
import { Session } from '../src/main/handlers/session';
import { sliceWarnings } from '../src/main/scores/slices';
import { nodeRuntime } from '../src/main/workers/runtime';
import { areasOf } from '../src/model/evaluation/curves';
import { range, sum } from '../src/model/numeric/arrays';
import { createRandom } from '../src/model/numeric/random';
import { drawRanking, tryPromise, type World } from '../test/support/rankings';

const { values: options } = parseArgs({
  options: {
    only: { type: 'string' },
    draws: { type: 'string', default: '2000' },
    items: { type: 'string', default: '1000000' },
  },
});

const TARGET = 0.9;
const CLASSES = 10;
const SITES = 20;
const WORLDS: [World, sample: number][] = [
  [{ share: 0.1, gap: 4 }, 2000],
  [{ share: 0.1, gap: 2.8 }, 2000],
  [{ share: 0.2, gap: 3 }, 600],
  [{ share: 0.5, gap: 2, sharpness: 4 }, 200],
  [{ share: 0.3, gap: 3, noise: 0.04 }, 2000],
  // No threshold reaches the precision here.
  [{ share: 0.3, gap: 3, noise: 0.105 }, 2000],
];

function promises(): void {
  for (const [world, count] of WORLDS) {
    const random = createRandom(count);
    const whole = drawRanking(world, 1_000_000, random);
    const samples = range(Number(options.draws)).map(() => drawRanking(world, count, random));
    const { auc } = areasOf(whole);
    const held = samples.map(areasOf).filter(({ aucInterval: [low, high] }) => low <= auc && auc <= high);
    console.log(
      `${count} of ${JSON.stringify(world)}: area ${auc.toFixed(3)}, in its range in ${percent(held.length / samples.length)}`,
    );
    for (const measure of ['precision', 'recall'] as const) {
      const { given, broken, recall } = tryPromise(samples, whole, measure, TARGET);
      console.log(
        `  ${measure}: promised in ${percent(given)}, broken in ${percent(broken)}, recall ${recall.toFixed(2)}`,
      );
    }
  }
}

async function timed(name: string, work: () => Promise<unknown>): Promise<void> {
  const began = performance.now();
  const used = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(used);
  console.log(
    `${name}: ${((performance.now() - began) / 1000).toFixed(2)} s, ${((user + system) / 1e6).toFixed(2)} s of processor`,
  );
}

async function speed(folder: string): Promise<void> {
  const count = Number(options.items);
  const random = createRandom(count);
  const written = (name: string, content: string | Buffer): string => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  const tableOf = (name: string, headings: string, cellsOf: (item: number) => string): string =>
    written(
      name,
      `path,${headings}\n${range(count)
        .map((item) => `x.npy#${item},${cellsOf(item)}\n`)
        .join('')}`,
    );
  const probabilities = (item: number): string => {
    const odds = range(CLASSES).map((c) => Math.exp(2 * random.normal() + 6 * Number(c === item % CLASSES)));
    const total = sum(odds);
    return odds.map((each) => (each / total).toFixed(6)).join();
  };
  const matrices = Float32Array.from({ length: 4 * count }, random.normal);
  const stack = written(
    'x.npy',
    Buffer.concat([npyHeader('<f4', [count, 2, 2]), new Uint8Array(matrices.buffer)]),
  );
  const session = new Session(nodeRuntime(resolve(__dirname, '..')));
  const call = callerOf(session);
  await call('project.open', { file: join(folder, 'judged.skewmix'), create: true, remember: false });
  await call('import.run', { sources: [stack], folders: 'ignore' });
  const truth = tableOf('truth.csv', 'label', (item) => `c${item % CLASSES}`);
  await call('labels.table', { file: truth, as: 'truth', apply: true });
  const sites = tableOf('sites.csv', 'site', () => `site ${random.below(SITES)}`);
  await call('fields.add', { source: { kind: 'table', file: sites } });
  const headings = range(CLASSES).map((c) => `p_c${c}`);
  const { run } = await call('predictions.apply', {
    file: tableOf('model.csv', headings.join(), probabilities),
  });
  await timed('the score, which Results shows first', () => call('runs.get', { run }));
  for (const group of [0, 1])
    await timed('a curve', async () => {
      await call('scores.versusRest', { run, group });
      await call('scores.curves', { run, group });
    });
  await timed('a move of the threshold', () => call('scores.versusRest', { run, group: 1, threshold: 0.3 }));
  await timed('a promise', () =>
    call('scores.versusRest', { run, group: 1, aim: { measure: 'precision', target: TARGET } }),
  );
  const filter = { kind: 'below-threshold', id: 2, threshold: 0.3, most: 14 } as const;
  await timed('the nearest images on one side', () => call('items.list', { run, filter, limit: 14 }));
  await timed('a slice', () => call('scores.slices', { run, by: 'site' }));
  await timed('the search for a worse value, which is part of the score', async () =>
    sliceWarnings(session.project, run),
  );
  await timed('calibration', () => call('scores.calibration', { run }));
  await session.close();
}

if (options.only !== 'speed') promises();
if (options.only !== 'promises') {
  const folder = mkdtempSync(join(tmpdir(), 'skewmix-bench-'));
  void speed(folder).finally(() => rmSync(folder, { recursive: true }));
}
