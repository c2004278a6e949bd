import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { LIMITS } from '../src/api/limits';
import { regionsAmong, regionsOf } from '../src/main/store/items/regions';
import { groupBy, mean, range, sum } from '../src/model/numeric/arrays';
import { boxAround, matchBoxes } from '../src/model/regions/outlines';
import { listItems } from '../test/support/items';
import {
  type Answers,
  call,
  fitAndScore,
  labelOnly,
  newProject,
  options,
  scratch,
  seconds,
  session,
} from './harness';
import { peakMegabytes } from './memory';
import { drawAtMostHalf, figure } from './network-accuracy';

async function cutUp(folder: string, source: object): Promise<{ id: number; path: string }[]> {
  await newProject();
  await call('import.run', { sources: [join(options.data, folder)], folders: 'ignore' });
  const pictures = listItems(session.project);
  await call('regions.cut', { source });
  return pictures;
}

async function findingIn(folder: string): Promise<void> {
  const photos = (await cutUp(folder, { kind: 'objects' })).map(({ id, path }) => {
    const {
      shapes,
      imageWidth: width,
      imageHeight: height,
    } = JSON.parse(readFileSync(join(options.data, path.replace(/jpg$/, 'json')), 'utf8'));
    const marked = shapes.map(({ points }) => boxAround(points, { width, height }));
    const found = regionsOf(session.project, id).map(({ box }) => box);
    return { marked: marked.length, found: found.length, both: matchBoxes(marked, found, 0.5).length };
  });
  const total = (name: string): number => sum(photos.map((each) => each[name]));
  console.log(
    `${folder}: recall ${figure([total('both') / total('marked')])}, precision ${figure([total('both') / total('found')])}, ` +
      `${photos.filter(({ marked, found }) => marked === found).length} of ${photos.length} counted exactly`,
  );
}

export async function finding(): Promise<void> {
  await findingIn('seeds');
  await findingIn('heaps');
  const marks = groupBy(
    readFileSync(join(options.data, 'smears.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(',')),
    ([name]) => `smears/${name}`,
  );
  const cells = (await cutUp('smears', { kind: 'objects' })).flatMap(({ id, path }) => {
    const boxes = regionsOf(session.project, id).map(({ box }) => box);
    return (marks.get(path) ?? []).map(([, x, y]) => ({
      isNear: boxes.some(
        (box) => Math.hypot(box.x + box.w / 2 - Number(x), box.y + box.h / 2 - Number(y)) <= 10,
      ),
      isInside: boxes.some(
        (box) =>
          Math.abs(box.x + box.w / 2 - Number(x)) <= box.w / 2 &&
          Math.abs(box.y + box.h / 2 - Number(y)) <= box.h / 2,
      ),
    }));
  });
  console.log(
    `smears: ${figure(cells.map(({ isNear }) => Number(isNear)))} of the marks within 10 pixels of a centre, ${figure(cells.map(({ isInside }) => Number(isInside)))} inside a box`,
  );
}

async function tenAClass(answers: Answers): Promise<string> {
  const results = [];
  for (const draw of range(options.draws)) {
    await labelOnly(answers, drawAtMostHalf(answers, 10, draw));
    results.push(
      (await fitAndScore(answers, { pretrained: options.pretrained, names: 'none', folds: 0 })).accuracy,
    );
  }
  return figure(results);
}

const labelsAsAnswers = (): Answers =>
  new Map(listItems(session.project).flatMap(({ id, label }) => (label === null ? [] : [[id, `c${label}`]])));

const SETS: Record<string, [folder: string, first: object | null, annotations: string]> = {
  seeds: ['seeds', null, 'seeds'],
  smears: ['smears', { kind: 'objects' }, 'smears.csv'],
  land: ['land/images', { kind: 'tiles', side: 128 }, 'land/masks'],
};

/** The peer is the same crops as files. In a frame of their own size, objects lose what their size says. */
export const regionClasses = (name: string) => async (): Promise<void> => {
  const [folder, first, from] = SETS[name];
  const annotations = { kind: 'annotations', from: join(options.data, from) };
  await cutUp(folder, first ?? annotations);
  if (first) await call('regions.cut', { source: annotations });
  const answers = labelsAsAnswers();
  await call('items.remove', {
    ids: listItems(session.project).flatMap(({ id }) => (answers.has(id) ? [] : id)),
  });
  const crops = join(scratch, `${name}-crops`);
  await call('export.write', { format: 'folders', out: crops });
  const sides = new Map(
    regionsAmong(session.project, [...answers.keys()]).map(({ box }) => [
      `${box.x},${box.y},${box.w},${box.h}`,
      Math.ceil(1.2 * Math.max(box.w, box.h)),
    ]),
  );
  console.log(`${answers.size} regions: ${await tenAClass(answers)}`);
  for (const isTight of name === 'land' ? [false] : [false, true]) {
    for (const file of isTight
      ? readdirSync(crops, { recursive: true }).filter((each) => each.endsWith('.png'))
      : []) {
      const image = sharp(readFileSync(join(crops, file)));
      const { width } = await image.metadata();
      const side = Math.min(width, sides.get(/[\d,]+(?=\.png$)/.exec(file)?.[0]) ?? width);
      await image
        .extract({ left: (width - side) >> 1, top: (width - side) >> 1, width: side, height: side })
        .toFile(join(crops, file));
    }
    await newProject();
    await call('import.run', { sources: [crops], folders: 'label' });
    console.log(
      `as files${isTight ? ', each in a frame of its own size' : ''}: ${await tenAClass(labelsAsAnswers())}`,
    );
  }
};

export async function regionLimits(): Promise<void> {
  const photo = join(scratch, 'photo.jpg');
  await sharp(join(options.data, 'seeds', '12.jpg'))
    .resize(3000, 4000, { fit: 'fill' })
    .jpeg({ quality: 92 })
    .toFile(photo);
  await newProject();
  await call('import.run', { sources: [photo], folders: 'ignore' });
  const find = () => seconds(() => call('regions.preview', { source: { kind: 'objects' } }));
  await find();
  console.log(`objects in 12 megapixels: ${mean([await find(), await find(), await find()]).toFixed(2)} s`);

  const slide = join(scratch, 'slide.tif');
  sharp.cache(false);
  await sharp(join(options.data, 'land', 'images', '00.jpg'))
    .resize(20_000, 20_000, { fit: 'fill' })
    .tiff({ tile: true })
    .toFile(slide);
  for (const side of [224, 20_000 / Math.sqrt(LIMITS.regions)]) {
    await newProject();
    let regions = 0;
    const began = performance.now();
    const peak = await peakMegabytes(async () => {
      await call('import.run', { sources: [slide], folders: 'ignore' });
      ({ regions } = await call('regions.cut', { source: { kind: 'tiles', side } }));
    });
    console.log(
      `a TIFF of 20,000 pixels a side into ${regions} tiles: ${((performance.now() - began) / 1000).toFixed(0)} s, ${peak} MB`,
    );
  }
}
