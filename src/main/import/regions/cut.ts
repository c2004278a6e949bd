// Cuts a project's pictures into regions, and keeps the answers of those that were there already.

import type { Skipped } from '../../../api/imports';
import type { CutRecipe, Cutting } from '../../../api/regions';
import type { Warning } from '../../../api/warnings';
import { counted } from '../../../api/wording';
import { groupBy } from '../../../model/numeric/arrays';
import { type Box, cornersOf, fragmentOf, matchBoxes } from '../../../model/regions/outlines';
import { UserError } from '../../../model/user-error';
import { digestOf } from '../../formats/bytes';
import {
  cropShapes,
  NO_OBJECTS,
  otherWays,
  type PictureFile,
  pictureFile,
  requireRoom,
  shapeOf,
  shapesBy,
  UnreadPicture,
} from '../../originals/pictures';
import { giveAnswers } from '../../store/answers/answers';
import { ensureClass } from '../../store/answers/classes';
import { ensureQuestion } from '../../store/answers/questions';
import type { IfStopped } from '../../store/history/unfinished';
import type { Step } from '../../store/history/writer';
import { deletedBoxes, resizeDeleted } from '../../store/items/deleted-regions';
import { setFieldValues } from '../../store/items/fields';
import { itemPaths } from '../../store/items/items';
import {
  COLOUR_FIELD,
  changedPictures,
  countAnswered,
  countRegions,
  markCut,
  newWholePictures,
  placeRegion,
  readCutting,
  regionsAmong,
  regionsOf,
  type Shape,
  saveCutting,
  saveMeasures,
} from '../../store/items/regions';
import { deleteItems } from '../../store/items/removal';
import type { Project } from '../../store/project/project';
import { outdatePredictions } from '../../store/runs/later-predictions';
import { hasCopy, saveCopy } from '../../store/sources/sources';
import { mapInOrder } from '../../workers/in-order';
import type { JobContext } from '../../workers/job';
import { isDrawnOver } from './overlap';

export interface PlannedShape extends Shape {
  /** The region that it already is. */
  id?: number;
  /** A person's. */
  className?: string;
  /** The name of the question that its class answers. */
  question?: string;
}

export interface PicturePlan {
  shapes: PlannedShape[];
  problem?: keyof typeof NO_OBJECTS;
  /** They only label the regions that are there. */
  areLabels?: boolean;
}

/** Where regions come from. */
export interface RegionPlan {
  pictures: number[];
  /** The name of the one that the shapes' classes answer. */
  question?: string;
  planFor(id: number, file: PictureFile): Promise<PicturePlan>;
}

export const recipePlan = (job: JobContext, pictures: number[], recipe: CutRecipe): RegionPlan => ({
  pictures,
  planFor: (_, file) => shapesBy(job, file, recipe),
});

/** Two outlines are of one object from this overlap on. A tile must be the very same. */
export const SAME_OBJECT = 0.6;

interface Reconciled {
  shapes: PlannedShape[];
  gone: number[];
  /** How many were left out because a person had deleted them. */
  deleted: number;
}

/** Gives each shape the region that it already is, and names the regions that are no longer there. */
function reconcile(project: Project, picture: number, planned: PlannedShape[]): Reconciled {
  const before = regionsOf(project, picture);
  const drawn = before.filter(({ isDrawn }) => isDrawn);
  const others = before.filter(({ isDrawn }) => !isDrawn);
  const undrawn = planned.filter((shape) => !drawn.some((own) => isDrawnOver(own, shape)));
  const shapes = [...new Map(undrawn.map((shape) => [fragmentOf(shape.box), { ...shape }])).values()];
  const areTiles = shapes[0]?.outline === null;
  const alike = others.filter(({ outline }) => (outline === null) === areTiles);
  const boxesOf = (some: Shape[]): Box[] => some.map(({ box }) => box);
  const known = [...boxesOf(alike), ...deletedBoxes(project, picture, areTiles)];
  const deleted = new Set<number>();
  for (const [shape, match] of matchBoxes(boxesOf(shapes), known, areTiles ? 1 : SAME_OBJECT))
    if (match < alike.length) shapes[shape].id = alike[match].id;
    else deleted.add(shape);
  const kept = new Set(shapes.map(({ id }) => id));
  return {
    shapes: shapes.filter((_, shape) => !deleted.has(shape)),
    gone: others.flatMap(({ id }) => (kept.has(id) ? [] : id)),
    deleted: deleted.size,
  };
}

function label(step: Step, shapes: PlannedShape[]): number {
  const labelled = shapes.filter(({ id, className }) => id !== undefined && className);
  if (labelled.length === 0) return 0;
  const asking = ensureQuestion(step.project, labelled[0].question as string, false);
  for (const [name, own] of groupBy(labelled, ({ className }) => className as string))
    giveAnswers(
      asking,
      own.map(({ id }) => id as number),
      ensureClass(asking, name),
      'label',
    );
  return labelled.length;
}

/** Crops the shapes and saves them, each with its fields and its label. `first` is saved with the first of them. Returns them with their ids. */
export async function saveShapes(
  step: Step,
  job: JobContext,
  picture: number,
  file: PictureFile,
  shapes: PlannedShape[],
  cutting: Cutting,
  first?: () => void,
): Promise<PlannedShape[]> {
  const { project } = step;
  const saved: PlannedShape[] = [];
  const skipsBlank =
    cutting.recipe?.kind === 'tiles' && cutting.recipe.skipsBlank && shapes.every(({ outline }) => !outline);
  let opening: (() => void) | undefined = (): void => {
    first?.();
    saveCutting(project, cutting);
    markCut(project, picture);
  };
  for await (const crops of cropShapes(job, file, shapes, { frame: cutting.frame, skipsBlank }))
    step.write(() => {
      opening?.();
      opening = undefined;
      const [path] = itemPaths(project, [picture]);
      const placed = crops.flatMap(({ copy, colour, ...shape }) => {
        const id = placeRegion(project, { id: picture, path }, shape);
        const digest = digestOf(copy.data);
        if (id === undefined) return [];
        if (shape.id === undefined || !hasCopy(project, id, copy, digest)) {
          saveCopy(project, id, copy, digest, shape.id === undefined);
          if (shape.id !== undefined) outdatePredictions(project, id);
        }
        saveMeasures(project, id, shape, cutting.pixelsPerMm);
        if (shape.outline) setFieldValues(project, id, { [COLOUR_FIELD]: colour as string });
        return { ...shape, id };
      });
      label(step, placed);
      saved.push(...placed);
    });
  if (opening) step.write(opening);
  return saved;
}

/** Null where the picture cannot be read, and then `skipped` says why. */
export async function unlessUnread<Result>(
  step: Pick<Step, 'project'>,
  id: number,
  skipped: Skipped[],
  work: () => Promise<Result>,
): Promise<Result | null> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof UnreadPicture)) throw error;
    skipped.push({ path: itemPaths(step.project, [id])[0], reason: error.message.replace(/^I/, 'i') });
    return null;
  }
}

export const unreadText = ({ path, reason }: Skipped): string =>
  `${path}: ${reason}. Cutting needs the original files, so relink their folder if it has moved.`;

/** Of the shapes that were planned for a picture. */
export interface Kept {
  saved: number;
  /** Left out because a person had deleted them. */
  deleted: number;
}

export interface CutOutcome {
  /** For each picture that could be read. */
  kept: Map<number, Kept>;
  labelled: number;
  skipped: Skipped[];
  warnings: Warning[];
}

/** It saves a picture at a time, so call it inside `step.whole`. */
export async function cutByPlan(
  step: Step,
  job: JobContext,
  { pictures, question, planFor }: RegionPlan,
  cutting: Cutting,
  mustFind: boolean,
): Promise<CutOutcome> {
  const { project } = step;
  const skipped: Skipped[] = [];
  const empty: { id: number; file: PictureFile }[] = [];
  const troubled: { id: number; problem: keyof typeof NO_OBJECTS; isEmpty: boolean }[] = [];
  const keptOf = new Map<number, Kept>();
  let labelled = 0;
  let unlabelled = 0;
  let leftOut = 0;
  let found = 0;
  let done = 0;
  let regions = countRegions(project);
  async function save(id: number, file: PictureFile, planned: PlannedShape[]): Promise<void> {
    const { shapes, gone, deleted } = reconcile(project, id, planned);
    leftOut += deleted;
    regions += shapes.filter((shape) => shape.id === undefined).length - gone.length;
    requireRoom(regions, 'Cut fewer pictures in one project.');
    unlabelled += countAnswered(project, gone);
    const saved = await saveShapes(step, job, id, file, shapes, cutting, () => deleteItems(project, gone));
    labelled += saved.filter(({ className }) => className).length;
    keptOf.set(id, { saved: saved.length, deleted });
    // Those that were there before, and are now left out as blank.
    const kept = new Set(saved.map((shape) => shape.id));
    const blank = shapes.flatMap((shape) => (shape.id === undefined || kept.has(shape.id) ? [] : shape.id));
    unlabelled += countAnswered(project, blank);
    if (blank.length > 0) step.write(() => deleteItems(project, blank));
  }
  // In order, so that the regions' ids do not depend on which picture was quicker.
  const plans = mapInOrder(pictures, job.cores + 1, (id) =>
    unlessUnread(step, id, skipped, async () => {
      const file = await pictureFile(project, job, id);
      return { id, file, ...(await planFor(id, file)) };
    }),
  );
  for await (const plan of plans) {
    job.report({ stage: 'Cutting the pictures', done: done++, total: pictures.length });
    if (!plan) continue;
    const { id, file, problem, areLabels } = plan;
    const shapes = plan.shapes.map((shape) => ({ ...shape, question }));
    found += shapes.length;
    if (problem) troubled.push({ id, problem, isEmpty: shapes.length === 0 });
    if (areLabels) {
      labelled += step.write(() => label(step, shapes));
      keptOf.set(id, { saved: shapes.length, deleted: 0 });
    } else if (shapes.length === 0) empty.push({ id, file });
    else await unlessUnread(step, id, skipped, () => save(id, file, shapes));
  }
  const problems = [...groupBy(troubled, ({ problem, isEmpty }) => `${problem} ${isEmpty}`).values()].map(
    ([{ id, problem, isEmpty }, ...others]) => ({
      code: problem,
      message: `${isEmpty ? 'No objects were found' : 'Many of the objects may be false'} in ${itemPaths(project, [id])[0]}${others.length > 0 ? ` and ${counted(others.length, 'other picture')}` : ''}: ${NO_OBJECTS[problem]}. ${otherWays(isEmpty)}`,
    }),
  );
  if (found === 0 && mustFind)
    throw new UserError(
      problems[0]?.message ??
        `No region was made${skipped[0] ? `. ${unreadText(skipped[0])}` : ', because there is nothing in the annotations.'}`,
    );
  for (const { id, file } of empty) await save(id, file, []);
  const warnings: Warning[] = problems;
  if (unlabelled > 0)
    warnings.push({
      code: 'answered-regions-removed',
      message: `${counted(unlabelled, 'region that had an answer is', 'regions that had answers are')} no longer there.`,
    });
  if (leftOut > 0)
    warnings.push({
      code: 'deleted-regions',
      message: `${counted(leftOut, 'region that you deleted was', 'regions that you deleted were')} left out. To start afresh, make the pictures whole first.`,
    });
  return { kept: keptOf, labelled, skipped, warnings };
}

/** An import into a cut project must not leave whole pictures among the regions. Any other may keep what it has read. */
export const ifImportStops = (project: Project): IfStopped => (readCutting(project) ? 'take back' : 'keep');

/** Gives these regions their pixels afresh. */
export async function cropAgain(step: Step, job: JobContext, ids: number[]): Promise<void> {
  const cutting = readCutting(step.project) ?? { frame: 0 };
  for (const [picture, regions] of groupBy(regionsAmong(step.project, ids), ({ picture }) => picture))
    await unlessUnread(step, picture, [], async () =>
      saveShapes(step, job, picture, await pictureFile(step.project, job, picture), regions, cutting),
    );
}

/** The last part of an import: regions follow a picture that was edited or resized, and new pictures are cut as the others were. */
export async function catchUpRegions(
  step: Step,
  job: JobContext,
  newPictures?: number[],
): Promise<Warning[]> {
  const { project } = step;
  const cutting = readCutting(project);
  if (!cutting) return [];
  const warnings: Warning[] = [];
  let resized = 0;
  for (const { id, width, height } of changedPictures(project))
    await unlessUnread(step, id, [], async () => {
      const file = await pictureFile(project, job, id);
      const across = file.extent.width / width;
      const down = file.extent.height / height;
      if (across !== 1) resized++;
      const moved = regionsOf(project, id).map((region) => {
        const { box, outline } = shapeOf(
          (region.outline ?? cornersOf(region.box)).map(([x, y]) => [x * across, y * down]),
          file.extent,
        );
        return {
          ...region,
          box: box.w > 0 && box.h > 0 ? box : { x: 0, y: 0, w: 1, h: 1 },
          outline: region.outline && outline,
        };
      });
      await saveShapes(step, job, id, file, moved, cutting, () => resizeDeleted(project, id, across, down));
    });
  if (resized > 0 && cutting.pixelsPerMm)
    warnings.push({
      code: 'scale-outdated',
      message: `${counted(resized, 'picture has', 'pictures have')} been resized, so the sizes in millimetres there are now wrong. If all your pictures were resized alike, set the scale again.`,
    });
  const pictures = newPictures ?? newWholePictures(project);
  if (cutting.recipe)
    return warnings.concat(
      (await cutByPlan(step, job, recipePlan(job, pictures, cutting.recipe), cutting, false)).warnings,
    );
  const message = `${counted(pictures.length, 'new picture is', 'new pictures are')} whole, among regions that came from annotations. Read annotations for them too.`;
  return pictures.length > 0 ? [...warnings, { code: 'whole-pictures', message }] : warnings;
}
