import { expect, test } from 'vitest';
import { fitAuto, scoreImages } from '../../../src/model/classify/automatic';
import { predictionsOf } from '../../../src/model/classify/predictions';
import { calibrationByTrust } from '../../../src/model/evaluation/calibration';
import type { Described } from '../../../src/model/features/feature-sets';
import { mean, range, sum } from '../../../src/model/numeric/arrays';
import { denseFrom } from '../../../src/model/numeric/dense';
import { createEngine } from '../../../src/model/numeric/kernels/engine';
import { createRandom } from '../../../src/model/numeric/random';

const engine = createEngine();
const CLASSES = 3;
const WIDTH = 16;
const classOf = (image: number): number => image % CLASSES;

/** Three clusters of images. `knows` says whether a name matches the images of a class. */
function sortedBy(knows: (name: number, actual: number) => boolean, labelled: number[] = [], count = 180) {
  const random = createRandom(1);
  const scores = denseFrom(count, WIDTH, (i, j) => 3 * Number(j === classOf(i)) + 0.5 * random.normal());
  // The last column stands for all that the images have in common.
  const embeddings = denseFrom(count, CLASSES + 1, (i, j) =>
    j === CLASSES ? 100 : 6 * Number(knows(j, classOf(i))) + random.normal(),
  );
  const place = { first: 0, count: WIDTH };
  const columns = [{ name: 'objects' as const, forClasses: place, forClusters: place }];
  const described: Described = {
    natural: 'objects',
    embeddings,
    pretrained: { scores, columns, uniformity: 0, repetition: 0 },
  };
  const fit = fitAuto(engine, described, {
    family: 'skew-t',
    labels: Int32Array.from(range(count), (i) => (labelled.includes(i) ? classOf(i) : -1)),
    classes: CLASSES,
    groups: CLASSES,
    mostGroups: CLASSES,
    seed: 1,
    start: 0,
    tolerance: 0.01,
    texts: denseFrom(CLASSES, CLASSES + 1, (c, j) => 100 * Number(c === j)),
  });
  const { trust = [], alike } = fit.evidence ?? {};
  const itemScores = scoreImages(engine, described, fit);
  const predictions = predictionsOf(itemScores, calibrationByTrust(trust, fit.ridge !== undefined));
  const imagesOf = (classes: number[]): number[] => range(count).filter((i) => classes.includes(classOf(i)));
  return {
    alike,
    predictions,
    plain: predictionsOf(itemScores, null),
    accuracy: (...classes: number[]) =>
      mean(imagesOf(classes).map((i) => Number(predictions.predicted[i] === classOf(i)))),
    confidence: (...classes: number[]) => mean(imagesOf(classes).map((i) => predictions.confidence[i])),
  };
}

const knowsAll = (name: number, actual: number): boolean => name === actual;
const confusesTwo = (name: number, actual: number): boolean => (name === 0) === (actual === 0);

test('names that agree with the clusters keep a high confidence', () => {
  const { accuracy, confidence, alike } = sortedBy(knowsAll);
  expect(accuracy(0, 1, 2)).toBe(1);
  expect(confidence(0, 1, 2)).toBeGreaterThan(0.9);
  expect(alike).toEqual([]);
});

test('names that know nothing get a low confidence, for the same predictions', () => {
  const { confidence, predictions, plain } = sortedBy(() => false);
  expect(mean(plain.confidence)).toBeGreaterThan(0.85);
  expect(confidence(0, 1, 2)).toBeLessThan(0.45);
  expect(predictions.predicted).toEqual(plain.predicted);
  expect(sum(predictions.probabilities)).toBeCloseTo(predictions.predicted.length, 3);
});

test('two names that claim the same images are found, and only their classes lose confidence', () => {
  const { confidence, alike } = sortedBy(confusesTwo);
  expect(alike).toEqual([[1, 2]]);
  expect(confidence(0)).toBeGreaterThan(0.9);
  expect(confidence(1, 2)).toBeLessThan(0.7);
});

test('one label of each parts them', () => {
  expect(sortedBy(confusesTwo).accuracy(1, 2)).toBeLessThan(0.75);
  expect(sortedBy(confusesTwo, [1, 2]).accuracy(0, 1, 2)).toBeGreaterThan(0.97);
});

test('a handful of images is little evidence, and no fault', () => {
  const { predictions } = sortedBy(knowsAll, [], 3);
  for (const confidence of predictions.confidence) {
    expect(confidence).toBeGreaterThan(1 / CLASSES);
    expect(confidence).toBeLessThan(0.9);
  }
});
