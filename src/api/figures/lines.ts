// Lines between two axes.
import { bestBy, clamp } from '../../model/numeric/arrays';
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
  shortened,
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

const tickText = (value: number, unit: Axis['unit']): string =>
  unit === 'share' ? percent(value).replace('.0', '') : number(value);

export interface Ticks {
  /** The values at the two ends of the axis. */
  extent: number[];
  labels: [value: number, text: string][];
}

function extentOf(values: number[]): number[] {
  const finite = values.filter(Number.isFinite);
  return [Math.min, Math.max].map((pick) => finite.reduce((a, b) => pick(a, b), finite[0] ?? 0));
}

export function ticksOver(values: number[], unit: Axis['unit'], count: number): Ticks {
  const [low, high] = extentOf(values);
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

export interface Frame {
  width: number;
  /** Of the axes. The titles and the key are added to it. */
  height: number;
  /** For a narrow panel: the axes and the lines alone. */
  isBare?: boolean;
}

export interface LineFigure extends Figure {
  /** Where in the figure a point of the plot is drawn. */
  placeOf(point: Point): Point;
}

const ON_A_PAGE: Frame = { width: 720, height: 340 };
/** The least room for a tick, across and up. */
const TICK_WIDTH = 64;
const TICK_HEIGHT = 40;
const MOST_TICKS = { across: 8, up: 5 };
const UPPER_TITLE_HEIGHT = 18;
const LOWER_TITLE_HEIGHT = 30;

/** An axis of rows or iterations ends where they do, since there is no row 0. */
function ticksAcross(values: number[], unit: Axis['unit'], count: number): Ticks {
  const ticks = ticksOver(values, unit, count);
  if (unit !== 'whole') return ticks;
  const [low, high] = extentOf(values);
  const labels = ticks.labels.filter(([value]) => value >= low && value <= high);
  return labels.length > 0 ? { extent: [low, high], labels } : ticks;
}

export function lineFigure(plot: LinePlot, { width, height, isBare }: Frame = ON_A_PAGE): LineFigure {
  const { title, series } = plot;
  const points = series.flatMap((each) => each.points);
  const across = ticksAcross(
    points.map((point) => point.x),
    plot.x.unit,
    clamp(width / TICK_WIDTH, 2, MOST_TICKS.across),
  );
  const up = ticksOver(
    points.map((point) => point.y),
    plot.y.unit,
    clamp(height / TICK_HEIGHT, 2, MOST_TICKS.up),
  );
  const { x, y, shapes } = axes(across, up, width, height);
  const lines = series.flatMap((each) => [
    stroke(pathThrough(each.points, x, y), each),
    ...(each.look === 'marked' ? each.points : [])
      .filter((point) => Number.isFinite(point.y))
      .map((point) => shape('circle', { cx: x(point.x), cy: y(point.y), r: 3, fill: each.colour })),
  ]);
  const top = isBare ? 0 : UPPER_TITLE_HEIGHT;
  const placeOf = (point: Point): Point => ({ x: x(point.x), y: top + y(point.y) });
  if (isBare) return { title, width, height, shapes: [...shapes, ...lines], placeOf };

  const legend = key(
    series.flatMap((each) => (each.name ? { name: each.name, mark: stroke('M-8 0H8', each) } : [])),
    width,
  );
  const bottom = top + height + LOWER_TITLE_HEIGHT;
  return {
    title,
    width,
    height: bottom + legend.height,
    shapes: [
      text(0, 4, shortened(plot.y.title, width), 'start', QUIET),
      moved(0, top, shapes, lines),
      text(width / 2, top + height + 12, shortened(plot.x.title, width), 'middle', QUIET),
      moved(0, bottom, legend.shapes),
    ],
    placeOf,
  };
}

/** The point that is drawn nearest to a place in the figure, and what it stands for. */
export function readingNear(
  plot: LinePlot,
  { placeOf }: LineFigure,
  near: Point,
): { place: Point; lines: string[] } | undefined {
  const drawn = plot.series.flatMap(({ name, points }) =>
    points.filter(({ y }) => Number.isFinite(y)).map((point) => ({ name, point, place: placeOf(point) })),
  );
  if (drawn.length === 0) return undefined;
  const { name, point, place } = bestBy(drawn, ({ place: { x, y } }) => -Math.hypot(x - near.x, y - near.y));
  const values = (['x', 'y'] as const).map(
    (side) => `${plot[side].title}: ${tickText(point[side], plot[side].unit)}`,
  );
  return { place, lines: name ? [name, ...values] : values };
}
