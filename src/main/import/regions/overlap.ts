// When two shapes are of one object.
import { range } from '../../../model/numeric/arrays';
import { boxAround, encloses, type Outline, type Point, sharedArea } from '../../../model/regions/outlines';
import type { Shape } from '../../store/items/regions';

const SAMPLES_A_SIDE = 16;

/** The share of an outline's area that lies inside another. */
export function shareInside(outline: Outline, other: Outline): number {
  const { x, y, w, h } = boxAround(outline, {
    width: Number.POSITIVE_INFINITY,
    height: Number.POSITIVE_INFINITY,
  });
  const along = range(SAMPLES_A_SIDE).map((sample) => (sample + 0.5) / SAMPLES_A_SIDE);
  const points = along
    .flatMap((down) => along.map((across): Point => [x + across * w, y + down * h]))
    .filter((point) => encloses(outline, point));
  return points.filter((point) => encloses(other, point)).length / Math.max(1, points.length);
}

/** An outline is mostly inside another from this share on. */
export const MOSTLY = 0.6;

/** A thing that is drawn on another, and is less than this share of it, is an object of its own, like a beetle on a leaf. */
const LEAST_PART = 0.25;

/** Whether a drawn shape and another would count one object twice. */
export function isDrawnOver(drawn: Shape, other: Shape): boolean {
  if (!drawn.outline || !other.outline || sharedArea(drawn.box, other.box) === 0) return false;
  const covered = shareInside(other.outline, drawn.outline);
  return covered > MOSTLY || (covered > LEAST_PART && shareInside(drawn.outline, other.outline) > MOSTLY);
}
