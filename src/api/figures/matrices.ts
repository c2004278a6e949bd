// A model's matrices as heat maps: a row for each component, and a column on one colour scale for each parameter.
import { groupBy, range } from '../../model/numeric/arrays';
import type { Matrix } from '../../model/numeric/stack';
import { type HeatScale, heatColour } from '../colours';
import { BOLD, type Figure, moved, QUIET, type Shape, shape, shortened, text, textWidth } from './drawing';

export type Extent = [low: number, high: number];

export interface HeatColumn {
  title: string;
  scale: HeatScale;
  /** Null where each matrix has a scale of its own. */
  extent: Extent | null;
  /** For each component. Null where it has none. */
  matrices: (Matrix | null)[];
}

/** The values at the ends of a scale that holds all of these matrices, about zero when it is diverging. */
export function extentOf(matrices: Matrix[], scale: HeatScale): Extent {
  const values = matrices.flat(2);
  const [low, high] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  const reach = Math.max(-low, high) || 1;
  return scale === 'diverging' ? [-reach, reach] : [low, high];
}

export const briefly = (value: number): string =>
  Number(value.toPrecision(3)).toLocaleString('en-GB', { maximumSignificantDigits: 3 }).replace('-', '−');

export const extentText = ([low, high]: Extent): string =>
  low === -high ? `±${briefly(high)}` : `${briefly(low)} to ${briefly(high)}`;

const SIDE = 128;
const ROW_GAP = 22;
const GAP = 14;
const KEY_STEPS = 64;

/** The cells of one colour are one path. */
function heatMap(matrix: Matrix, scale: HeatScale, [low, high]: Extent, height = SIDE): Shape {
  const cells = matrix.flatMap((row, y) =>
    row.map((value, x) => ({
      d: `M${x} ${y}h1v1h-1z`,
      fill: `rgb(${heatColour(scale, (value - low) / (high - low))})`,
    })),
  );
  const paths = [...groupBy(cells, ({ fill }) => fill)].map(([fill, own]) =>
    shape('path', { fill, d: own.map(({ d }) => d).join('') }),
  );
  return shape(
    'g',
    {
      transform: `scale(${SIDE / matrix[0].length} ${height / matrix.length})`,
      'shape-rendering': 'crispEdges',
    },
    paths,
  );
}

export function matricesFigure(title: string, names: string[], columns: HeatColumn[]): Figure {
  const left = Math.min(160, Math.max(...names.map(textWidth))) + GAP;
  const yOf = (row: number): number => 24 + row * (SIDE + ROW_GAP);
  const shapes = columns.map(({ title: heading, scale, extent, matrices }, j) =>
    moved(
      left + j * (SIDE + GAP),
      0,
      text(SIDE / 2, 8, heading, 'middle', BOLD),
      matrices.map((matrix, i) => {
        if (!matrix) return false;
        const own = extentOf([matrix], scale);
        return moved(
          0,
          yOf(i),
          heatMap(matrix, scale, extent ?? own),
          !extent && text(SIDE / 2, SIDE + 9, extentText(own), 'middle', QUIET),
        );
      }),
      moved(
        0,
        yOf(names.length),
        heatMap([range(KEY_STEPS)], scale, [0, KEY_STEPS - 1], 8),
        text(0, 19, extent ? briefly(extent[0]) : 'low', 'start', QUIET),
        text(SIDE, 19, extent ? briefly(extent[1]) : 'high', 'end', QUIET),
      ),
    ),
  );
  const labels = names.map((name, i) =>
    text(left - GAP, yOf(i) + SIDE / 2, shortened(name, left - GAP), 'end'),
  );
  return {
    title,
    width: left + columns.length * (SIDE + GAP) - GAP,
    height: yOf(names.length) + 28,
    shapes: [...labels, ...shapes],
  };
}
