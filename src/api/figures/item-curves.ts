// One item's measurements through time, as a thumbnail. Every item is drawn in one frame, so that they can be compared.
import { clamp } from '../../model/numeric/arrays';
import type { Matrix } from '../../model/numeric/stack';
import { type CurveFrame, linesOf } from '../curves';
import { linearScale } from './drawing';
import { pathThrough } from './lines';

const SIDE = 128;
const MARGIN = 9;
/** It reads on a light theme and on a dark one. */
const COLOUR = '#6c77e0';
/** Each measurement has a lane of its own. Any more than these would be too flat, so they share one. */
const MOST_LANES = 6;
const MOST_DOTS = 16;

export function itemCurvesSvg(matrix: Matrix, { side, places, extents }: CurveFrame): string {
  const lines = linesOf(matrix, side);
  const lanes = lines.length <= MOST_LANES ? lines.length : 1;
  const height = (SIDE - 2 * MARGIN) / lanes;
  const x = linearScale([places[0], places[places.length - 1]], MARGIN, SIDE - MARGIN);
  const paths = lines.slice(0, extents.length).map((values, line) => {
    const top = MARGIN + (line % lanes) * height;
    const scale = linearScale(extents[line], top + height - 2, top + 2);
    const y = (value: number): number => clamp(scale(value), 2, SIDE - 2);
    const points = places.map((place, t) => ({ x: place, y: values[t] }));
    const isAlone = (t: number): boolean =>
      !Number.isFinite(values[t - 1]) && !Number.isFinite(values[t + 1]);
    const dots = points
      .filter(
        (point, t) =>
          Number.isFinite(point.y) && ((lanes === lines.length && places.length <= MOST_DOTS) || isAlone(t)),
      )
      .map((point) => `${pathThrough([point], x, y)}h0`);
    const floor =
      line < lanes - 1
        ? `<path d="M0 ${(top + height).toFixed(1)}H${SIDE}" stroke="#888" stroke-opacity=".25" stroke-width="1"/>`
        : '';
    return `${floor}<path d="${pathThrough(points, x, y)}"/><path d="${dots.join('')}" stroke-width="4"/>`;
  });
  const look = `fill="none" stroke="${COLOUR}" stroke-width="${lanes < lines.length ? 1 : 2}" stroke-linecap="round" stroke-linejoin="round"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${SIDE}" height="${SIDE}" viewBox="0 0 ${SIDE} ${SIDE}" ${look}>${paths.join('')}</svg>`;
}
