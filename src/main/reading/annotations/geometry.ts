// Outlines from the ways in which files give a place.
import { bestBy } from '../../../model/numeric/arrays';
import { cornersOf, type Outline, type Point } from '../../../model/regions/outlines';

/** A box that was dragged backwards has a negative size, and is the same box. */
export const boxOutline = ([x, y, w, h]: number[]): Outline =>
  cornersOf({ x: Math.min(x, x + w), y: Math.min(y, y + h), w: Math.abs(w), h: Math.abs(h) });

export const cornerOutline = ([left, top, right, bottom]: number[]): Outline =>
  boxOutline([left, top, right - left, bottom - top]);

export const centredOutline = ([x, y, w, h]: number[]): Outline => boxOutline([x - w / 2, y - h / 2, w, h]);

export const pairsOf = (values: number[]): Outline =>
  values.flatMap((x, i): Outline => (i % 2 === 0 ? [[x, values[i + 1]]] : []));

const ELLIPSE_CORNERS = 24;

export const ellipseOutline = ([x, y, across, down]: number[]): Outline =>
  Array.from({ length: ELLIPSE_CORNERS }, (_, i) => [
    x + across * Math.cos((2 * Math.PI * i) / ELLIPSE_CORNERS),
    y + down * Math.sin((2 * Math.PI * i) / ELLIPSE_CORNERS),
  ]);

function middleOf(outline: Outline): Point {
  const along = (axis: number): number =>
    outline.reduce((total, point) => total + point[axis], 0) / outline.length;
  return [along(0), along(1)];
}

/** Clockwise, as the picture is seen. */
export function turned(outline: Outline, degrees: number, [x, y] = middleOf(outline)): Outline {
  if (!degrees) return outline;
  const cos = Math.cos((degrees * Math.PI) / 180);
  const sin = Math.sin((degrees * Math.PI) / 180);
  return outline.map(([px, py]) => [
    x + (px - x) * cos - (py - y) * sin,
    y + (px - x) * sin + (py - y) * cos,
  ]);
}

function clockwise(outline: Outline): Outline {
  const winding = outline.reduce((total, [x, y], i) => {
    const [nextX, nextY] = outline[(i + 1) % outline.length];
    return total + x * nextY - nextX * y;
  }, 0);
  return winding < 0 ? [...outline].reverse() : outline;
}

const nearest = (outline: Outline, [x, y]: Point): number =>
  outline.indexOf(bestBy(outline, ([px, py]) => -Math.hypot(px - x, py - y)));

/** One outline of several, linked by threads of no width. Its area is that of the parts, less that of the holes. */
export function joinedOutline(parts: Outline[], holes: Outline[] = []): Outline {
  const rings = [...parts.map(clockwise), ...holes.map((hole) => [...clockwise(hole)].reverse())];
  const [first = [], ...others] = rings.filter(({ length }) => length > 0);
  const detours = first.map((point): Outline[] => [[point]]);
  for (const ring of others) {
    const from = Math.max(0, nearest(first, ring[0]));
    const to = Math.max(0, nearest(ring, first[from]));
    detours[from].push(ring.slice(to), ring.slice(0, to + 1), [first[from]]);
  }
  return detours.flat(2);
}
