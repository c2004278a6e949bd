// Matches annotations and masks to a project's pictures, and brings them into the pictures' own pixels.

import { basename, dirname, extname, join } from 'node:path';
import { Cancelled, causeOf } from '../../../api/errors';
import type { Skipped } from '../../../api/imports';
import type { Warning } from '../../../api/warnings';
import { counted } from '../../../api/wording';
import { bestBy, groupBy, median, sum } from '../../../model/numeric/arrays';
import { cornersOf, type Extent, encloses, type Outline, type Point } from '../../../model/regions/outlines';
import { UserError } from '../../../model/user-error';
import {
  type PictureFile,
  requireRoom,
  shapeOf,
  shapesBy,
  UnreadPicture,
  USUAL_FINDER,
} from '../../originals/pictures';
import {
  annotationBytes,
  filesAt,
  mayBeMask,
  mayHoldAnnotations,
  readAnnotations,
} from '../../reading/annotations/files';
import { type AnnotatedPicture, type Annotation, SHARES } from '../../reading/annotations/format';
import type { Mask } from '../../reading/decode/regions';
import { decodersOf } from '../../reading/decode-pool';
import { Guesses } from '../../reading/guesses';
import { PathIndex } from '../../reading/tables/matching/path-index';
import { locateSource } from '../../reading/walk';
import { tidyClassName } from '../../store/answers/classes';
import { itemPaths } from '../../store/items/items';
import { knownItems } from '../../store/items/located-items';
import { allPictures, cutPictures, type Region, regionsOf } from '../../store/items/regions';
import type { Project } from '../../store/project/project';
import { readOrigin } from '../../store/sources/sources';
import type { JobContext } from '../../workers/job';
import { chooseQuestion } from '../question';
import type { PicturePlan, PlannedShape, RegionPlan } from './cut';

type Entry = AnnotatedPicture & { file: string; isMask?: boolean };

/** What Cellpose, ilastik and others add to a picture's name. */
const MASK_ENDING =
  /[-_ .](cp_masks|masks?|seg|labels?|gt|object ?(identities|predictions)|simple ?segmentation)$/i;
const ANNOTATION_FOLDER = /([/\\])(labels|masks?|annotations?|ground_?truth|segmentation\w*)(?=[/\\]|$)/i;
const PICTURE_FOLDERS = ['images', 'JPEGImages', 'img'];
/** In pixels, for a point in a picture where the finder sees nothing to take a size from. */
const USUAL_POINT_SIDE = 48;

/** The likeliest first: beside the file, in the folder that mirrors its own, and wherever the name alone leads. */
function placesOf({ file, name, otherName }: Entry): string[] {
  return [name, otherName ?? []].flat().flatMap((each) => {
    const beside = join(dirname(file), each.replaceAll('\\', '/'));
    return [
      beside,
      ...PICTURE_FOLDERS.map((folder) => beside.replace(ANNOTATION_FOLDER, `$1${folder}`)),
      each,
    ];
  });
}

function pictureOf(index: PathIndex, entry: Entry): number | string {
  for (const place of placesOf(entry)) {
    const match = index.find(place);
    const isGuessedPlace = place !== entry.name && place !== entry.otherName;
    const items = match?.items.filter(({ location, below }) => join(location, below) !== entry.file) ?? [];
    if (items.length === 0 || (isGuessedPlace && match?.isLoose)) continue;
    return items.length === 1 ? items[0].id : `"${entry.name}" could be ${items[0].path} or ${items[1].path}`;
  }
  return `"${entry.name}" is no picture of this project`;
}

/** From a point of the picture as it is stored, to one of the upright picture. Both are in shares, by the EXIF tag's values. */
const UPRIGHT: Record<number, (point: Point) => Point> = {
  5: ([x, y]) => [y, x],
  6: ([x, y]) => [1 - y, x],
  7: ([x, y]) => [1 - y, 1 - x],
  8: ([x, y]) => [y, 1 - x],
};
/** Two sizes are of one shape within this factor. */
const SAME_SHAPE = 1.03;

async function inOwnPixels(
  job: JobContext,
  { ref, extent }: PictureFile,
  drawnOn: Extent = extent,
): Promise<(point: Point) => Point> {
  const isShapeOf = (width: number, height: number): boolean =>
    Math.abs(Math.log((drawnOn.width * height) / (drawnOn.height * width))) < Math.log(SAME_SHAPE);
  let turn: ((point: Point) => Point) | undefined = (point) => point;
  if (drawnOn !== SHARES && !isShapeOf(extent.width, extent.height)) {
    const orientation = await decodersOf(job)
      .use(job.signal, (child) => child.call('orientationOf', ref.file))
      .catch(() => 1);
    turn = isShapeOf(extent.height, extent.width) ? UPRIGHT[orientation] : undefined;
  }
  if (!turn)
    throw new UnreadPicture(
      `It is ${extent.width}×${extent.height}, and its annotations are for a picture of ${drawnOn.width}×${drawnOn.height}`,
    );
  return ([x, y]) => {
    const [across, down] = turn([x / drawnOn.width, y / drawnOn.height]);
    return [across * extent.width, down * extent.height];
  };
}

/** A mask has a number for each object, or a value for each class, or only one value. */
function annotationsOfMask({ patches }: Mask): Annotation[] {
  const byValue = [...groupBy(patches, ({ value }) => value).values()];
  const areColours = patches.some(({ value }) => value.startsWith('#'));
  const isNumbered = byValue.length > 0.8 * patches.length && (!areColours || byValue.length > 12);
  if (isNumbered) return byValue.map((own) => ({ outline: bestBy(own, ({ pixels }) => pixels).outline }));
  return patches.map(({ outline, value }) => ({
    outline,
    className: areColours || byValue.length > 1 ? value : undefined,
  }));
}

async function readEntries(
  job: JobContext,
  location: string,
  skipped: Skipped[],
  guesses: Guesses,
): Promise<Entry[]> {
  const entries: Entry[] = [];
  const masks: Entry[] = [];
  for await (const file of filesAt(location, job.signal)) {
    const stem = basename(file, extname(file));
    if (mayBeMask(file))
      masks.push({
        file,
        name: stem.replace(MASK_ENDING, ''),
        otherName: stem,
        annotations: [],
        isMask: true,
      });
    else if (mayHoldAnnotations(file) || file === location)
      try {
        const found = await readAnnotations(file, annotationBytes(file), (clause) =>
          guesses.add(basename(file), [{ code: 'annotations-read', clause }]),
        );
        for (const picture of found?.pictures ?? []) entries.push({ ...picture, file });
      } catch (error) {
        skipped.push({ path: file, reason: causeOf(error) });
      }
  }
  const named = masks.filter(
    ({ file, name, otherName }) =>
      name !== otherName || ANNOTATION_FOLDER.test(dirname(file.slice(location.length))),
  );
  return entries.length > 0 ? entries : named.length > 0 ? named : masks;
}

const arePoints = (annotations: Annotation[]): boolean =>
  annotations.length > 0 && annotations.every(({ outline }) => outline.length === 1);

export async function annotationPlan(
  project: Project,
  job: JobContext,
  from: string,
  namedQuestion?: string,
): Promise<RegionPlan & { arePoints: boolean; skipped: Skipped[]; warnings: Warning[] }> {
  const { location } = await locateSource(from);
  const skipped = [] as Skipped[];
  const guesses = new Guesses();
  const entries = await readEntries(job, location, skipped, guesses);
  requireRoom(sum(entries.map(({ annotations }) => annotations.length)), 'Read a part of the annotations.');
  const index = new PathIndex(knownItems(project));
  index.load(entries.flatMap(placesOf));
  const byPicture = new Map<number, Entry[]>();
  for (const entry of entries) {
    const found = pictureOf(index, entry);
    if (typeof found === 'string') skipped.push({ path: basename(entry.file), reason: found });
    else byPicture.set(found, [...(byPicture.get(found) ?? []), entry]);
  }
  if (byPicture.size === 0)
    throw new UserError(
      skipped[0]
        ? `No annotation could be used. ${skipped[0].path}: ${skipped[0].reason}.`
        : `${from} holds no annotations. Skewmix reads COCO, Pascal VOC, YOLO, LabelMe, CVAT, Label Studio, MegaDetector, tables of boxes or points, and masks.`,
    );

  async function planFor(id: number, file: PictureFile): Promise<PicturePlan> {
    const [path] = itemPaths(project, [id]);
    const before = regionsOf(project, id);
    const { extent } = file;
    const tiles = before.filter(({ outline }) => !outline);
    const annotations: Annotation[] = [];
    for (const entry of byPicture.get(id) ?? []) {
      const boxes = tiles.map(({ box: { x, y, w, h } }) => ({
        x: x / extent.width,
        y: y / extent.height,
        w: w / extent.width,
        h: h / extent.height,
      }));
      const mask = entry.isMask
        ? await decodersOf(job)
            .use(job.signal, (child) => child.call('readMask', { file: entry.file, boxes }))
            .catch((error) =>
              Promise.reject(
                error instanceof Cancelled
                  ? error
                  : new UnreadPicture(`Its mask could not be used: ${causeOf(error)}`),
              ),
            )
        : undefined;
      const toOwn = await inOwnPixels(job, file, mask ?? entry.extent);
      if (mask && tiles.length > 0)
        return {
          areLabels: true,
          shapes: tiles.map((tile, i) => ({ ...tile, className: mask.commonest[i] })),
        };
      for (const { outline, className } of mask ? annotationsOfMask(mask) : entry.annotations)
        annotations.push({
          outline: outline.map(toOwn),
          className: className?.trim() ? tidyClassName(className) : undefined,
        });
    }
    const leaveOut = (place: number, why: string): [] => {
      skipped.push({ path, reason: `its annotation ${place + 1} ${why}` });
      return [];
    };
    if (arePoints(annotations) && before.length > 0) {
      const holder = (point: Point): Region | undefined =>
        before.find(({ box, outline }) => encloses(outline ?? cornersOf(box), point));
      const shapes = annotations.flatMap(({ outline: [point], className }, i) => {
        const region = holder(point);
        return region ? { ...region, className } : leaveOut(i, 'is a point in none of its regions');
      });
      const isDisputed = ({ id, className }: PlannedShape): boolean =>
        shapes.some((other) => other.id === id && other.className !== className);
      for (const { id: region } of shapes.filter(isDisputed))
        skipped.push({ path: itemPaths(project, [region])[0], reason: 'points of two classes lie in it' });
      return { areLabels: true, shapes: shapes.filter((shape) => !isDisputed(shape)) };
    }
    const found = annotations.some(({ outline }) => outline.length === 1)
      ? (await shapesBy(job, file, USUAL_FINDER)).shapes
      : [];
    const side = Math.round(median(found.map(({ box }) => Math.max(box.w, box.h))) ?? USUAL_POINT_SIDE);
    const around = ([x, y]: Point): Outline =>
      cornersOf({ x: x - side / 2, y: y - side / 2, w: side, h: side });
    const isInside = ([x, y]: Point): boolean => x >= 0 && x <= extent.width && y >= 0 && y <= extent.height;
    return {
      shapes: annotations.flatMap(({ outline, className }, i) => {
        if (outline.length === 0 || !outline.flat().every(Number.isFinite))
          return leaveOut(i, 'has no place that can be read');
        if (outline.length === 1 && !isInside(outline[0])) return leaveOut(i, 'is outside the picture');
        const shape = shapeOf(outline.length === 1 ? around(outline[0]) : outline, extent);
        if (shape.box.w > 0 && shape.box.h > 0) return { ...shape, className };
        return leaveOut(i, outline.some(isInside) ? 'has no size' : 'is outside the picture');
      }),
    };
  }

  const cut = new Set(cutPictures(project));
  const masks = new Set(entries.map(({ file }) => file));
  const whole = allPictures(project).filter(
    (id) => !byPicture.has(id) && !cut.has(id) && !masks.has(readOrigin(project, id).file),
  );
  const message = `${counted(whole.length, 'picture has', 'pictures have')} no annotations and will stay whole, such as ${itemPaths(project, whole.slice(0, 1))}.`;
  const all = entries.flatMap(({ annotations }) => annotations);
  const classes = new Set(all.flatMap(({ className }) => className?.trim() || []));
  return {
    question: chooseQuestion(project, namedQuestion, [...classes]),
    arePoints: arePoints(all),
    pictures: [...byPicture.keys()].sort((a, b) => a - b),
    planFor,
    skipped,
    warnings: [...guesses.warnings, ...(whole.length > 0 ? [{ code: 'whole-pictures', message }] : [])],
  };
}
