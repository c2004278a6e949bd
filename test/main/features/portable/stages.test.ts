// Each test sets a stage of the ONNX file beside the code that Skewmix itself runs, so neither can change alone.

import * as runtime from 'onnxruntime-node';
import { describe, expect, test } from 'vitest';
import { NETWORKS } from '../../../../src/api/pretrained';
import { openDinov2 } from '../../../../src/main/features/network/dinov2';
import { GRAPHS } from '../../../../src/main/features/network/graphs';
import { quantisedLayer, selfAttention } from '../../../../src/main/features/network/layers';
import { OnnxGraph } from '../../../../src/main/features/network/onnx-graph';
import { openPatchSearch } from '../../../../src/main/features/network/patch-search';
import { automaticScores } from '../../../../src/main/features/portable/automatic';
import { type Answer, answerOf } from '../../../../src/main/features/portable/decision';
import { setScores } from '../../../../src/main/features/portable/feature-sets';
import { inspectionAnswer } from '../../../../src/main/features/portable/inspection';
import { mixtureScores } from '../../../../src/main/features/portable/mixture';
import { PORTABLE_NETWORKS } from '../../../../src/main/features/portable/networks';
import { poolingOf } from '../../../../src/main/features/portable/pooling';
import { include } from '../../../../src/main/features/portable/standard-operators';
import { joined, type Value } from '../../../../src/main/features/portable/value';
import { describedBy } from '../../../../src/main/features/project-features';
import { type AutoModel, fitAuto, scoreImages } from '../../../../src/model/classify/automatic';
import { type Predictions, predictionsOf } from '../../../../src/model/classify/predictions';
import { scoreItems } from '../../../../src/model/classify/scoring';
import { withThreshold } from '../../../../src/model/classify/threshold';
import { joinedSets } from '../../../../src/model/features/feature-sets';
import {
  learnPretrained,
  pieceStart,
  pretrainedScorer,
} from '../../../../src/model/features/pretrained-sets';
import {
  BLOCKS,
  INSPECTED_BLOCKS,
  POOLINGS,
  poolTokens,
  RARITY_BLOCKS,
  TOKEN_WIDTH,
  type Tokens,
} from '../../../../src/model/features/tokens';
import {
  directionsOf,
  heatMapOf,
  patchDistances,
  strangestOf,
} from '../../../../src/model/inspection/patches';
import { alarmRule, inspectionPredictions } from '../../../../src/model/inspection/threshold';
import type { FamilyName, Tail } from '../../../../src/model/mixture/families/family';
import type { Mixture } from '../../../../src/model/mixture/mixture';
import { median, range, sum } from '../../../../src/model/numeric/arrays';
import {
  type Dense,
  denseFrom,
  joinRows,
  multiply,
  rowOf,
  rowSpan,
  transposed,
  unitRows,
} from '../../../../src/model/numeric/dense';
import { createEngine } from '../../../../src/model/numeric/kernels/engine';
import { createRandom } from '../../../../src/model/numeric/random';
import { floats, largestGap, openGraph, stage } from '../../../support/graphs';
import { realWeights } from '../../../support/networks';

const engine = createEngine();
const noise = (rows: number, cols: number, seed: number): Dense =>
  denseFrom(rows, cols, createRandom(seed).normal);
const valuesOf = (answer: Answer) =>
  Object.fromEntries(Object.entries(answer).map(([name, { value }]) => [name, value]));

function expectSame(found: Record<string, number[]>, expected: Predictions, item: number) {
  const classes = expected.probabilities.length / expected.predicted.length;
  const probabilities = expected.probabilities.subarray(item * classes, (item + 1) * classes);
  expect(largestGap(found.probabilities, probabilities)).toBeLessThan(1e-3);
  expect(found.predicted).toEqual([expected.predicted[item]]);
  expect(found.unfamiliar).toEqual([expected.unfamiliar[item]]);
}

/** Halfway between the two middle values, so that rounding cannot move either across. */
function middleOf(values: Float32Array): number {
  const above = median(values);
  return (above + Math.max(...values.filter((value) => value < above))) / 2;
}

test.each([21, 1025])(
  'ONNX Runtime’s own operators are spelled out in standard ones, for %s tokens',
  async (count) => {
    const linear = (seed: number) => ({
      weights: noise(128, 128, seed),
      bias: noise(1, 128, seed + 1).values,
    });
    const graph = new OnnxGraph();
    const attended = selfAttention(graph, quantisedLayer, 'tokens', [1, 3, 5].map(linear), 2);
    graph.node('Gelu', [attended], {}, 'exact');
    graph.node('FastGelu', [attended], {}, 'fast');
    const shape = [1, count, 128];
    const file = graph.encode({ tokens: shape }, { [attended]: shape, exact: shape, fast: shape });
    const tokens = noise(count, 128, 7).values.map((value) => value / 10);
    const feeds = { tokens: floats(tokens, ...shape) };

    const fused = await (await openGraph(file))(feeds);
    const standard = await stage({ tokens: 'float32' }, (inputs) => {
      const valueNamed = include(file, inputs);
      return { attention: valueNamed(attended), exact: valueNamed('exact'), fast: valueNamed('fast') };
    });
    const found = await standard(feeds);
    // To the last bit, because the next eight-bit layer would magnify any difference.
    expect(largestGap(found.attention, fused[attended])).toBe(0);
    expect(largestGap(found.exact, fused.exact)).toBeLessThan(2e-5);
    expect(largestGap(found.fast, fused.fast)).toBeLessThan(2e-5);
  },
);

describe('a mixture of matrices', () => {
  const rows = 3;
  const cols = 4;
  function scale(order: number, seed: number): Float64Array {
    const root = noise(order, order, seed);
    return Float64Array.from(
      multiply(engine, root, root, true).values,
      (value, at) => value + Number(at % (order + 1) === 0),
    );
  }
  const mixtureOf = (family: FamilyName, tails: Tail[]): Mixture => ({
    family,
    rows,
    cols,
    deltaFloor: family === 'gh' ? 0.1 : 0,
    components: [0, 1, 1, 2].map((classIndex, k) => ({
      classIndex,
      weight: (k + 1) / 10,
      M: Float64Array.from(noise(rows, cols, k).values),
      A: Float64Array.from(noise(rows, cols, k + 10).values, (value) =>
        k === 0 || family === 'normal' ? 0 : value,
      ),
      Sigma: scale(rows, k + 20),
      Psi: scale(cols, k + 30),
      tail: tails[k % tails.length],
    })),
  });
  // From near the middle of the components to far outside them.
  const items = denseFrom(
    24,
    rows * cols,
    (i, j) => noise(1, rows * cols, 40 + i).values[j] * 1.25 ** (i - 4),
  );
  const stack = { count: items.rows, rows, cols, values: Float64Array.from(items.values) };

  test.each<[FamilyName, Tail[]]>([
    ['skew-t', [{ nu: 0.5 }, { nu: 4 }, { nu: 200 }]],
    [
      'gh',
      [
        { lambda: 6, omega: 0.01 },
        { lambda: -100, omega: 2 },
        { lambda: 100, omega: 500 },
      ],
    ],
    ['vg', [{ gamma: 0.1 }, { gamma: 6 }, { gamma: 200 }]],
    ['nig', [{ gammaTilde: 0.05 }, { gammaTilde: 20 }]],
    ['normal', [{}]],
  ])('has the densities of the family %s', async (family, tails) => {
    const mixture = mixtureOf(family, tails);
    const expected = scoreItems(engine, mixture, stack);
    const run = await stage({ item: 'float32' }, ({ item }) => ({ ...mixtureScores(engine, item, mixture) }));
    for (const i of range(items.rows)) {
      const found = await run({ item: floats(rowOf(items, i)) });
      const logs = [...expected.mixture.values.subarray(3 * i, 3 * i + 3), expected.typicality[i]];
      for (const [c, log] of [...found.mixture, ...found.typicality].entries())
        expect(Math.abs(log - logs[c])).toBeLessThan(1e-3 + 1e-5 * Math.abs(logs[c]));
    }
  });

  const calibration = { softness: 3, mixture: 1.5, labels: 0 };
  test.each([
    ['no calibration', { calibration: null }],
    ['offsets', { calibration: { ...calibration, offsets: [0.4, -0.3, 0] } }],
    ['trust in each class', { calibration: { ...calibration, trust: [-3, 0.5, -1] } }],
    ['a low threshold', { calibration, keptThreshold: { groups: [0], threshold: 0.1 } }],
    [
      'a high threshold on merged classes',
      { calibration, keptThreshold: { groups: [1, 2], threshold: 0.9 } },
    ],
  ])('decides as a run does, with %s', async (_, given) => {
    const mixture = mixtureOf('skew-t', [{ nu: 5 }]);
    const scores = scoreItems(engine, mixture, stack);
    const rule = { classes: 3, unfamiliarBeyond: { typicality: middleOf(scores.typicality) }, ...given };
    const likeliest = predictionsOf(scores, rule.calibration, rule.unfamiliarBeyond);
    const expected = 'keptThreshold' in rule ? withThreshold(likeliest, rule.keptThreshold) : likeliest;
    if ('keptThreshold' in rule) expect(expected.predicted).not.toEqual(likeliest.predicted);
    const run = await stage({ item: 'float32' }, ({ item }) =>
      valuesOf(answerOf(mixtureScores(engine, item, mixture), rule)),
    );
    for (const i of range(items.rows)) expectSame(await run({ item: floats(rowOf(items, i)) }), expected, i);
    expect((await run({ item: floats(rowOf(items, 0).map(() => Number.NaN)) })).unfamiliar).toEqual([1]);
  });
});

describe('the automatic recipe', () => {
  const LEARNED = 120;
  const classOf = (image: number) => image % 3;
  const outputsOf = (width: number): Dense => {
    const centres = noise(3, width, width);
    const { normal } = createRandom(width, 1);
    return denseFrom(
      LEARNED + 20,
      width,
      (i, j) => 1 + 0.15 * centres.values[classOf(i) * width + j] + normal(),
    );
  };
  const tokens = outputsOf(sum(POOLINGS.map(({ width }) => width)));
  const meanings = outputsOf(40);
  const networks = [
    { name: 'first', rows: tokens, learned: learnPretrained(engine, rowSpan(tokens, 0, LEARNED), 'tokens') },
    {
      name: 'second',
      rows: meanings,
      learned: learnPretrained(engine, rowSpan(meanings, 0, LEARNED), 'meaning'),
    },
  ];
  const described = describedBy(
    undefined,
    networks.map(({ name, rows, learned }) => [learned, pretrainedScorer(engine, learned)(rows), name]),
    meanings,
  );
  const labels = Int32Array.from(range(tokens.rows), (i) => (i < 30 ? classOf(i) : -1));
  const plan = {
    family: 'skew-t',
    labels,
    classes: 3,
    groups: 3,
    mostGroups: 3,
    tolerance: 0.01,
    seed: 1,
    start: 0,
  } as const;
  const fitted = fitAuto(engine, described, { ...plan, featureSet: 'details', dimensions: 40 });
  const shares = [
    { name: 'details', share: 0.4 },
    { name: 'meaning', share: 0.3 },
    { name: 'appearance', share: 0.2 },
    { name: 'objects', share: 0.1 },
  ] as AutoModel['shares'];
  const support = rowSpan(joinedSets(engine, described, shares), 0, 30);
  const ridge = { support, gamma: 0.5 / support.cols, weights: noise(30, 3, 1) };
  const names = { texts: noise(3, 40, 2), offsets: [0.3, 0, -0.5], weight: 0.7 };

  test.each<[string, AutoModel]>([
    ['one set', fitted],
    ['a join', { ...fitted, shares, ridge }],
    ['no landmarks', { ...fitted, landmarks: undefined }],
    ['names and labels', { ...fitted, shares, ridge, names, landmarks: undefined }],
    ['names alone', { shares, mixture: fitted.mixture, names }],
  ])('scores as a run does, with %s', async (_, model) => {
    const scores = scoreImages(engine, described, model);
    const calibration = { softness: 10, mixture: 1, labels: 2 };
    const unfamiliarBeyond = scores.distance
      ? { distance: middleOf(scores.distance) }
      : { typicality: middleOf(scores.typicality) };
    const run = await stage({ pooled: 'float32', meaning: 'float32' }, ({ pooled, meaning }) => {
      function pieceNamed(name: string): Value {
        const first = pieceStart(POOLINGS, name);
        const piece = POOLINGS.find((each) => each.name === name);
        return piece ? pooled.slice(first, first + piece.width) : meaning;
      }
      const sets = model.shares.flatMap(({ name }) =>
        networks.flatMap(({ learned }) =>
          learned.sets
            .filter((set) => set.name === name)
            .map((set) => setScores(engine, pieceNamed, learned, set)),
        ),
      );
      const found = automaticScores(engine, sets, meaning, model);
      return { ...valuesOf(answerOf(found, { classes: 3, calibration, unfamiliarBeyond })), ...found };
    });
    const expected = predictionsOf(scores, calibration, unfamiliarBeyond);
    // Labelled images, others of the sample, and new ones.
    for (const i of range(tokens.rows).filter((each) => each % 5 === 0)) {
      const found = await run({ pooled: floats(rowOf(tokens, i)), meaning: floats(rowOf(meanings, i)) });
      expectSame(found, expected, i);
      expect(largestGap(found.mixture, scores.mixture.values.subarray(3 * i, 3 * i + 3))).toBeLessThan(0.01);
      expect(largestGap(found.distance ?? [], scores.distance?.subarray(i, i + 1) ?? [])).toBeLessThan(1e-3);
    }
  });
});

describe('a transformer’s tokens', () => {
  const PATCHES = 256;
  const tokensOf = (seed: number): Tokens =>
    Object.fromEntries(BLOCKS.map((block) => [block, noise(1 + PATCHES, TOKEN_WIDTH, seed + block)]));
  const types = Object.fromEntries(BLOCKS.map((block) => [`block${block}`, 'float32' as const]));
  const seenIn = (inputs: Record<string, Value>) => ({
    patches: PATCHES,
    after: (block: number) => inputs[`block${block}`],
  });
  const feed = (tokens: Tokens) =>
    Object.fromEntries(
      BLOCKS.map((block) => [`block${block}`, floats(tokens[block].values, 1 + PATCHES, TOKEN_WIDTH)]),
    );
  const patchesIn = (tokens: Dense) => rowSpan(tokens, 1, tokens.rows);
  const bank = {
    owners: range(40).map(String),
    patches: [1, 2].map((seed) => unitRows(noise(40, TOKEN_WIDTH, seed))),
  };
  async function pooled(tokens: Tokens, known = bank) {
    const run = await stage(types, (inputs) => ({
      row: joined(POOLINGS.map(({ name }) => name).map(poolingOf(seenIn(inputs), known))),
    }));
    return (await run(feed(tokens))).row;
  }

  test('are pooled into every piece', async () => {
    const tokens = tokensOf(100);
    const rarities = RARITY_BLOCKS.map((block, b) => {
      const cosines = multiply(engine, unitRows(patchesIn(tokens[block])), transposed(bank.patches[b]));
      return [block, Float32Array.from(range(PATCHES), (patch) => 1 - Math.max(...rowOf(cosines, patch)))];
    });
    expect(largestGap(await pooled(tokens), poolTokens(tokens, Object.fromEntries(rarities)))).toBeLessThan(
      3e-4,
    );
  });

  test('pass over their own image’s patches in the bank', async () => {
    const tokens = tokensOf(100);
    const withOwn = {
      owners: [...bank.owners, ...Array(5).fill('own')],
      patches: RARITY_BLOCKS.map((block, b) =>
        joinRows([bank.patches[b], unitRows(rowSpan(tokens[block], 7, 12))]),
      ),
    };
    expect(largestGap(await pooled(tokens, withOwn), await pooled(tokens))).toBeLessThan(1e-5);
  });

  test.skipIf(!realWeights)('are compared with the bank as the network’s process does', async () => {
    const rgb = Uint8Array.from(noise(224 * 224, 3, 1).values, (value) => 128 + 30 * value);
    const network = await openDinov2(runtime, `${realWeights}/model.safetensors`, 224);
    network.useBank(bank);
    const tokens = await network.tokens(rgb);
    // The file's search is in eight bits, so among this bank's near ties it may take the second nearest.
    expect(
      largestGap(await pooled(tokens), poolTokens(tokens, await network.rarities(tokens, 'new'))),
    ).toBeLessThan(0.01);
    await network.release();
  });

  test('give an inspection’s heat map, anomaly and alarm', async () => {
    const usual = tokensOf(200);
    const good = INSPECTED_BLOCKS.map((block) => ({
      directions: directionsOf(patchesIn(usual[block])),
      owners: new Float32Array(PATCHES),
    }));
    const searches = await Promise.all(good.map((each) => openPatchSearch(runtime, each)));
    const rule = alarmRule([0.1, 0.15, 0.3], {});
    const run = await stage(types, (inputs) => valuesOf(inspectionAnswer(seenIn(inputs), good, rule)));
    const alarms: number[] = [];
    for (const strangeness of [0.3, 2]) {
      const other = tokensOf(300);
      const changed = (block: number) =>
        usual[block].values.map((value, at) => value + strangeness * other[block].values[at]);
      const tokens: Tokens = Object.fromEntries(
        BLOCKS.map((block) => [block, { ...usual[block], values: changed(block) }]),
      );
      const distances = INSPECTED_BLOCKS.map((block, b) =>
        searches[b].distances(directionsOf(patchesIn(tokens[block])), -1),
      );
      const heat = heatMapOf(patchDistances(await Promise.all(distances)));
      const found = await run(feed(tokens));
      expect(largestGap(found.heatmap, heat)).toBeLessThan(3e-4);
      expect(found.anomaly[0]).toBeCloseTo(strangestOf(heat), 4);
      expectSame(found, inspectionPredictions(Float32Array.of(strangestOf(heat)), rule), 0);
      alarms.push(...found.predicted);
    }
    expect(alarms).toEqual([0, 1]);
  });
});

test('every network can be opened, and put in an ONNX file', () => {
  const names = NETWORKS.map(({ name }) => name);
  expect(Object.keys(PORTABLE_NETWORKS)).toEqual(names);
  expect(Object.keys(GRAPHS)).toEqual(expect.arrayContaining(names));
});
