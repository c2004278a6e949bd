import { join } from 'node:path';
import sharp from 'sharp';
import { readArrays } from '../src/main/store/runs/runs';
import { adjustedRandIndex } from '../src/model';
import { mean, range } from '../src/model/numeric/arrays';
import { createRandom, shuffled } from '../src/model/numeric/random';
import { listItems } from '../test/support/items';
import {
  type Answers,
  call,
  drawLabels,
  fitAndScore,
  idxImages,
  labelOnly,
  newProject,
  openData,
  options,
  runSections,
  scratch,
  session,
  writeStack,
} from './harness';
import { inspection, inspectionSpeed } from './inspection';
import { withNames } from './names';
import { withNetwork } from './network-accuracy';
import { merging, tags } from './questions';
import { finding, regionClasses, regionLimits } from './regions';
import { hiddenKinds } from './weak-spots';
import { absentThings } from './words';

/** These sections measure Skewmix without the network, even where it is installed. */
const BUILT_IN = { pretrained: 'none' };
const draws = range(options.draws);
const figure = (values: number[], digits = 3) => mean(values).toFixed(digits);

async function row(
  title: string,
  answers: Answers,
  labelsOf: (draw: number) => number[] | Promise<number[]>,
  settings: object = {},
) {
  const results = [];
  for (const draw of draws) {
    await labelOnly(answers, await labelsOf(draw));
    results.push(await fitAndScore(answers, { ...BUILT_IN, ...settings }));
  }
  const times = results.map(({ run }) => run.seconds);
  console.log(
    `${title}: accuracy ${figure(results.map(({ accuracy }) => accuracy))}, confidence ${figure(results.map(({ confidence }) => confidence))}, ` +
      `cross-validated ${figure(results.map(({ run }) => run.evaluation?.accuracy ?? Number.NaN))}, first ${times[0].toFixed(1)} s, refit ${figure(times.slice(1), 1)} s ` +
      `(${[...new Set(results.map(({ run }) => run.descriptor ?? run.settings.recipe))].join(', ')})`,
  );
}

const dataSet = (name: string, many: number) => async () => {
  const answers = await openData(name);
  for (const perClass of [10, many])
    await row(`${perClass} a class`, answers, (draw) => drawLabels(answers, perClass, draw));
  for (const perClass of [10, many])
    await row(`${perClass} a class, paper`, answers, (draw) => drawLabels(answers, perClass, draw), {
      recipe: 'paper',
      folds: 0,
    });
  const groups = new Set(answers.values()).size;
  const scores = [];
  for (const draw of draws) {
    const { run } = await call('runs.fit', {
      settings: { ...BUILT_IN, cluster: true, groups: { from: groups, to: groups }, seed: draw + 1 },
    });
    scores.push(adjustedRandIndex([...answers.values()], [...readArrays(session.project, run).predicted]));
  }
  console.log(`no labels, ${groups} groups: ARI ${figure(scores)}`);
};

async function openStack(images: Uint8Array[], labels: (number | string)[]): Promise<Answers> {
  await newProject();
  await call('import.run', { sources: [writeStack(images)], folders: 'ignore' });
  return new Map(labels.map((label, i) => [i + 1, String(label)]));
}

async function onesAndSevens() {
  const { images, labels } = idxImages(join(options.data, 'mnist'), 60_000);
  const errors = [];
  for (const draw of range(2 * options.draws)) {
    const random = createRandom(draw);
    const picked = [1, 7].flatMap((digit) =>
      shuffled(
        range(labels.length).filter((i) => labels[i] === digit),
        random,
      ).slice(0, 500),
    );
    const answers = await openStack(
      picked.map((i) => images[i]),
      picked.map((i) => labels[i]),
    );
    await labelOnly(answers, drawLabels(answers, 400, draw));
    errors.push(1 - (await fitAndScore(answers, BUILT_IN)).accuracy);
  }
  console.log(`error ${figure(errors, 4)} over ${errors.length} draws`);
}

/** Cases that strain the mixture's assumptions. `supervision: 1` leaves the unlabelled images out of the likelihood. */
async function strain() {
  const { images, labels } = idxImages(options.clothes, 5000);
  const mixed = await openStack(
    images,
    labels.map((label) => label % 2),
  );
  await row('five garments a class, 30 labels each', mixed, (draw) => drawLabels(mixed, 30, draw));
  await row('the same, supervision 1', mixed, (draw) => drawLabels(mixed, 30, draw), { supervision: 1 });
  const kept = range(5000).filter((i) => labels[i] < 3 || i % 12 === 0);
  const uneven = await openStack(
    kept.map((i) => images[i]),
    kept.map((i) => labels[i]),
  );
  await row('classes of 12 to 1, 10 labels each', uneven, (draw) => drawLabels(uneven, 10, draw));
  await row('the same, supervision 1', uneven, (draw) => drawLabels(uneven, 10, draw), { supervision: 1 });
  const few = range(5000)
    .filter((i) => [1, 7, 8].includes(labels[i]))
    .slice(0, 30);
  const tiny = await openStack(
    few.map((i) => images[i]),
    few.map((i) => labels[i]),
  );
  for (const perClass of [1, 3])
    await row(`30 images, ${perClass} a class`, tiny, (draw) => drawLabels(tiny, perClass, draw));
  const digits = idxImages(join(options.data, 'mnist'), 5000);
  const pairOf = (i: number) =>
    images[i].map((value, e) =>
      e % 28 < 14
        ? digits.images[i][e - (e % 28) + 2 * (e % 14)]
        : (images[i][e - (e % 28) + 2 * (e % 14)] ?? value),
    );
  const many = await openStack(
    range(5000).map(pairOf),
    range(5000).map((i) => `${digits.labels[i]}-${labels[i]}`),
  );
  await row('100 classes (a digit beside a garment), 5 labels each', many, (draw) =>
    drawLabels(many, 5, draw),
  );
}

async function suggestions() {
  for (const name of ['digits', 'clothes']) {
    const answers = await openData(name);
    const { ids } = await call('items.list', { filter: { kind: 'next' } });
    await labelOnly(answers, ids);
    const asked = await fitAndScore(answers, BUILT_IN);
    console.log(
      `${name}, ${ids.length} suggested: accuracy ${asked.accuracy.toFixed(3)}, confidence ${asked.confidence.toFixed(3)}, ${asked.run.groups} classes found`,
    );
    await row(`${name}, 30 at random`, answers, (draw) =>
      shuffled(answers.keys(), createRandom(draw)).slice(0, 30),
    );
  }
}

/** Accuracy on the whole set, with the labels counted as right, after each batch of Label next. */
async function labelNext() {
  for (const name of options.sets?.split(',') ?? ['flowers', 'trash', 'aerial', 'solar', 'tiles', 'digits']) {
    const answers = await openData(name);
    const totals = [0, 0, 0, 0];
    for (let draw = 0; draw < options.draws; draw++) {
      const ids = drawLabels(answers, 1, draw);
      await labelOnly(answers, ids);
      let run: number | undefined;
      for (const batch of totals.keys()) {
        ids.push(...(await call('items.list', { filter: { kind: 'next' }, run })).ids);
        await labelOnly(answers, ids);
        const scored = await fitAndScore(
          answers,
          name === 'digits' ? BUILT_IN : { pretrained: options.pretrained },
        );
        run = scored.run.run;
        totals[batch] += 1 - (1 - scored.accuracy) * (1 - ids.length / answers.size);
      }
    }
    console.log(
      `${name}, after each batch: ${totals.map((total) => (total / options.draws).toFixed(3)).join(', ')}`,
    );
  }
}

async function audit() {
  const answers = await openData('digits');
  const random = createRandom(1);
  const pathsOf = (ids: number[]) =>
    new Set(
      listItems(session.project)
        .filter(({ id }) => ids.includes(id))
        .map(({ path }) => path),
    );
  const wrong = shuffled(answers.keys(), random).slice(0, 250);
  const spoiled = new Map(
    [...answers].map(([id, name]) => [
      id,
      wrong.includes(id) ? String((Number(name) + 1 + random.below(9)) % 10) : name,
    ]),
  );
  await labelOnly(spoiled, [...answers.keys()]);
  const wrongPaths = pathsOf(wrong);
  const first = await call('review.audit', { count: 250 });
  console.log(
    `wrong labels among the first 250 suspects: ${first.suspectLabels.filter(({ path }) => wrongPaths.has(path)).length}; duplicate sets before planting: ${first.duplicates.length}`,
  );

  const originals = shuffled(listItems(session.project), random)
    .slice(0, 40)
    .map(({ path }) => path);
  const copies = originals.map((_, i) => join(scratch, `copy-${i}.${i % 4 === 1 ? 'jpg' : 'png'}`));
  for (const [i, path] of originals.entries()) {
    const image = sharp(join(options.data, path));
    await [
      () => image,
      () => image.jpeg({ quality: 75 }),
      () => image.resize(56),
      () => image.linear(0.85, 10),
    ]
      [i % 4]()
      .toFile(copies[i]);
  }
  await call('labels.set', { ids: [...answers.keys()], classId: null });
  await call('import.run', {
    sources: [writeStack(idxImages(options.clothes, 20).images), ...copies],
    folders: 'ignore',
  });
  const { outliers, duplicates } = await call('review.audit', { count: 40 });
  const found = originals.filter((path, i) =>
    duplicates.some((set) => set.includes(path) && set.some((other) => other.startsWith(`copy-${i}.`))),
  );
  console.log(
    `planted clothes among the first 40 outliers: ${outliers.filter(({ path }) => path.includes('#')).length} of 20; planted copies found: ${found.length} of 40`,
  );
}

void runSections({
  digits: dataSet('digits', 100),
  clothes: dataSet('clothes', 100),
  steel: dataSet('steel', 30),
  photos: dataSet('photos', 100),
  'ones-and-sevens': onesAndSevens,
  suggestions,
  'label-next': labelNext,
  audit,
  strain,
  tags,
  merging,
  finding,
  ...Object.fromEntries(['seeds', 'smears', 'land'].map((name) => [`regions-${name}`, regionClasses(name)])),
  'region-limits': regionLimits,
  ...Object.fromEntries(
    ['bottle', 'aliens', 'tiles', 'screw'].map((name) => [`inspection-${name}`, inspection(name)]),
  ),
  'inspection-speed': inspectionSpeed,
  words: absentThings,
  'weak-spots': hiddenKinds,
  ...Object.fromEntries(
    ['flowers', 'aerial', 'photos', 'trash', 'solar', 'tiles', 'steel', 'wildlife', 'digits', 'clothes'].map(
      (name) => [`network-${name}`, withNetwork(name)],
    ),
  ),
  ...Object.fromEntries(
    ['flowers', 'trash', 'photos', 'aerial', 'grocery', 'wildlife', 'steel', 'tiles'].map((name) => [
      `names-${name}`,
      withNames(name),
    ]),
  ),
});
