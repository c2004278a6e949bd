// Lines between two axes. One plot has two painters: Chart.js in the window, and these shapes where a file needs SVG.
import { number, percent } from '../wording';
import {
  type Figure,
  key,
  linearScale,
  moved,
  QUIET,
  roundTicks,
  rule,
  type Scale,
  type Shape,
  shape,
  text,
  textWidth,
} from './drawing';

export interface Point {
  x: number;
  /** NaN breaks the line. */
  y: number;
}

interface Look {
  width: number;
  opacity?: number;
  /** The lengths of a dash and of a gap. */
  dash?: number[];
  markRadius?: number;
}

const LOOKS = {
  line: { width: 2 },
  marked: { width: 2, markRadius: 3 },
  dashed: { width: 2, dash: [5, 4] },
  faint: { width: 1, opacity: 0.3 },
} satisfies Record<string, Look>;

export const lookOf = ({ look = 'line' }: Pick<Series, 'look'>): Look => LOOKS[look];

export interface Series {
  /** A series with no name stays out of the legend. */
  name?: string;
  colour: string;
  points: Point[];
  look?: keyof typeof LOOKS;
}

export interface Axis {
  title: string;
  unit?: 'whole' | 'share';
}

export interface LinePlot {
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
}

export const tickText = (value: number, unit: Axis['unit']): string =>
  unit === 'share' ? percent(value).replace('.0', '') : number(value);

export interface Ticks {
  /** The values at the two ends of the axis. */
  extent: number[];
  labels: [value: number, text: string][];
}

export function ticksOver(values: number[], unit: Axis['unit'], count: number): Ticks {
  const finite = values.filter(Number.isFinite);
  const [low, high] = [Math.min, Math.max].map((pick) => finite.reduce((a, b) => pick(a, b), finite[0] ?? 0));
  const ticks = roundTicks(low, high, count, unit === 'whole');
  return {
    extent: [ticks[0], ticks[ticks.length - 1]],
    labels: ticks.map((tick) => [tick, tickText(tick, unit)]),
  };
}

const LABEL_HEIGHT = 22;

/** Axes that fill a box with their labels, and the scales that place a value in it. */
export function axes(
  across: Ticks,
  up: Ticks,
  width: number,
  height: number,
): { x: Scale; y: Scale; shapes: Shape[] } {
  const widest = ({ labels }: Ticks): number => Math.max(...labels.map(([, label]) => textWidth(label)));
  const left = widest(up) + 8;
  const inset = widest(across) / 2;
  const bottom = height - LABEL_HEIGHT;
  const x = linearScale(across.extent, left + inset, width - inset);
  const y = linearScale(up.extent, bottom, 6);
  const shapes = [
    ...up.labels.flatMap(([value, label]) => [
      rule(left, y(value), width, y(value)),
      text(left - 8, y(value), label, 'end', QUIET),
    ]),
    ...across.labels.flatMap(([value, label]) => [
      rule(x(value), bottom, x(value), bottom + 4, 0.4),
      text(x(value), bottom + 14, label, 'middle', QUIET),
    ]),
  ];
  return { x, y, shapes };
}

export const pathThrough = (points: Point[], x: Scale, y: Scale): string =>
  points
    .map((point, i) =>
      Number.isFinite(point.y)
        ? `${Number.isFinite(points[i - 1]?.y) ? 'L' : 'M'}${x(point.x).toFixed(1)} ${y(point.y).toFixed(1)}`
        : '',
    )
    .join('');

export function stroke(d: string, series: Omit<Series, 'points'>): Shape {
  const { width, opacity, dash } = lookOf(series);
  return shape('path', {
    d,
    fill: 'none',
    stroke: series.colour,
    'stroke-linejoin': 'round',
    'stroke-width': width,
    ...(opacity && { 'stroke-opacity': opacity }),
    ...(dash && { 'stroke-dasharray': dash.join(' ') }),
  });
}

function marks(series: Series, x: Scale, y: Scale): Shape[] {
  const { markRadius } = lookOf(series);
  if (!markRadius) return [];
  return series.points
    .filter((point) => Number.isFinite(point.y))
    .map((point) => shape('circle', { cx: x(point.x), cy: y(point.y), r: markRadius, fill: series.colour }));
}

const WIDTH = 720;
const HEIGHT = 340;

export function lineFigure({ title, x: across, y: up, series }: LinePlot): Figure {
  const points = series.flatMap((each) => each.points);
  const along = (side: keyof Point, { unit }: Axis, count: number): Ticks =>
    ticksOver(
      points.map((point) => point[side]),
      unit,
      count,
    );
  const { x, y, shapes } = axes(along('x', across, 8), along('y', up, 5), WIDTH, HEIGHT);
  const lines = series.flatMap((each) => [
    stroke(pathThrough(each.points, x, y), each),
    ...marks(each, x, y),
  ]);
  const legend = key(
    series.flatMap((each) => (each.name ? { name: each.name, mark: stroke('M-8 0H8', each) } : [])),
    WIDTH,
  );
  return {
    title,
    width: WIDTH,
    height: HEIGHT + 48 + legend.height,
    shapes: [
      text(0, 4, up.title, 'start', QUIET),
      moved(0, 18, shapes, lines),
      text(WIDTH / 2, HEIGHT + 30, across.title, 'middle', QUIET),
      moved(0, HEIGHT + 48, legend.shapes),
    ],
  };
}
