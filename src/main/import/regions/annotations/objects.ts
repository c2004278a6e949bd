// From the shapes on one picture to its objects: parts are joined, and an object that is given twice counts once.
import { groupBy } from '../../../../model/numeric/arrays';
import {
  type Box,
  boxAround,
  fragmentOf,
  matchBoxes,
  type Outline,
  sharedArea,
} from '../../../../model/regions/outlines';
import { joinedOutline } from '../../../reading/annotations/geometry';
import { SAME_OBJECT } from '../cut';
import { MOSTLY, shareInside } from '../overlap';

/** In the picture's own pixels. */
export interface Placed {
  outline: Outline;
  /** A person's. */
  className?: string;
  group?: string;
  /** Which entry it is, for a message. */
  where: string;
  place: number;
}

export const isPoint = ({ outline }: Placed): boolean => outline.length === 1;

const ANY_SIZE = { width: Number.POSITIVE_INFINITY, height: Number.POSITIVE_INFINITY };
/** Two people's points on one object are about this close, in pixels. */
const POINT_REACH = 10;

function boxOf(outline: Outline): Box {
  const box = boxAround(outline, ANY_SIZE);
  return outline.length === 1 ? { ...box, w: POINT_REACH, h: POINT_REACH } : box;
}

/** A box round the other parts, or a part inside another, adds nothing to the object. */
function outlineOfParts(parts: Outline[]): Outline {
  const isFrame = (part: Outline): boolean => {
    const others = parts.filter((other) => other !== part);
    if (part.length !== 4 || others.length === 0) return false;
    return matchBoxes([boxOf(part)], [boxOf(others.flat())], 0.8).length > 0;
  };
  const frame = parts.find(isFrame);
  const area = (part: Outline): number => boxOf(part).w * boxOf(part).h;
  const kept: Outline[] = [];
  for (const part of parts.filter((each) => each !== frame).sort((a, b) => area(b) - area(a)))
    if (!kept.some((other) => sharedArea(boxOf(part), boxOf(other)) > 0 && shareInside(part, other) > MOSTLY))
      kept.push(part);
  return joinedOutline(kept);
}

/** Shapes of one class are one object, and the points among them are its key points. */
function objectsOfGroup(group: Placed[]): Placed[] {
  const areas = group.filter((shape) => !isPoint(shape));
  if (areas.length > 0)
    return [...groupBy(areas, ({ className }) => className).values()].map((parts) => ({
      ...parts[0],
      outline: parts.length > 1 ? outlineOfParts(parts.map(({ outline }) => outline)) : parts[0].outline,
    }));
  // Points of one class are so many objects. Points with different names are the key points of one, whose class is not given.
  if (group.every(({ className }) => className === group[0].className)) return group;
  const { x, y, w, h } = boxAround(
    group.flatMap(({ outline }) => outline),
    ANY_SIZE,
  );
  return [{ ...group[0], className: undefined, outline: [[x + w / 2, y + h / 2]] }];
}

/** The shapes are those of one sheet. */
export const joinParts = (shapes: Placed[]): Placed[] =>
  [...groupBy(shapes, (shape) => shape.group ?? shape).values()].flatMap(objectsOfGroup);

export interface Single {
  objects: Placed[];
  doubles: Placed[];
  /** Those of the objects that were given two classes, and so have none. */
  disputed: Placed[];
}

/** Within a sheet, objects may overlap as they like. Across sheets, two that overlap well are one. */
export function withoutDoubles(sheets: Placed[][]): Single {
  const known: Placed[][] = [];
  for (const shapes of sheets) {
    const fresh = [...groupBy(shapes, ({ outline }) => fragmentOf(boxOf(outline))).values()];
    const boxesOf = (some: Placed[][]): Box[] => some.map(([{ outline }]) => boxOf(outline));
    const matches = new Map(matchBoxes(boxesOf(fresh), boxesOf(known), SAME_OBJECT));
    for (const [i, copies] of fresh.entries()) {
      const match = matches.get(i);
      if (match === undefined) known.push(copies);
      else known[match].push(...copies);
    }
  }
  const single: Single = { objects: [], doubles: [], disputed: [] };
  for (const copies of known) {
    // An outline says more than a box.
    const best = copies.find(({ outline }) => outline.length > 4) ?? copies[0];
    const [className, rival] = new Set(copies.flatMap((copy) => copy.className ?? []));
    single.objects.push({ ...best, className: rival ? undefined : className });
    single.doubles.push(...copies.filter((copy) => copy !== best));
    if (rival) single.disputed.push(best);
  }
  return single;
}
