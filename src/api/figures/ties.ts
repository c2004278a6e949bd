// Lines and points with equal values, drawn so that none hides another. Positions are in pixels.
import { groupBy } from '../../model/numeric/arrays';
import { type Shape, shape } from './drawing';
import type { Point } from './lines';

const DASH = 6;
/** Between the middles of two symbols that stand side by side, and between those at the ends of a row of them. */
const SYMBOL_PITCH = 10;
const WIDEST_FAN = 44;
/** How far from a lone point a click still takes it. */
const REACH = 8;

const pixelKey = ({ x, y }: Point): string => `${x.toFixed(1)} ${Math.round(y)}`;
const written = ({ x, y }: Point): string => `${x.toFixed(1)} ${y.toFixed(1)}`;

/** Where lines run together, they take turns in dashes, and each keeps its true height. */
export function interleavedLines(lines: { colour: string; points: Point[] }[]): Shape[] {
  const segments = lines.flatMap(({ colour, points }) =>
    points.slice(1).map((to, i) => ({ colour, from: points[i], to })),
  );
  const turns = [
    ...groupBy(segments, ({ from, to }) => `${pixelKey(from)} ${pixelKey(to)}`).values(),
  ].flatMap((tied) => tied.map((segment, turn) => ({ ...segment, turn, among: tied.length })));
  return [...groupBy(turns, ({ colour, turn, among }) => `${colour} ${turn} ${among}`).values()].map(
    (own) => {
      const [{ colour, turn, among }] = own;
      // A dash pattern starts afresh at each move, so segments that meet are joined.
      const moves = own.map(
        ({ from, to }, i) => `${own[i - 1]?.to === from ? '' : `M${written(from)}`}L${written(to)}`,
      );
      return shape('path', {
        d: moves.join(''),
        fill: 'none',
        stroke: colour,
        'stroke-linejoin': 'round',
        'stroke-width': 2,
        ...(among > 1 && {
          'stroke-dasharray': `${DASH} ${DASH * (among - 1)}`,
          'stroke-dashoffset': -DASH * turn,
        }),
      });
    },
  );
}

/** Points at one place stand side by side, within the `room` that the place has. `reach` is the radius that is a point's own. */
export function fannedOut(points: Point[], room: number): (Point & { reach: number })[] {
  const placed = points.map((point) => ({ ...point, reach: REACH }));
  for (const tied of groupBy(placed, pixelKey).values()) {
    if (tied.length === 1) continue;
    const pitch = Math.min(SYMBOL_PITCH, room / tied.length, WIDEST_FAN / (tied.length - 1));
    for (const [i, point] of tied.entries()) {
      point.x += pitch * (i - (tied.length - 1) / 2);
      point.reach = pitch / 2;
    }
  }
  return placed;
}
