// Counts with their ranges: bars for the values of a field, columns for the hours of the day, and lines for the periods of a date.
import { groupBy, range, sum } from '../../model/numeric/arrays';
import { paletteColour } from '../colours';
import { areaText, countRangeText } from '../estimate-wording';
import {
  type ClassCounts,
  type CountFigure,
  type Grouping,
  groupingTitle,
  groupOfRow,
  groupTitle,
  isAllKnown,
  isUncorrected,
} from '../estimates';
import { capitalised, nounOf } from '../nouns';
import { type Period, periodAt, placeOfPeriod } from '../periods';
import { number, percentOrDash } from '../wording';
import {
  BOLD,
  type Figure,
  key,
  LINE_HEIGHT,
  linearScale,
  moved,
  QUIET,
  rule,
  type Shape,
  shape,
  shortened,
  text,
  textWidth,
} from './drawing';
import { axes, type Point, pathThrough, type Ticks, ticksOver } from './lines';
import { fannedOut, interleavedLines } from './ties';

/** A row of the counts, in the unit that is drawn. */
interface Mark {
  datum: number;
  class: string;
  colour: string;
  groups: Record<string, string>;
  value: number;
  low: number;
  high: number;
  /** The value as it is written beside a bar. */
  figure: string;
  description: string;
}

export interface CountsLook {
  shares?: boolean;
  figure?: CountFigure;
  width?: number;
}

/** What the marks stand for. Only an estimate has a range. */
const MEANINGS = { estimate: 'Estimate', assigned: 'Assigned', known: 'Known' };
type Meaning = keyof typeof MEANINGS;

interface Panel {
  title: string;
  height: number;
  draw(width: number): Shape[];
}

interface Chart {
  panels: Panel[];
  narrowest: number;
  legend: { name: string; mark: Shape }[];
  /** How many marks there was no room for. */
  leftOut: number;
}

/** More cannot be read, and the table has them all. */
const MOST_BARS = 600;
const MOST_LINES = 12;
const MOST_PANELS = 24;
const BAR_PITCH = 22;
const BAR_HEIGHT = 14;
const LINES_HEIGHT = 200;

const RHYTHM_HEIGHT = 110;
const GAP = 28;

const nameOf = (groups: Mark['groups'], groupings: Grouping[]): string =>
  groupings.map((grouping) => groupTitle(grouping, groups[grouping.key])).join(' · ');

function marksOf(counts: ClassCounts, shares: boolean, meaning: Meaning): Mark[] {
  return counts.rows.map(({ class: name, groups, assigned, estimate, interval, area }, datum) => {
    const { items, isKnown } = groupOfRow(counts, datum);
    const isAssigned = meaning === 'assigned';
    const numbers = isAssigned ? [assigned, assigned, assigned] : [estimate, ...interval];
    const ofArea =
      area && (isAssigned ? [area.assigned, area.assigned, area.assigned] : [area.share, ...area.interval]);
    const [value, low, high] = shares ? (ofArea ?? numbers.map((count) => count / (items || 1))) : numbers;
    const what = [name, nameOf(groups, counts.groupings)].filter(Boolean).join(', ');
    const certainty = isAssigned ? 'assigned' : countRangeText(interval, isKnown);
    const covered = ofArea
      ? `, ${areaText({ ...area, share: ofArea[0], interval: [ofArea[1], ofArea[2]] })} of the area`
      : '';
    return {
      datum,
      class: name,
      groups,
      value,
      low,
      high,
      colour: paletteColour(counts.classes[datum % counts.classes.length].colour),
      figure: shares ? percentOrDash(items > 0 ? value : null, 0) : number(value),
      description: `${what}: ${number(numbers[0])} of ${number(items)} (${certainty})${covered}`,
    };
  });
}

/** `reach` is the unseen shape that takes the click. */
const clickable = ({ datum, description }: Mark, reach: Shape, ...shapes: (Shape | false)[]): Shape => ({
  ...shape(
    'g',
    {},
    shape('title', {}, description),
    shape(reach.tag, { ...reach.attributes, fill: 'currentColor', 'fill-opacity': 0 }),
    shapes,
  ),
  datum,
});

const whisker = (from: number, to: number): Shape =>
  shape('path', {
    d: `M${from.toFixed(1)} -4v8m0 -4H${to.toFixed(1)}m0 -4v8`,
    fill: 'none',
    stroke: 'currentColor',
  });

const valueTicks = (marks: Mark[], shares: boolean): Ticks =>
  ticksOver([0, ...marks.map(({ high }) => high)], shares ? 'share' : 'whole', 4);

function barLegend(meaning: Meaning, rangeMark: Shape): Chart['legend'] {
  const sample = shape('rect', {
    x: -8,
    y: -5,
    width: 16,
    height: 10,
    rx: 2,
    fill: 'currentColor',
    'fill-opacity': 0.3,
  });
  return [
    { name: MEANINGS[meaning], mark: sample },
    ...(meaning === 'estimate' ? [{ name: '95% range', mark: rangeMark }] : []),
  ];
}

function bars(all: Mark[], groupings: Grouping[], shares: boolean, meaning: Meaning): Chart {
  const classes = new Set(all.map((mark) => mark.class)).size;
  const marks = all.slice(
    0,
    groupings.length > 0 ? classes * Math.max(1, Math.floor(MOST_BARS / classes)) : MOST_BARS,
  );
  const ticks = valueTicks(marks, shares);
  const labelOf = (mark: Mark): string => nameOf(mark.groups, groupings) || mark.class;
  const [labels, figures] = [labelOf, (mark: Mark) => mark.figure].map((words) =>
    Math.max(...marks.map((mark) => textWidth(words(mark)))),
  );
  const panels = [...groupBy(marks, (mark) => (groupings.length > 0 ? mark.class : ''))].map(
    ([title, own]): Panel => {
      const bottom = own.length * BAR_PITCH;
      function draw(width: number): Shape[] {
        const left = Math.min(labels, 0.4 * width) + 8;
        const x = linearScale(ticks.extent, left, width - Math.max(figures + 6, 16));
        const bar = (mark: Mark): Shape =>
          clickable(
            mark,
            shape('rect', { y: -BAR_PITCH / 2, width, height: BAR_PITCH, rx: 4 }),
            text(left - 8, 0, shortened(labelOf(mark), left - 8), 'end'),
            shape('rect', {
              x: left,
              y: -BAR_HEIGHT / 2,
              width: x(mark.value) - left,
              height: BAR_HEIGHT,
              rx: 2,
              fill: mark.colour,
            }),
            mark.high > mark.low && whisker(x(mark.low), x(mark.high)),
            text(x(mark.high) + 6, 0, mark.figure),
          );
        return [
          ...ticks.labels.flatMap(([value, label]) => [
            rule(x(value), 0, x(value), bottom),
            text(x(value), bottom + 10, label, 'middle', QUIET),
          ]),
          ...own.map((mark, i) => moved(0, (i + 0.5) * BAR_PITCH, bar(mark))),
        ];
      }
      return { title, height: bottom + LINE_HEIGHT, draw };
    },
  );
  return {
    panels,
    narrowest: 240 + Math.min(labels, 160),
    legend: barLegend(meaning, whisker(-8, 8)),
    leftOut: all.length - marks.length,
  };
}

/** So that colour is not the only cue: a circle, a square, a triangle and a diamond. */
const SYMBOLS = [
  'M-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0',
  'M-3 -3h6v6h-6z',
  'M0 -4.5l4.5 7.5h-9z',
  'M0 -4.5l4.5 4.5l-4.5 4.5l-4.5 -4.5z',
];

/** They divide a day evenly. */
const HOUR_STEPS = [1, 2, 3, 6];

function periodTicks(places: number[], period: Period, width: number): Ticks {
  const extent =
    period === 'hour' ? [0, 23] : [Math.min, Math.max].map((pick) => places.reduce((a, b) => pick(a, b)));
  const labelAt = (place: number): string => periodAt(place, period) + (period === 'hour' ? ':00' : '');
  const labelWidth = textWidth(labelAt(extent[0]));
  const room = Math.max(1, Math.floor((width - 40) / (labelWidth + 16)) - 1);
  const step =
    period === 'hour'
      ? (HOUR_STEPS.find((hours) => (hours * (width - 60)) / 24 > labelWidth + 6) ?? 12)
      : Math.max(1, Math.ceil((extent[1] - extent[0]) / room));
  const ticks = range(Math.floor((extent[1] - extent[0]) / step) + 1).map((i) => extent[0] + i * step);
  return { extent, labels: ticks.map((place) => [place, labelAt(place)]) };
}

type Time = Grouping & { period: Period };

/** The marks of as many classes as can be told apart. */
function ofCommonest(marks: Mark[]): Mark[] {
  const totals = [...groupBy(marks, (mark) => mark.class)].map(([name, own]) => ({
    name,
    total: sum(own.map(({ value }) => value)),
  }));
  const commonest = new Set(
    totals
      .sort((a, b) => b.total - a.total)
      .slice(0, MOST_LINES)
      .map(({ name }) => name),
  );
  return marks.filter((mark) => commonest.has(mark.class));
}

/** Each class's day, with a column for each hour. Lines would break at every hour in which nothing came. */
function rhythms(dated: Mark[], time: Time, shares: boolean, meaning: Meaning): Chart {
  const marks = ofCommonest(dated);
  const ticks = valueTicks(marks, shares);
  const panels = [...groupBy(marks, (mark) => mark.class)].map(([title, own]): Panel => {
    function draw(width: number): Shape[] {
      const { x, y, shapes } = axes(periodTicks([], 'hour', width), ticks, width, RHYTHM_HEIGHT);
      const pitch = x(1) - x(0);
      const column = (mark: Mark): Shape =>
        clickable(
          mark,
          shape('rect', { x: -pitch / 2, width: pitch, height: y(0) }),
          shape('rect', {
            x: -0.4 * pitch,
            y: y(mark.value),
            width: 0.8 * pitch,
            height: y(0) - y(mark.value),
            fill: mark.colour,
          }),
          mark.high > mark.low && rule(0, y(mark.low), 0, y(mark.high), 0.6),
        );
      const hourOf = ({ groups }: Mark): number => placeOfPeriod(groups[time.key], 'hour');
      return [...shapes, ...own.map((mark) => moved(x(hourOf(mark)), 0, column(mark)))];
    }
    return { title, height: RHYTHM_HEIGHT, draw };
  });
  const legend = barLegend(meaning, rule(0, -6, 0, 6, 0.6));
  return { panels, narrowest: 220, legend, leftOut: dated.length - marks.length };
}

function lines(dated: Mark[], time: Time, others: Grouping[], shares: boolean, meaning: Meaning): Chart {
  const byPanel = [...groupBy(ofCommonest(dated), (mark) => nameOf(mark.groups, others))].slice(
    0,
    MOST_PANELS,
  );
  const marks = byPanel.flatMap(([, own]) => own);
  const placeOf = ({ groups }: Mark): number => placeOfPeriod(groups[time.key], time.period);
  const places = marks.map(placeOf);
  const ticks = valueTicks(marks, shares);
  const symbols = new Map(
    [...groupBy(marks, (mark) => mark.class)].map(([name, [{ colour }]], i) => [
      name,
      shape('path', {
        d: SYMBOLS[i % SYMBOLS.length],
        fill: colour,
        stroke: 'currentColor',
        'stroke-opacity': 0.45,
      }),
    ]),
  );
  const panels = byPanel.map(([title, inPanel]): Panel => {
    function draw(width: number): Shape[] {
      const { x, y, shapes } = axes(periodTicks(places, time.period, width), ticks, width, LINES_HEIGHT);
      const pointOf = (mark: Mark, side: 'value' | 'low' | 'high'): Point => ({
        x: placeOf(mark),
        y: mark[side],
      });
      // A period without images is not a zero, so the line stops there.
      const stretches = [...groupBy(inPanel, (mark) => mark.class).values()]
        .flatMap((own) => [...groupBy([...own.entries()], ([i, mark]) => placeOf(mark) - i).values()])
        .map((stretch) => stretch.map(([, mark]) => mark));
      const bands = stretches
        .filter((own) => own.some(({ low, high }) => high > low))
        .map((own) => {
          const outline = [
            ...own.map((mark) => pointOf(mark, 'high')),
            ...own.map((mark) => pointOf(mark, 'low')).reverse(),
          ];
          const look = {
            fill: own[0].colour,
            stroke: own[0].colour,
            'stroke-width': own.length > 1 ? 0 : 8,
            opacity: own.length > 1 ? 0.2 : 0.35,
          };
          return shape('path', { d: `${pathThrough(outline, x, y)}z`, ...look });
        });
      const pixelOf = (mark: Mark): Point => ({ x: x(placeOf(mark)), y: y(mark.value) });
      const strokes = interleavedLines(
        stretches.map((own) => ({ colour: own[0].colour, points: own.map(pixelOf) })),
      );
      const points = fannedOut(inPanel.map(pixelOf), x(1) - x(0) || width).map(
        ({ x: across, y: up, reach }, i) =>
          moved(
            across,
            up,
            clickable(inPanel[i], shape('circle', { r: reach }), symbols.get(inPanel[i].class) as Shape),
          ),
      );
      return [...shapes, ...bands, ...strokes, ...points];
    }
    return { title, height: LINES_HEIGHT, draw };
  });
  const band = shape('rect', {
    x: -8,
    y: -5,
    width: 16,
    height: 10,
    fill: 'currentColor',
    'fill-opacity': 0.2,
  });
  const legend = [
    ...[...symbols].map(([name, mark]) => ({ name, mark })),
    { name: MEANINGS[meaning], mark: rule(-8, 0, 8, 0, 0.8) },
    ...(meaning === 'estimate' ? [{ name: '95% range', mark: band }] : []),
  ];
  return { panels, narrowest: 340, legend, leftOut: dated.length - marks.length };
}

function chartOf(counts: ClassCounts, time: Time | undefined, shares: boolean, meaning: Meaning): Chart {
  const marks = marksOf(counts, shares, meaning);
  if (!time) return bars(marks, counts.groupings, shares, meaning);
  // A period whose pictures have no objects has counts of zero, but no shares.
  const hasValue = ({ datum }: Mark): boolean => !shares || groupOfRow(counts, datum).items > 0;
  const dated = marks.filter((mark) => mark.groups[time.key] && hasValue(mark));
  const others = counts.groupings.filter((each) => each !== time);
  return time.period === 'hour' && others.length === 0
    ? rhythms(dated, time, shares, meaning)
    : lines(dated, time, others, shares, meaning);
}

function meaningOf(counts: ClassCounts, figure: CountFigure): Meaning {
  if (figure === 'assigned' || isUncorrected(counts)) return 'assigned';
  return isAllKnown(counts) ? 'known' : 'estimate';
}

function countsTitle({ groupings, unit }: ClassCounts, shares: boolean, meaning: Meaning): string {
  const by = groupings.length > 0 ? `, by ${groupings.map(groupingTitle).join(' and ')}` : '';
  const { many } = nounOf(unit);
  const what = shares ? `Share of the ${unit === 'tile' ? 'area' : many}` : capitalised(many);
  return `${what} ${meaning === 'assigned' ? 'assigned to' : 'in'} each class${by}`;
}

/** What the chart leaves out. It is drawn on the chart, which is often passed on alone. */
function notesOf(
  { groups, rows, classes, unit }: ClassCounts,
  time: Time | undefined,
  leftOut: number,
): string[] {
  const noun = nounOf(unit);
  const undated = time
    ? sum(groups.map(({ items }, g) => (rows[g * classes.length].groups[time.key] ? 0 : items)))
    : 0;
  const unclassified = sum(groups.map(({ items }) => items)) - sum(rows.map(({ assigned }) => assigned));
  return [
    undated > 0 &&
      `Not drawn: ${noun.count(undated)} with no ${time?.period === 'hour' ? 'time of day' : 'date'}.`,
    unclassified > 0 &&
      `${noun.count(unclassified)} ${unclassified === 1 ? 'has' : 'have'} no class assigned yet.`,
    leftOut > 0 && `There is no room here for ${number(leftOut)} more counts. The table has them all.`,
  ].filter((note) => note !== false);
}

/** All panels are on one scale. A mark's datum is the place of its row. */
export function countsFigure(
  counts: ClassCounts,
  { shares = false, figure = 'estimate', width = 860 }: CountsLook,
): Figure {
  const { groupings } = counts;
  const meaning = meaningOf(counts, figure);
  const time = groupings.filter((each): each is Time => each.period !== undefined).at(-1);
  const { panels, narrowest, legend, leftOut } = chartOf(counts, time, shares, meaning);
  const columns = Math.max(1, Math.min(panels.length, Math.floor((width + GAP) / (narrowest + GAP))));
  const panelWidth = (width + GAP) / columns - GAP;
  const heading = panels[0]?.title ? LINE_HEIGHT + 2 : 0;
  const pitch = heading + (panels[0]?.height ?? 0) + GAP / 2;
  const top = key(legend, width);
  const bottom = top.height + pitch * Math.ceil(panels.length / columns);
  const placed = panels.map(({ title, draw }, i) =>
    moved(
      (i % columns) * (panelWidth + GAP),
      top.height + pitch * Math.floor(i / columns),
      heading > 0 && text(0, LINE_HEIGHT / 2, shortened(title, panelWidth), 'start', BOLD),
      moved(0, heading, draw(panelWidth)),
    ),
  );
  const notes = notesOf(counts, time, leftOut).map((note, i) =>
    text(0, bottom + 6 + i * LINE_HEIGHT, note, 'start', QUIET),
  );
  return {
    title: countsTitle(counts, shares, meaning),
    width,
    height: bottom + (notes.length > 0 ? notes.length * LINE_HEIGHT : -GAP / 2),
    shapes: [...top.shapes, ...placed, ...notes],
  };
}
