// Which of a TIFF file's directories make up each item: pyramids are one image, and so are the channels of a stack.
import { LIMITS } from '../../../../api/limits';
import { groupBy, range } from '../../../../model/numeric/arrays';
import type { Guess } from '../../guesses';
import { cutShort } from '../samples';
import type { Directory } from './directories';

/** One plane at each of its sizes, the largest first. */
export type Pyramid = Directory[];

/** A level's shape may differ by this share from the full image's, through rounding. A label or a thumbnail differs more. */
const SHAPE_TOLERANCE = 0.05;

const isLevelOf = (full: Directory, level: Directory): boolean =>
  !level.isMask &&
  level.cols < full.cols &&
  Math.abs((level.cols / level.rows) * (full.rows / full.cols) - 1) < SHAPE_TOLERANCE;

function pyramidsOf(directories: Directory[], description: string, guesses: Guess[]): Pyramid[] {
  const [first] = directories;
  const halves = (level: Directory, i: number): boolean =>
    i === 0 || (Math.abs(2 * level.cols - directories[i - 1].cols) <= 1 && isLevelOf(first, level));
  const looksLikePyramid =
    directories.length > (first.isTiled ? 1 : 2) && directories.every(halves) && !directories[1].isReduced;
  if (looksLikePyramid)
    guesses.push({
      code: 'guessed-pyramid',
      clause: 'each of its pages is half the one before, so it was read as one image',
    });
  // A slide scanner's other pages are levels, a thumbnail and the slide's label, and are not marked.
  const isOneImage = looksLikePyramid || description.startsWith('Aperio');
  const isFull = (directory: Directory): boolean =>
    isOneImage ? directory === first : !directory.isReduced && !directory.isMask;
  const all = directories.flatMap((directory) => [directory, ...directory.children]);
  const pyramids: Pyramid[] = [];
  for (const directory of all) {
    const last = pyramids.at(-1);
    // A full image stands in a subdirectory only when its page is a thumbnail.
    if (isFull(directory) && (directory.subifd < 0 || directories[directory.page].isReduced))
      pyramids.push([directory]);
    else if (last && isLevelOf(last[0], directory) && last[0].samples === directory.samples)
      last.push(directory);
  }
  return pyramids.length > 0 ? pyramids : [[first]];
}

/** `stride` planes lie between one channel and the next. */
function byChannel(planes: Pyramid[], channels: number, stride: number): Pyramid[][] {
  const itemOf = (plane: number): number =>
    Math.floor(plane / (stride * channels)) * stride + (plane % stride);
  return [...groupBy(range(planes.length), itemOf).values()].map((members) =>
    members.map((plane) => planes[plane]),
  );
}

/** ImageJ gives a very large stack one directory, and lays the planes one after another. */
async function contiguousPlanes(first: Directory, count: number, fileBytes: number): Promise<Pyramid[]> {
  const planeBytes = Math.ceil((first.cols * first.samples * first.bits) / 8) * first.rows;
  const [start] = await first.numbers('StripOffsets');
  if (count > LIMITS.items || !(planeBytes > 0 && start + count * planeBytes <= fileBytes)) throw cutShort();
  return range(count).map((plane) => [{ ...first, shift: plane * planeBytes }]);
}

async function imageJItems(
  planes: Pyramid[],
  description: string,
  fileBytes: number,
): Promise<Pyramid[][] | null> {
  if (!description.startsWith('ImageJ=')) return null;
  const stated = (name: string): number =>
    Number(new RegExp(`^${name}=(\\d+)`, 'm').exec(description)?.[1] ?? 1) || 1;
  const [[first]] = planes;
  const isContiguous =
    planes.length === 1 && stated('images') > 1 && first.compression === 1 && !first.isTiled;
  const all = isContiguous ? await contiguousPlanes(first, stated('images'), fileBytes) : planes;
  const channels = first.samples === 1 && all.length % stated('channels') === 0 ? stated('channels') : 1;
  return byChannel(all, channels, 1);
}

/** Null unless the description accounts for every plane, which that of a set of several files does not. */
function omeItems(planes: Pyramid[], description: string): Pyramid[][] | null {
  const items: Pyramid[][][] = [];
  let used = 0;
  for (const series of description.split(/<(?:\w+:)?Pixels\s/).slice(1)) {
    const attribute = (element: string, name: string): string | undefined =>
      new RegExp(`(?:^|\\s)${name}=["']([^"']*)`).exec(element)?.[1];
    const [head] = series.split('>', 1);
    const order = [...(attribute(head, 'DimensionOrder') ?? 'XYCZT').slice(2, 5)];
    const sizeOf = (axis: string): number =>
      Number(attribute(head, `Size${axis}`) ?? 1) / (axis === 'C' ? (planes[used]?.[0].samples ?? 1) : 1);
    if (order.join('').replace(/[^CZT]/g, '').length < 3) return null;
    const strideOf = (axis: string): number =>
      order.slice(0, order.indexOf(axis)).reduce((stride, each) => stride * sizeOf(each), 1);
    const count = sizeOf('C') * sizeOf('Z') * sizeOf('T');
    if (!(Number.isInteger(sizeOf('C')) && count >= 1 && used + count <= planes.length)) return null;
    const ordered = planes.slice(used, used + count);
    // Planes may be stored in another order, each with its place.
    const places = series.match(/<(?:\w+:)?TiffData\s[^>]*/g) ?? [];
    for (const place of places.length === count ? places : []) {
      const at = order.reduce(
        (sum, axis) => sum + strideOf(axis) * Number(attribute(place, `First${axis}`) ?? 0),
        0,
      );
      const plane = planes[Number(attribute(place, 'IFD'))];
      if (plane && ordered[at]) ordered[at] = plane;
    }
    items.push(byChannel(ordered, sizeOf('C'), strideOf('C')));
    used += count;
  }
  return used === planes.length ? items.flat() : null;
}

/** tifffile describes an array as JSON, and names its axes if it was told them. */
function shapedItems(planes: Pyramid[], description: string): Pyramid[][] | null {
  const [, shape, axes] = /^\{"shape": \[([\d, ]+)\].*"axes": "(\w*C\w*)YX"/.exec(description) ?? [];
  if (!axes) return null;
  const sizes = shape.split(',').slice(0, axes.length).map(Number);
  const product = (some: number[]): number => some.reduce((total, size) => total * size, 1);
  const channel = axes.indexOf('C');
  return product(sizes) === planes.length
    ? byChannel(planes, sizes[channel], product(sizes.slice(channel + 1)))
    : null;
}

/** For each item, its channels. */
export async function itemsOf(
  directories: Directory[],
  fileBytes: number,
): Promise<{ items: Pyramid[][]; guesses: Guess[] }> {
  const guesses: Guess[] = [];
  const description = await directories[0].text('ImageDescription');
  const planes = pyramidsOf(directories, description, guesses);
  const described =
    (await imageJItems(planes, description, fileBytes)) ??
    omeItems(planes, description) ??
    shapedItems(planes, description);
  const areAlike = ([[first], ...others]: Pyramid[]): boolean =>
    others.every(
      ([other]) =>
        (['rows', 'cols', 'bits', 'format'] as const).every((key) => other[key] === first[key]) &&
        other.samples === 1 &&
        first.samples === 1,
    );
  if (described?.every(areAlike)) return { items: described, guesses };
  if (planes.length > 1 && /<(\w+:)?OME\b/.test(description))
    guesses.push({
      code: 'guessed-planes',
      clause: 'its OME description does not match its planes, so each plane was read as an item',
    });
  return { items: planes.map((plane) => [plane]), guesses };
}
