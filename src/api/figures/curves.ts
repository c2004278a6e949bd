import type { Curves } from '../curves';
import { BOLD, type Figure, key, moved, shape, shortened, text, textWidth } from './drawing';
import { axes, type Point, pathThrough, stroke, type Ticks, ticksOver } from './lines';

/** Two fit side by side in the smallest window. */
const WIDTH = 220;
const HEIGHT = 190;
const TOP = 20;
const GAP = 28;
const PANELS_ACROSS = 3;

/** As many of the times' own names as have room. */
function timeTicks({ times, places }: Curves): Ticks {
  const extent = [places[0], places[places.length - 1]];
  const labels = times.map((name) => shortened(name, WIDTH / 3));
  const room = ((Math.max(...labels.map(textWidth)) + 14) / (0.7 * WIDTH)) * (extent[1] - extent[0]);
  const shown: Ticks['labels'] = [];
  for (const [t, place] of places.entries())
    if (t === 0 || place - shown[shown.length - 1][0] >= room) shown.push([place, labels[t]]);
  return { extent, labels: shown };
}

/** The axis reaches past the bands by this share of their height at most, so that a wild item does not flatten the rest. */
const REACH = 0.4;

/** `colours` has one for each of the run's groups. */
export function curveFigure(curves: Curves, line: number, colours: string[]): Figure {
  const { places } = curves;
  const { name, items, components } = curves.lines[line];
  const least = Math.min(...components.flatMap(({ low }) => low));
  const most = Math.max(...components.flatMap(({ high }) => high));
  const margin = REACH * (most - least);
  const near = items.flatMap(({ values }) =>
    values.flatMap((value) =>
      value !== null && value > least - margin && value < most + margin ? value : [],
    ),
  );
  const up = ticksOver([least, most, ...near], undefined, 7);
  const { x, y, shapes } = axes(timeTicks(curves), up, WIDTH, HEIGHT);
  const through = (heights: (number | null)[]): Point[] =>
    heights.flatMap((height, t) => (height === null ? [] : { x: places[t], y: height }));
  const faint = items.map(({ group, values }) =>
    stroke(pathThrough(through(values), x, y), { colour: colours[group], look: 'faint' }),
  );
  // An inner picture cuts off the lines that leave it.
  const clipped = shape('svg', { width: WIDTH, height: y(up.extent[0]), opacity: 0.6 }, faint);
  const bands = components.map(({ group, low, high }) =>
    shape('path', {
      d: `${pathThrough([...through(low), ...through(high).reverse()], x, y)}z`,
      fill: colours[group],
      'fill-opacity': 0.2,
    }),
  );
  const centres = components.map(({ group, centre, isMedian }) =>
    stroke(pathThrough(through(centre), x, y), {
      colour: colours[group],
      look: isMedian ? 'dashed' : 'line',
    }),
  );
  return {
    title: name,
    width: WIDTH,
    height: TOP + HEIGHT,
    shapes: [
      text(0, 6, shortened(name, WIDTH), 'start', BOLD),
      moved(0, TOP, shapes, clipped, bands, centres),
    ],
  };
}

/** The panels in rows, over a key to the groups. */
export function curvesFigure(
  title: string,
  panels: Figure[],
  groups: { name: string; colour: string }[],
): Figure {
  const width = Math.min(panels.length, PANELS_ACROSS) * (WIDTH + GAP) - GAP;
  const pitch = TOP + HEIGHT + GAP;
  const bottom = Math.ceil(panels.length / PANELS_ACROSS) * pitch - GAP / 2;
  const legend = key(
    groups.map((group) => ({ name: group.name, mark: stroke('M-8 0H8', group) })),
    width,
  );
  const placed = panels.map(({ shapes }, i) =>
    moved((i % PANELS_ACROSS) * (WIDTH + GAP), Math.floor(i / PANELS_ACROSS) * pitch, shapes),
  );
  return {
    title,
    width,
    height: bottom + legend.height,
    shapes: [...placed, moved(0, bottom, legend.shapes)],
  };
}
