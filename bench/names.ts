import { kindOf, NETWORKS, TEXT_NETWORK } from '../src/api/pretrained';
import type { Run } from '../src/api/runs';
import { extract } from '../src/main/features/cache';
import { outputExtractor } from '../src/main/features/network/extractors';
import { installedNetwork } from '../src/main/features/network/networks';
import { networkOutput } from '../src/main/features/network/project-network';
import { isInstalled } from '../src/main/features/network/weights';
import { describedBy } from '../src/main/features/project-features';
import { listClasses } from '../src/main/store/answers/classes';
import { allIds } from '../src/main/store/items/items';
import { readArrays } from '../src/main/store/runs/runs';
import { classTexts } from '../src/main/training/feature-plan';
import { fitAuto, scoreImages } from '../src/model/classify/automatic';
import { firstGuesses, learnNames, logProbabilities } from '../src/model/classify/names';
import {
  type Check,
  type Correction,
  correctedConfidence,
  correctionFrom,
} from '../src/model/evaluation/correction';
import { joinedSets } from '../src/model/features/feature-sets';
import { learnPretrained, pretrainedScorer } from '../src/model/features/pretrained-sets';
import { bestClasses } from '../src/model/mixture/class-scores';
import { groupBy, mean, range, sum } from '../src/model/numeric/arrays';
import { type Dense, denseFrom } from '../src/model/numeric/dense';
import { createEngine } from '../src/model/numeric/kernels/engine';
import { createRandom, shuffled } from '../src/model/numeric/random';
import {
  type Answers,
  call,
  drawLabels,
  fitAndScore,
  labelOnly,
  newProject,
  openData,
  options,
  seconds,
  session,
  writeStack,
} from './harness';
import { drawAtMostHalf, figure, probeAccuracy } from './network-accuracy';

const engine = createEngine();
const SKIPPED = 'Skipped: install both networks first.';

const outputsOf = (ids: number[]): Promise<Dense[]> =>
  session.quietly(async (job) => {
    const outputs = [];
    for (const network of NETWORKS)
      outputs.push(
        (
          await networkOutput(session.project, job, installedNetwork(network), Int32Array.from(ids))
        ).output.rows(ids),
      );
    return outputs;
  });

/** Each step of a fit by names, as if these images were the whole collection. */
async function steps(
  answers: Answers,
  ids: number[],
): Promise<{ zeroShot: number; start: number; mixture: number }> {
  const outputs = await outputsOf(ids);
  const classes = listClasses(session.project);
  const embeddings = outputs[NETWORKS.indexOf(TEXT_NETWORK)];
  const texts = await session.quietly((job) => classTexts(session.project, job, classes, embeddings));
  const learned = NETWORKS.map((network, n) => learnPretrained(engine, outputs[n], kindOf(network).yields));
  const described = describedBy(
    undefined,
    learned.map((each, n) => [each, pretrainedScorer(engine, each)(outputs[n]), NETWORKS[n].name]),
    embeddings,
  );
  const labels = new Int32Array(ids.length).fill(-1);
  const count = classes.length;
  const fit = fitAuto(engine, described, {
    family: 'skew-t',
    labels,
    classes: count,
    groups: count,
    mostGroups: count,
    seed: 1,
    start: 0,
    tolerance: 0.01,
    texts,
  });
  const [zeroShot, start, mixture] = [
    logProbabilities(engine, embeddings, { texts, offsets: [], weight: 1 }),
    firstGuesses(
      engine,
      embeddings,
      learnNames(engine, embeddings, texts),
      joinedSets(engine, described, fit.shares),
    ),
    scoreImages(engine, described, fit).mixture,
  ].map((scores) =>
    mean(Array.from(bestClasses(scores), (c, i) => Number(classes[c].name === answers.get(ids[i])))),
  );
  return { zeroShot, start, mixture };
}

const BINS = 10;
const CHECKS = [30, 100];

/** The mean distance between confidence and accuracy, in bins of confidence. */
function calibrationError(predictions: Check[]): number {
  const bins = groupBy(predictions, ({ confidence }) => Math.min(BINS - 1, Math.floor(BINS * confidence)));
  const excesses = [...bins.values()].map((bin) =>
    sum(bin.map((each) => each.confidence - Number(each.isRight))),
  );
  return sum(excesses.map(Math.abs)) / predictions.length;
}

function judged(answers: Answers, run: Run): Check[] {
  const { ids, predicted, confidence } = readArrays(session.project, run.run);
  return Array.from(ids, (id, at) => ({
    predicted: predicted[at],
    confidence: confidence[at],
    isRight: run.predicts[predicted[at]].name === answers.get(id),
  }));
}

/** As the run gives it, and as checks correct it. Each correction is judged on images that were not checked. */
function reportConfidence(answers: Answers, run: Run): void {
  const all = judged(answers, run);
  const confidence = mean(all.map((each) => each.confidence));
  console.log(
    `mean confidence ${figure([confidence])}, calibration error ${figure([calibrationError(all)])}`,
  );
  for (const count of CHECKS) {
    const errors = range(options.draws).map((draw) => {
      const order = shuffled(all, createRandom(draw));
      const correction = correctionFrom(order.slice(0, count), run.predicts.length) as Correction;
      const corrected = order.slice(count).map((each) => ({
        ...each,
        confidence: correctedConfidence(correction, each.predicted, each.confidence),
      }));
      return calibrationError(corrected);
    });
    console.log(`calibration error after ${count} checks: ${figure(errors)}`);
  }
}

/** What one label of each does for the two classes whose names are most alike. */
async function reportPair(answers: Answers, run: Run): Promise<void> {
  const [classIds] = run.namesAlike ?? [];
  if (!classIds) return console.log('no two names are alike');
  const names = run.predicts
    .filter(({ classId }) => classIds.includes(classId as number))
    .map(({ name }) => name);
  const ofPair = new Map([...answers].filter(([, name]) => names.includes(name)));
  function accuracyOf(fitted: Run): number {
    const { ids, trainingLabels } = readArrays(session.project, fitted.run);
    const open = judged(answers, fitted).filter((_, at) => ofPair.has(ids[at]) && trainingLabels[at] < 0);
    return mean(open.map(({ isRight }) => Number(isRight)));
  }
  const before = accuracyOf(run);
  const after = [];
  for (const draw of range(options.draws)) {
    await labelOnly(answers, drawLabels(ofPair, 1, draw));
    after.push(accuracyOf((await fitAndScore(answers)).run));
  }
  console.log(
    `${names.join(' and ')} are alike: ${figure([before])}, with one label of each ${figure(after)}`,
  );
}

/** The default fit with both networks installed. The names are those of the set's folders. */
export const withNames = (set: string) => async (): Promise<void> => {
  if (!NETWORKS.every(isInstalled)) return console.log(SKIPPED);
  const answers = await openData(set);
  const ids = [...answers.keys()];
  const names = [...new Set(answers.values())];
  await labelOnly(answers, []);
  await call('classes.name', { names });
  const alone = await fitAndScore(answers);
  const whole = await steps(answers, ids);
  console.log(
    `${ids.length} images, names alone: ${figure([alone.accuracy])}; zero-shot ${figure([whole.zeroShot])}, the mixture's start ${figure([whole.start])}`,
  );

  reportConfidence(answers, alone.run);
  await reportPair(answers, alone.run);

  const gains = [];
  for (const draw of range(options.draws)) {
    const present = shuffled(names, createRandom(draw)).slice(0, Math.ceil(names.length / 2));
    const { zeroShot, mixture } = await steps(
      answers,
      ids.filter((id) => present.includes(answers.get(id) as string)),
    );
    gains.push(mixture - zeroShot);
  }
  console.log(
    `half of the classes absent, gain over zero-shot: mean ${figure(gains)}, least ${figure([Math.min(...gains)])}`,
  );

  const embeddings = (await outputsOf(ids))[NETWORKS.indexOf(TEXT_NETWORK)];
  async function row(title: string, perClass: number): Promise<void> {
    const results = [];
    for (const draw of range(options.draws)) {
      const labelled = drawAtMostHalf(answers, perClass, draw);
      await labelOnly(answers, labelled);
      results.push({
        ...(await fitAndScore(answers)),
        probe: probeAccuracy(embeddings, answers, new Set(labelled)),
      });
    }
    console.log(
      `${title}: ${figure(results.map(({ accuracy }) => accuracy))}, logistic regression on SigLIP ${figure(results.map(({ probe }) => probe))}, ` +
        `weight of names ${figure(results.map(({ run }) => run.namesWeight ?? 0))}`,
    );
  }
  for (const perClass of [1, 3, 10]) await row(`${perClass} a class`, perClass);
  await call('classes.name', {
    descriptions: names.map((name, c) => ({ name, text: names[(c + 1) % names.length] })),
  });
  await row('3 a class, each under the name of another', 3);
};

const SEARCHED = 100_000;
const WIDTH = 768;

/** The network would take hours over so many images, so random outputs stand in for its own. */
export async function searchSpeed(): Promise<void> {
  if (!isInstalled(TEXT_NETWORK)) return console.log(SKIPPED);
  const random = createRandom(1);
  await newProject();
  await call('import.run', {
    sources: [writeStack(range(SEARCHED).map(() => new Uint8Array(784).map(() => random.below(256))))],
    folders: 'ignore',
  });
  await session.quietly((job) => {
    const extractor = outputExtractor(session.project, job, {
      ...installedNetwork(TEXT_NETWORK),
      input: 'sources',
    });
    const describe = async (ids: number[]): Promise<Dense> =>
      denseFrom(ids.length, WIDTH, () => random.below(200) / 100 - 1);
    return extract(session.project, job, { ...extractor, describe }, allIds(session.project));
  });
  for (const text of ['a fox', 'a red car', 'snow on a roof'])
    console.log(
      `"${text}" among ${SEARCHED} images: ${(await seconds(() => call('items.list', { filter: { kind: 'words', text } }))).toFixed(2)} s`,
    );
}
