// Lines between two axes.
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

export interface Series {
  /** A series with no name stays out of the legend. */
  name?: string;
  colour: string;
  points: Point[];
  look?: 'line' | 'marked' | 'dashed' | 'faint';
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

export const stroke = (d: string, { colour, look }: Omit<Series, 'points'>): Shape =>
  shape('path', {
    d,
    fill: 'none',
    stroke: colour,
    'stroke-linejoin': 'round',
    'stroke-width': look === 'faint' ? 1 : 2,
    ...(look === 'faint' && { 'stroke-opacity': 0.3 }),
    ...(look === 'dashed' && { 'stroke-dasharray': '5 4' }),
  });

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
    ...(each.look === 'marked' ? each.points : []).map((point) =>
      shape('circle', { cx: x(point.x), cy: y(point.y), r: 3, fill: each.colour }),
    ),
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
