// Cuts one picture. Projects and `predict` both come through here, so that a model meets the crops that it learned from.

import { Cancelled, causeOf } from '../../api/errors';
import { LIMITS } from '../../api/limits';
import { type CutRecipe, cutRecipeSchema } from '../../api/regions';
import { number } from '../../api/wording';
import { chunked, clamp } from '../../model/numeric/arrays';
import {
  type Box,
  boxAround,
  countTiles,
  type Extent,
  type Outline,
  tilesOf,
} from '../../model/regions/outlines';
import { UserError } from '../../model/user-error';
import type { PageRef } from '../reading/decode/documents';
import type { Crop, OpenPicture } from '../reading/decode/regions';
import type { DecodeTasks } from '../reading/decode/tasks';
import { decodersOf } from '../reading/decode-pool';
import { withLocated } from '../reading/locate';
import { type Region, readCutting, type Shape } from '../store/items/regions';
import type { Project } from '../store/project/project';
import { readingRules, readOrigin } from '../store/sources/sources';
import { mapInOrder } from '../workers/in-order';
import type { JobContext } from '../workers/job';
import type { TaskInput, TaskResult } from '../workers/pool';
import { hasOriginal, placeOf } from './originals';

export interface PictureFile extends Omit<OpenPicture, 'ref'> {
  ref: Pick<PageRef, 'file' | 'entry' | 'page'>;
}

/** One picture could not be cut, and the others can. Its message is a clause. */
export class UnreadPicture extends UserError {}

export async function pictureFile(project: Project, job: JobContext, id: number): Promise<PictureFile> {
  const origin = readOrigin(project, id);
  if (!(await hasOriginal(job, project, origin)))
    throw new UnreadPicture('Its original file has moved or changed');
  return {
    ref: placeOf(origin),
    levels: readingRules(project),
    extent: { width: origin.width, height: origin.height },
  };
}

type PictureTask = 'findInPicture' | 'traceInBox' | 'cropRegions' | 'encodeFrames' | 'drawOver';

export const onPicture = <Name extends PictureTask>(
  job: JobContext,
  picture: PictureFile,
  task: Name,
  input: Omit<TaskInput<DecodeTasks[Name]>, keyof OpenPicture>,
): Promise<TaskResult<DecodeTasks[Name]>> =>
  withLocated([picture.ref], job.signal, async ([ref]) => {
    if ('reason' in ref) throw new Error(ref.reason);
    return decodersOf(job).use(job.signal, (child) =>
      child.call(task, { ...picture, ...input, ref } as TaskInput<DecodeTasks[Name]>),
    );
  }).catch((error) =>
    Promise.reject(
      error instanceof Cancelled ? error : new UnreadPicture(`It could not be read: ${causeOf(error)}`),
    ),
  ) as Promise<TaskResult<DecodeTasks[Name]>>;

export function shapeOf(outline: Outline, extent: Extent): Shape {
  const tenths = (value: number, most: number): number => Math.round(10 * clamp(value, 0, most)) / 10;
  return {
    box: boxAround(outline, extent),
    outline: outline.map(([x, y]) => [tenths(x, extent.width), tenths(y, extent.height)]),
  };
}

export function requireRoom(regions: number, remedy: string): void {
  if (regions > LIMITS.regions)
    throw new UserError(
      `That makes ${number(regions)} regions, over the limit of ${number(LIMITS.regions)}. ${remedy}`,
    );
}

export const USUAL_FINDER = cutRecipeSchema.parse({ kind: 'objects' });

export const NO_OBJECTS = {
  'busy-background': 'the background is not plain, so objects cannot be told from it',
  'no-objects': 'nothing stands out from the background',
};
export const otherWays = (foundNone: boolean): string =>
  `Try ${foundNone ? 'finding fainter objects, ' : ''}cutting tiles, reading annotations, or drawing boxes by hand.`;

export async function shapesBy(
  job: JobContext,
  picture: PictureFile,
  recipe: CutRecipe,
): Promise<{ shapes: Shape[]; problem?: keyof typeof NO_OBJECTS }> {
  if (recipe.kind === 'tiles') {
    requireRoom(countTiles(picture.extent, recipe), 'Choose larger tiles.');
    return { shapes: tilesOf(picture.extent, recipe).map((box) => ({ box, outline: null })) };
  }
  const { outlines, isBusy } = await onPicture(job, picture, 'findInPicture', { settings: recipe });
  return {
    shapes: outlines.map((outline) => shapeOf(outline, picture.extent)),
    problem: isBusy ? 'busy-background' : outlines.length === 0 ? 'no-objects' : undefined,
  };
}

/** An object's frame is between these multiples of its longer side. */
const FRAMING = { tightest: 1.2, loosest: 2 };

/** The side that holds nine objects in ten. */
export function commonFrame(boxes: Box[]): number {
  const sides = boxes.map(({ w, h }) => Math.max(w, h)).sort((a, b) => a - b);
  return Math.round(FRAMING.tightest * (sides[Math.floor(0.9 * sides.length)] ?? 0));
}

/** A tile is shown as it is, and an object in the middle of a square, so that it keeps its shape and its size. */
function frameOf({ box, outline }: Shape, common: number): Box {
  if (!outline) return box;
  const longer = Math.max(box.w, box.h);
  const side = Math.ceil(clamp(common, FRAMING.tightest * longer, FRAMING.loosest * longer));
  return {
    x: box.x + Math.floor((box.w - side) / 2),
    y: box.y + Math.floor((box.h - side) / 2),
    w: side,
    h: side,
  };
}

/** At most 40 MB of copies. */
const CROPS_AT_ONCE = 1000;

export function cropShapes<Own extends Shape>(
  job: JobContext,
  picture: PictureFile,
  shapes: Own[],
  { frame, skipsBlank = false }: { frame: number; skipsBlank?: boolean },
): AsyncGenerator<(Own & Crop)[]> {
  return mapInOrder(chunked(shapes, CROPS_AT_ONCE), job.cores, async (some) => {
    const wanted = some.map((shape) => ({ frame: frameOf(shape, frame), outline: shape.outline }));
    const crops = await onPicture(job, picture, 'cropRegions', { wanted, skipsBlank });
    return some.flatMap((shape, i) => (crops[i] ? { ...shape, ...crops[i] } : []));
  });
}

/** Some regions of one picture, from its original, as PNG files. */
export async function regionFiles(
  project: Project,
  job: JobContext,
  regions: Region[],
  side: number,
): Promise<Uint8Array[]> {
  const frames = regions.map((region) => frameOf(region, readCutting(project)?.frame ?? 0));
  return onPicture(job, await pictureFile(project, job, regions[0].picture), 'encodeFrames', {
    frames,
    side,
  });
}
