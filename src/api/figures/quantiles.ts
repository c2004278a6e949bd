// Q–Q plots side by side: each item's distance against the distance that draws from a model have at the same rank.
import type { QuantilePoint } from '../../model/mixture/inference/quantile-plots';
import { range } from '../../model/numeric/arrays';
import {
  BOLD,
  type Figure,
  moved,
  QUIET,
  roundTicks,
  rule,
  type Shape,
  shape,
  shortened,
  text,
} from './drawing';
import { axes, type Ticks } from './lines';
import { briefly } from './matrices';

export interface QuantilePanel {
  title: string;
  points: QuantilePoint[];
}

const WIDTH = 280;
const HEIGHT = 200;
const GAP = 28;
const TOP = 38;

/** An item on the centre has no logarithm, so it is drawn at this distance. */
const NEAREST = 1e-3;
const MOST_TICKS = 6;

const logOf = (distance: number): number => Math.log10(Math.max(distance, NEAREST));

/** Over logarithms, because a heavy tail's farthest item can lie a thousand times as far out as the rest. */
function logTicks(distances: number[]): Ticks {
  const logs = distances.map(logOf);
  const low = Math.min(...logs) - 0.02;
  const high = Math.max(...logs) + 0.02;
  const within = (values: number[]): number[] =>
    values.filter((value) => value > 0 && logOf(value) >= low && logOf(value) <= high);
  const powers = range(Math.ceil(high) - Math.floor(low) + 1).map((i) => 10 ** (Math.floor(low) + i));
  const round = within(powers.flatMap((power) => [power, 2 * power, 5 * power]));
  const shown =
    round.length > MOST_TICKS
      ? within(powers)
      : round.length > 2
        ? round
        : within(roundTicks(10 ** low, 10 ** high, MOST_TICKS));
  return { extent: [low, high], labels: shown.map((value) => [logOf(value), briefly(value)]) };
}

function panel({ title, points }: QuantilePanel, colour: string): Shape[] {
  const across = logTicks(points.map(({ expected }) => expected));
  const up = logTicks(points.flatMap(({ observed, low, high }) => [observed, low, high]));
  const { shapes, ...scales } = axes(across, up, WIDTH, HEIGHT);
  const x = (distance: number): number => scales.x(logOf(distance));
  const y = (distance: number): number => scales.y(logOf(distance));
  const corner = (expected: number, value: number): string =>
    `${x(expected).toFixed(1)},${y(value).toFixed(1)}`;
  const band = [
    ...points.map(({ expected, low }) => corner(expected, low)),
    ...points.map(({ expected, high }) => corner(expected, high)).reverse(),
  ];
  const start = points[0].expected;
  const end = points[points.length - 1].expected;
  const marks = points.map(({ expected, observed, low, high }) =>
    shape('circle', {
      cx: x(expected),
      cy: y(observed),
      r: 2,
      stroke: colour,
      fill: low <= observed && observed <= high ? colour : 'none',
    }),
  );
  return [
    text(0, 6, shortened(title, WIDTH), 'start', BOLD),
    text(0, 24, 'Distance of the items', 'start', QUIET),
    moved(
      0,
      TOP,
      shapes,
      shape('polygon', { points: band.join(' '), fill: 'currentColor', 'fill-opacity': 0.13 }),
      rule(x(start), y(start), x(end), y(end), 0.45),
      marks,
    ),
    text(WIDTH / 2, TOP + HEIGHT + 10, 'Distance of draws from the model', 'middle', QUIET),
  ];
}

export const quantileFigure = (title: string, panels: QuantilePanel[], colour: string): Figure => ({
  title,
  width: panels.length * (WIDTH + GAP) - GAP,
  height: TOP + HEIGHT + 20,
  shapes: panels.map((each, i) => moved(i * (WIDTH + GAP), 0, panel(each, colour))),
});
