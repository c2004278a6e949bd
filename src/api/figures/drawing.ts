// A figure is a plain tree of SVG shapes, so that the window, the report and the command line all draw the same one.

export interface Shape {
  tag: string;
  /** Presentation attributes only, since the window allows no inline style. */
  attributes: Record<string, string | number>;
  children: (Shape | string)[];
  /** For a mark that can be clicked, the place of its datum. */
  datum?: number;
}

/** Text and rules take the colour of the text around them. */
export interface Figure {
  title: string;
  width: number;
  height: number;
  shapes: Shape[];
}

type Child = Shape | string | false | undefined;

export const shape = (
  tag: string,
  attributes: Shape['attributes'],
  ...children: (Child | Child[])[]
): Shape => ({
  tag,
  attributes: Object.fromEntries(
    Object.entries(attributes).map(([name, value]) => [
      name,
      typeof value === 'number' ? Number(value.toFixed(2)) : value,
    ]),
  ),
  children: children.flat().filter((child) => child !== false && child !== undefined),
});

export const moved = (x: number, y: number, ...children: (Child | Child[])[]): Shape =>
  shape('g', { transform: `translate(${x.toFixed(1)} ${y.toFixed(1)})` }, ...children);

export const FONT_SIZE = 12;
/** Nothing is measured, so this is a little more than a mean letter's width. */
const LETTER_WIDTH = 6.8;

export const textWidth = (words: string): number => LETTER_WIDTH * [...words].length;

export function shortened(words: string, width: number): string {
  const letters = [...words];
  const room = Math.max(3, Math.floor(width / LETTER_WIDTH + 1e-6));
  // Names that are alike mostly differ at their ends.
  return letters.length <= room
    ? words
    : `${letters.slice(0, Math.ceil(room / 2)).join('')}…${letters.slice(1 - Math.floor(room / 2) || letters.length).join('')}`;
}

export const QUIET = { 'fill-opacity': 0.7 };
export const BOLD = { 'font-weight': 600 };

/** `y` is the middle of the line. */
export const text = (
  x: number,
  y: number,
  words: string,
  anchor: 'start' | 'middle' | 'end' = 'start',
  look: Shape['attributes'] = {},
): Shape =>
  shape('text', { x, y: y + 0.35 * FONT_SIZE, 'text-anchor': anchor, fill: 'currentColor', ...look }, words);

export const rule = (x1: number, y1: number, x2: number, y2: number, opacity = 0.12): Shape =>
  shape('line', { x1, y1, x2, y2, stroke: 'currentColor', 'stroke-opacity': opacity });

/** About `count` round values, the first at or below `low` and the last at or above `high`. */
export function roundTicks(low: number, high: number, count: number, areWhole = false): number[] {
  const rough = (high - low || 1) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(
    areWhole ? 1 : 0,
    power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10),
  );
  const first = Math.floor(low / step + 1e-9);
  const steps = Math.max(1, Math.ceil(high / step - 1e-9) - first);
  return Array.from({ length: steps + 1 }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

export type Scale = (value: number) => number;

export const linearScale =
  ([low, high]: number[], from: number, to: number): Scale =>
  (value) =>
    high === low ? (from + to) / 2 : from + ((to - from) * (value - low)) / (high - low);

export const LINE_HEIGHT = 20;
const KEY_MARK_WIDTH = 22;

/** Marks with their names, in as many lines as they need. Each mark is drawn about the origin. */
export function key(
  entries: { name: string; mark: Shape }[],
  width: number,
): { shapes: Shape[]; height: number } {
  let x = 0;
  let y = LINE_HEIGHT / 2;
  const shapes = entries.map(({ name, mark }) => {
    const shown = shortened(name, Math.min(260, width - KEY_MARK_WIDTH));
    if (x > 0 && x + KEY_MARK_WIDTH + textWidth(shown) > width) {
      x = 0;
      y = y + LINE_HEIGHT;
    }
    const entry = moved(x, y, moved(8, 0, mark), text(KEY_MARK_WIDTH, 0, shown));
    x += KEY_MARK_WIDTH + textWidth(shown) + 14;
    return entry;
  });
  return { shapes, height: entries.length > 0 ? y + LINE_HEIGHT : 0 };
}

/** XML has no way to write a control character. */
const escaped = (value: string | number): string =>
  String(value)
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ')
    .replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);

function written(part: Shape | string): string {
  if (typeof part === 'string') return escaped(part);
  const attributes = Object.entries(part.attributes).map(([name, value]) => ` ${name}="${escaped(value)}"`);
  return `<${part.tag}${attributes.join('')}>${part.children.map(written).join('')}</${part.tag}>`;
}

const MARGIN = 20;
const TITLE_HEIGHT = 32;

/** The figure under its title, in dark on white whatever the theme, as a page wants it. */
export function svgText({ title, width, height, shapes }: Figure): string {
  const size = {
    width: Math.ceil(Math.max(width, 1.2 * textWidth(title)) + 2 * MARGIN),
    height: Math.ceil(height + TITLE_HEIGHT + 2 * MARGIN),
  };
  const page = {
    xmlns: 'http://www.w3.org/2000/svg',
    ...size,
    viewBox: `0 0 ${size.width} ${size.height}`,
    role: 'img',
  };
  const type = { color: '#1b1c21', 'font-family': 'Helvetica, Arial, sans-serif', 'font-size': FONT_SIZE };
  const heading = text(MARGIN, MARGIN + 6, title, 'start', { ...BOLD, 'font-size': 15 });
  const body = moved(MARGIN, MARGIN + TITLE_HEIGHT, shapes);
  return `${written(shape('svg', { ...page, ...type }, shape('title', {}, title), shape('rect', { ...size, fill: '#fff' }), heading, body))}\n`;
}
