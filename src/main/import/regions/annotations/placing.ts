// Turns all that is said of one picture into its regions, or into labels for those that it has.
import { median } from '../../../../model/numeric/arrays';
import {
  boxAround,
  cornersOf,
  type Extent,
  encloses,
  type Outline,
  type Point,
} from '../../../../model/regions/outlines';
import { type PictureFile, shapeOf, shapesBy, USUAL_FINDER } from '../../../originals/pictures';
import { type Annotation, isShape, NO_PLACE } from '../../../reading/annotations/format';
import { tidyClassName } from '../../../store/answers/classes';
import { itemPaths } from '../../../store/items/items';
import { type Region, regionsOf } from '../../../store/items/regions';
import type { Project } from '../../../store/project/project';
import type { JobContext } from '../../../workers/job';
import type { PlannedShape } from '../cut';
import { entryName, type Gathered, leaveOutSheet, type Telling } from './gather';
import { isPoint, joinParts, type Placed, withoutDoubles } from './objects';

export interface MovedSheet extends Gathered {
  /** Into the picture's own pixels. */
  move(point: Point): Point;
}

/** New objects, or classes for the regions that are there. */
export type Placing = { objects: Placed[] } | { labels: PlannedShape[] };

function faultOf(outline: Outline, extent: Extent): string | undefined {
  if (outline.length === 0 || !outline.every((point) => point.every(Number.isFinite))) return NO_PLACE.reason;
  const { w, h } = boxAround(outline, extent);
  const isInside = outline.some(([x, y]) => x >= 0 && x <= extent.width && y >= 0 && y <= extent.height);
  if (outline.length === 1 ? isInside : w > 0 && h > 0 && outline.length > 2) return undefined;
  return isInside ? 'has no size' : 'is outside the picture';
}

function labelsByPoints(
  project: Project,
  regions: Region[],
  points: Placed[],
  telling: Telling,
): PlannedShape[] {
  const { tallier, skipped } = telling;
  const within = new Map<Region, Placed[]>();
  for (const point of points) {
    const region = regions.find(({ box, outline }) => encloses(outline ?? cornersOf(box), point.outline[0]));
    if (region) within.set(region, [...(within.get(region) ?? []), point]);
    else {
      const reason = 'is a point in none of its regions';
      tallier.leaveOut(reason, point.where);
      skipped.push({
        path: itemPaths(project, [regions[0].picture])[0],
        reason: `its annotation ${point.place + 1} ${reason}`,
      });
    }
  }
  return [...within].flatMap(([region, own]) => {
    const [{ className, where }] = own;
    if (own.every((point) => point.className === className)) {
      tallier.joined += own.length - 1;
      return { ...region, className };
    }
    skipped.push({ path: itemPaths(project, [region.id])[0], reason: 'points of two classes lie in it' });
    tallier.leaveOut('is a point in a region that has a point of another class', where, own.length);
    return [];
  });
}

function labelsByMasks(tiles: Region[], sheets: MovedSheet[], { tallier }: Telling): PlannedShape[] {
  const [first] = sheets.filter(({ classes }) => classes);
  for (const { sheet, classes } of sheets.filter((each) => each !== first)) {
    leaveOutSheet(tallier, sheet, 'is on a picture whose tiles a mask labels');
    tallier.leaveOut('is from a second mask of one picture', entryName(sheet, 0), classes?.length ?? 0);
  }
  // A tile in the background is used too: it is planned, and gets no class.
  return tiles.map((tile, i) => ({ ...tile, className: first.classes?.[i] }));
}

export function placeSheets(
  project: Project,
  sheets: MovedSheet[],
  marked: (annotation: Annotation) => Annotation,
  telling: Telling,
): Placing {
  const { tallier, skipped, note } = telling;
  const [{ picture, extent }] = sheets;
  const before = regionsOf(project, picture);
  if (sheets.some(({ classes }) => classes))
    return {
      labels: labelsByMasks(
        before.filter(({ outline }) => !outline),
        sheets,
        telling,
      ),
    };

  function objectsOf({ sheet, move }: MovedSheet): Placed[] {
    const shapes: Placed[] = [];
    for (const [place, each] of sheet.annotations.map(marked).entries()) {
      const where = entryName(sheet, place);
      if (!isShape(each)) tallier.leaveOut(each.reason, where);
      else if (each.onlyGivesClass) tallier.joined++;
      else {
        const outline = each.outline.map(move);
        const fault = faultOf(outline, extent);
        if (each.hasSeveralClasses)
          note(sheet.file, 'some objects have several classes, and were given no label');
        if (fault) {
          tallier.leaveOut(fault, where);
          skipped.push({
            path: itemPaths(project, [picture])[0],
            reason: `its annotation ${place + 1} ${fault}`,
          });
        } else {
          const className = each.className?.trim() ? tidyClassName(each.className) : undefined;
          shapes.push({ outline, className, group: each.group, where, place });
        }
      }
    }
    const objects = joinParts(shapes);
    tallier.joined += shapes.length - objects.length;
    return objects;
  }
  const { objects, doubles, disputed } = withoutDoubles(sheets.map(objectsOf));
  for (const { where } of doubles) tallier.leaveOut('repeats an object that another entry gives', where);
  if (disputed.length > 0)
    note(
      itemPaths(project, [picture])[0],
      'some objects are annotated twice with different classes, and were given no label',
    );
  return before.length > 0 && objects.length > 0 && objects.every(isPoint)
    ? { labels: labelsByPoints(project, before, objects, telling) }
    : { objects };
}

/** In pixels, for a point in a picture where the finder sees nothing to take a size from. */
const USUAL_POINT_SIDE = 48;

/** A point becomes a square of the size of the picture's usual object. */
export async function shapesOfObjects(
  job: JobContext,
  file: PictureFile,
  objects: Placed[],
): Promise<PlannedShape[]> {
  const found = objects.some(isPoint) ? (await shapesBy(job, file, USUAL_FINDER)).shapes : [];
  const side = Math.round(median(found.map(({ box }) => Math.max(box.w, box.h))) ?? USUAL_POINT_SIDE);
  const around = ([x, y]: Point): Outline =>
    cornersOf({ x: x - side / 2, y: y - side / 2, w: side, h: side });
  return objects.map(({ outline, className }) => ({
    ...shapeOf(outline.length === 1 ? around(outline[0]) : outline, file.extent),
    className,
  }));
}
