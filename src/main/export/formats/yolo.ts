// The pictures with a text file of regions each, in the folders that Ultralytics trains from.

import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Warning } from '../../../api/warnings';
import { counted } from '../../../api/wording';
import { clamp } from '../../../model/numeric/arrays';
import { cornersOf, type Extent } from '../../../model/regions/outlines';
import { UserError } from '../../../model/user-error';
import { listClasses } from '../../store/answers/classes';
import { emptyPictures } from '../../store/items/groupings';
import { itemPaths } from '../../store/items/items';
import { type Region, regionsOf } from '../../store/items/regions';
import { readOrigin } from '../../store/sources/sources';
import { writeWholeFolder } from '../destination';
import { nameGiver } from '../file-names';
import { copyImages, type Placer } from '../image-files';
import { projectRows } from '../rows';
import { chooseTest, type Example, testWarnings, trainingAnswer } from '../test-split';
import type { ExportFormat, ExportRequest, Written } from './format';
import { ONLY_CLASS, requireCutPictures } from './regions';

type Answer = Pick<Example, 'className' | 'isPersons'>;

/** By id, of every item that is not excluded. Where nothing has a class, the objects alone can be learned. */
function readAnswers({ project, run }: ExportRequest): Map<number, Answer> {
  const answers = new Map<number, Answer>();
  for (const rows of projectRows(project, run, []))
    for (const row of rows) if (!row.excluded) answers.set(row.id, trainingAnswer(row));
  if ([...answers.values()].every(({ className }) => className === null))
    for (const id of answers.keys()) answers.set(id, { className: ONLY_CLASS, isPersons: true });
  return answers;
}

/** A trainer takes whatever is not listed for background, so a picture goes out with all its regions or not at all. */
function chooseExamples(
  { project }: ExportRequest,
  pictures: number[],
  answers: Map<number, Answer>,
): { examples: Example[]; warnings: Warning[] } {
  const examples: Example[] = emptyPictures(project).map((id) => ({
    id,
    picture: id,
    className: null,
    isPersons: true,
  }));
  let unfinished = 0;
  let whole = answers.size;
  for (const picture of pictures) {
    const regions = regionsOf(project, picture).flatMap(({ id }) => {
      const answer = answers.get(id);
      return answer ? { id, picture, ...answer } : [];
    });
    whole -= regions.length;
    if (regions.some(({ className }) => className === null)) unfinished++;
    else for (const region of regions) examples.push(region);
  }
  const reason =
    'regions with no class, which YOLO would learn as background. Classify, so that each has one.';
  if (examples.every(({ className }) => className === null))
    throw new UserError(unfinished > 0 ? `Every picture has ${reason}` : 'There are no regions to export.');
  const warnings: Warning[] = [];
  if (unfinished > 0)
    warnings.push({
      code: 'unlabelled-regions',
      message: `${counted(unfinished, 'picture was left out. It has', 'pictures were left out. They have')} ${reason}`,
    });
  if (whole > 0)
    warnings.push({
      code: 'whole-pictures',
      message: `${counted(whole, 'picture is not cut up, and was', 'pictures are not cut up, and were')} left out.`,
    });
  return { examples, warnings };
}

/** In the project's order, so that a class keeps its number from one export to the next. Clusters follow. */
function classNames({ project }: ExportRequest, examples: Example[]): string[] {
  const given = new Set(examples.flatMap(({ className }) => className ?? []));
  const known = listClasses(project).map(({ name }) => name);
  return known.some((name) => given.has(name)) ? [...new Set([...known, ...given])] : [...given];
}

/** As shares of the picture: the box's centre and size, or each point of the outline. */
function figuresOf({ box, outline }: Region, { width, height }: Extent, asOutline: boolean): string {
  const pairs = asOutline
    ? (outline ?? cornersOf(box))
    : [
        [box.x + box.w / 2, box.y + box.h / 2],
        [box.w, box.h],
      ];
  return pairs
    .flatMap(([x, y]) => [x / width, y / height])
    .map((share) => clamp(share, 0, 1).toFixed(6))
    .join(' ');
}

/** It names no `path`, so the folder can be moved. Each name is quoted, or "no" and "007" would not stay text. */
const dataYaml = (names: string[], hasTest: boolean): string =>
  [
    'train: images/train',
    `val: images/${hasTest ? 'val' : 'train'}`,
    'names:',
    ...names.map((name, number) => `  ${number}: ${JSON.stringify(name)}`),
    '',
  ].join('\n');

const NO_TEST: Warning = {
  code: 'no-test',
  message:
    'No picture could be set aside for "val", so data.yaml names the training pictures in its place. YOLO’s score on them will be too good.',
};

async function writeYolo(request: ExportRequest): Promise<Written> {
  const { project, out, outlines = false } = request;
  const cut = requireCutPictures(project);
  const answers = readAnswers(request);
  const { examples, warnings } = chooseExamples(request, cut, answers);
  const { test, warnings: ofSplit } = await chooseTest(request, examples, 'pictures');
  const names = classNames(request, examples);
  const parts = new Map(examples.map(({ id, picture }) => [picture, test.has(id) ? 'val' : 'train']));
  const pictures = [...parts.keys()];

  function labelsOf(picture: number): string {
    const extent = readOrigin(project, picture);
    const lines = regionsOf(project, picture).flatMap((region) => {
      const className = answers.get(region.id)?.className;
      return className ? `${names.indexOf(className)} ${figuresOf(region, extent, outlines)}\n` : [];
    });
    return lines.join('');
  }

  await writeWholeFolder(out, async (root) => {
    for (const kind of ['images', 'labels'])
      for (const part of new Set(parts.values())) mkdirSync(join(root, kind, part), { recursive: true });
    writeFileSync(join(root, 'data.yaml'), dataYaml(names, test.size > 0));
    const give = nameGiver();
    // The labels are found by the image's name without its ending, so that much must be its own.
    const placerOf =
      (picture: number): Placer =>
      (stem, extension) => {
        const name = join(parts.get(picture) as string, give(stem));
        writeFileSync(join(root, 'labels', `${name}.txt`), labelsOf(picture));
        return join(root, 'images', name + extension);
      };
    const images = itemPaths(project, pictures).map((path, i) => ({
      id: pictures[i],
      path,
      place: placerOf(pictures[i]),
    }));
    warnings.push(...(await copyImages(request, [images], images.length, 'plain')));
  });
  const tested = [...parts.values()].filter((part) => part === 'val').length;
  return {
    items: examples.filter(({ className }) => className !== null).length,
    train: pictures.length - tested,
    test: tested,
    warnings: [...warnings, ...ofSplit, ...(tested > 0 ? testWarnings(examples, test, 'val') : [NO_TEST])],
  };
}

export const yolo: ExportFormat = {
  name: 'yolo',
  title: 'Regions, for training YOLO',
  ending: '-yolo',
  needs: 'regions',
  shows: 'predictions',
  write: writeYolo,
};
