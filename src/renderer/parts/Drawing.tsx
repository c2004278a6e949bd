// Shows a figure, and saves one.
import { ImageDown } from 'lucide-react';
import { createElement, type KeyboardEvent, type ReactNode } from 'react';
import { type Figure, FONT_SIZE, type Shape, svgText } from '../../api/figures/drawing';
import { IconButton } from './controls';
import { Menu, type MenuEntries } from './menus';
import { attempt } from './Toasts';

const reactName = (attribute: string): string =>
  attribute.replace(/-(\w)/g, (_, letter) => letter.toUpperCase());

function elementOf(part: Shape | string, onPick?: (datum: number) => void): ReactNode {
  if (typeof part === 'string') return part;
  const { tag, attributes, children, datum } = part;
  const props = Object.fromEntries(
    Object.entries(attributes).map(([name, value]) => [reactName(name), value]),
  );
  const picking = datum !== undefined &&
    onPick && {
      role: 'button',
      tabIndex: -1,
      onClick: () => onPick(datum),
      onKeyDown: ({ key }: KeyboardEvent) => key === 'Enter' && onPick(datum),
    };
  return createElement(tag, { ...props, ...picking }, ...children.map((child) => elementOf(child, onPick)));
}

export function Drawing({ figure, onPick }: { figure: Figure; onPick?(datum: number): void }): ReactNode {
  const { title, width, height, shapes } = figure;
  const frame = {
    className: 'drawing',
    role: 'group',
    'aria-label': title,
    width,
    height,
    fontSize: FONT_SIZE,
  };
  return createElement('svg', frame, ...shapes.map((each) => elementOf(each, onPick)));
}

/** Sharp enough to print, and within what a canvas can hold. */
const PNG_SCALE = 3;
const LONGEST_PNG_SIDE = 12_000;

async function pngOf(svg: string): Promise<Blob> {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const scale = Math.min(PNG_SCALE, LONGEST_PNG_SIDE / Math.max(image.width, image.height));
  const canvas = new OffscreenCanvas(Math.round(scale * image.width), Math.round(scale * image.height));
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

/** Long enough for the download to have begun. */
const KEPT_MILLISECONDS = 60_000;

/** The desktop app asks where. */
async function saveFigure(figure: Figure, format: 'png' | 'svg'): Promise<void> {
  const svg = svgText(figure);
  const href = URL.createObjectURL(
    format === 'png' ? await pngOf(svg) : new Blob([svg], { type: 'image/svg+xml' }),
  );
  Object.assign(document.createElement('a'), { href, download: `${figure.title}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MILLISECONDS);
}

/** The figure is drawn only when it is asked for. */
export const savingEntries = (draw: () => Figure): MenuEntries =>
  (['png', 'svg'] as const).map((format) => ({
    label: `Picture as ${format.toUpperCase()}`,
    run: () => attempt(() => saveFigure(draw(), format)),
  }));

export const SaveFigure = ({
  name,
  draw,
  more = [],
}: {
  name: string;
  draw(): Figure;
  more?: MenuEntries;
}): ReactNode => (
  <Menu entries={[...savingEntries(draw), ...more]}>
    <IconButton label={`Save ${name}`} icon={ImageDown} />
  </Menu>
);
