import { expect, test } from 'vitest';
import { chooseColumnScale, chooseFeatures, joinForNames } from '../../../src/model/classify/choices';
import { learnPretrained, pieceStart, repetitionOf } from '../../../src/model/features/pretrained-sets';
import { POOLINGS } from '../../../src/model/features/tokens';
import { range, sum } from '../../../src/model/numeric/arrays';
import { denseFrom } from '../../../src/model/numeric/dense';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { createRandom } from '../../../src/model/numeric/random';

const engine = createEngine();
const SETS = ['objects', 'appearance', 'details', 'meaning'];
const IMAGES = 80;
const CLASSES = 4;
const WIDTH = 8;

/** Only the `telling` sets know the class. The others are noise. */
function collection(telling: string[], repetition = 0) {
  const random = createRandom(1);
  const scores = denseFrom(IMAGES, SETS.length * WIDTH, (i, j) =>
    telling.includes(SETS[Math.floor(j / WIDTH)])
      ? 2 * Number(j % CLASSES === i % CLASSES) + 0.3 * random.normal()
      : random.normal(),
  );
  const columns = SETS.map((name, s) => {
    const place = { first: s * WIDTH, count: WIDTH };
    return { name, forClasses: place, forClusters: place };
  });
  return { natural: 'objects', pretrained: { scores, columns, uniformity: 0, repetition } };
}

function sharesOf(described, perClass: number) {
  const labels = Int32Array.from(range(IMAGES), (i) => (i < perClass * CLASSES ? i % CLASSES : -1));
  const { shares } = chooseFeatures(engine, described, labels, CLASSES, createRandom(1));
  return Object.fromEntries(shares.map(({ name, share }) => [name, share]));
}

test.each(SETS)('the labels find that %s tells the classes apart, unless they are too few to say', (name) => {
  expect(sharesOf(collection([name]), 10)[name]).toBeGreaterThan(0.45);
  expect(sharesOf(collection([name]), 2)).toEqual({ objects: 1 });
});

test('in frames of one scene, details take the place of the whole frame’s meaning, unless the labels need it', () => {
  const [snapshots, frames] = [0, 1].map((repetition) => collection(['objects', 'meaning'], repetition));
  expect(joinForNames(snapshots).map(({ name }) => name)).toEqual(['objects', 'meaning']);
  expect(joinForNames(frames).map(({ name }) => name)).toEqual(['objects', 'details']);
  expect(sharesOf(snapshots, 3).meaning).toBeGreaterThan(0.3);
  expect(sharesOf(frames, 3).meaning ?? 0).toBeLessThan(0.15);
  expect(sharesOf(collection(['meaning'], 1), 10).meaning).toBeGreaterThan(0.3);
  expect([snapshots, frames].map((each) => chooseColumnScale(each, 'objects', 40, CLASSES))).toEqual([
    'VV',
    'EE',
  ]);
});

test('a collection is of one scene where most of its patches have a twin in another image', () => {
  const random = createRandom(1);
  const width = sum(POOLINGS.map((piece) => piece.width));
  const levels = pieceStart(POOLINGS, 'levels10');
  const repetitionAt = (rarities: number[]) => {
    const rows = denseFrom(20, width, (_, j) =>
      j < levels ? random.normal() : Math.log(rarities[j - levels]),
    );
    return repetitionOf(learnPretrained(engine, rows, 'tokens'));
  };
  expect(repetitionAt([0.6, 0.5, 0.4, 0.3, 0.1, 0.1])).toBe(1);
  // Things on a plain background, which is half of each image.
  expect(repetitionAt([0.6, 0.5, 0.4, 0.4, 0.35, 0.02])).toBe(0);
});
