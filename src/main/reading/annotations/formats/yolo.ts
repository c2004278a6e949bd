// YOLO has a line for each object. What a long line means is decided for all the files together.
import { parse } from 'node:path';
import type { ClassList } from '../class-lists';
import { type AnnotatedPicture, type Annotation, NO_PLACE, type Reading, SHARES } from '../format';
import { centredOutline, pairsOf } from '../geometry';

export interface YoloFile {
  file: string;
  /** Each is a class's number, and then the figures. */
  lines: number[][];
  list?: ClassList;
}

const isLine = (line: number[]): boolean =>
  line.length >= 5 && Number.isInteger(line[0]) && line.every(Number.isFinite);

/** Null for a text of another kind. */
export function yoloLines(text: string): number[][] | null {
  const lines = text
    .split('\n')
    .filter((line) => line.trim())
    .map((line) => line.trim().split(/\s+/).map(Number));
  return lines.length === 0 || lines.some(isLine) ? lines : null;
}

const MEANINGS = {
  polygons: 'read them as polygons',
  'key-points': 'read each as a box with key points',
  tracks: 'read them as a tracker’s, which end in a confidence and an id',
};
type Meaning = keyof typeof MEANINGS;

/** Each key point is followed by 0, 1 or 2, for how well it is seen. */
const hasVisibilities = (rest: number[]): boolean =>
  rest.length % 3 === 0 && rest.every((value, i) => i % 3 < 2 || [0, 1, 2].includes(value));

/** A key point that is not seen is at zero. */
function hasPointsInBox([x, y, w, h, ...rest]: number[]): boolean {
  const step = rest.length % 2 === 0 ? 2 : 3;
  const isInBox = (px: number, py: number): boolean =>
    Math.abs(px - x) <= 0.55 * w && Math.abs(py - y) <= 0.55 * h;
  const fits = x - w / 2 > -0.01 && y - h / 2 > -0.01 && x + w / 2 < 1.01 && y + h / 2 < 1.01;
  // The corners of a polygon would be near each other, and its second would pass for a size.
  const isCorner = Math.hypot(w - rest[0], h - rest[1]) <= 2 * Math.hypot(x - rest[0], y - rest[1]);
  return (
    fits &&
    !isCorner &&
    rest.every((px, i) => i % step > 0 || px + rest[i + 1] === 0 || isInBox(px, rest[i + 1]))
  );
}

const endsInId = (figures: number[]): boolean =>
  Number.isInteger(figures.at(-1)) && figures[figures.length - 1] >= 1;

function meaningOf(files: YoloFile[], { assumptions }: Reading): Meaning {
  const long = files
    .filter(({ list }) => !list?.keyFigures)
    .flatMap(({ lines }) => lines.filter((line) => isLine(line) && line.length > 6))
    .map((line) => line.slice(1));
  if (long.length === 0) return 'polygons';
  const areAlike = long.every(({ length }) => length === long[0].length);
  const even = long.filter(({ length }) => length % 2 === 0);
  let likely: Meaning = 'polygons';
  if (areAlike && long.every((figures) => hasVisibilities(figures.slice(4)))) likely = 'key-points';
  else if (even.length > 0 && even.every(endsInId)) likely = 'tracks';
  // A share of the lines is enough, since a key point may stray from its box.
  else if (areAlike && long.filter(hasPointsInBox).length > 0.8 * long.length) likely = 'key-points';
  if (likely === 'polygons' && !areAlike && !assumptions.chosen['long-lines']) return likely;
  return assumptions.decide('long-lines', 'The lines of the YOLO files hold more than a box.', {
    [likely]: MEANINGS[likely],
    ...MEANINGS,
  });
}

function annotationOf(line: number[], meaning: Meaning, list?: ClassList): Annotation {
  if (!isLine(line)) return NO_PLACE;
  const [kind, ...figures] = line;
  const className = list?.names.get(String(kind)) ?? String(kind);
  if (list?.keyFigures || meaning === 'key-points') {
    // A detector gives each key point a confidence, or ends the line with its own.
    const rest = figures.slice(4);
    const isMachines = list?.keyFigures
      ? rest.length > list.keyFigures
      : rest.length % 2 === 1 && !hasVisibilities(rest);
    return { outline: centredOutline(figures), className, isMachines };
  }
  let extra = figures.length % 2;
  if (meaning === 'tracks' && extra === 0 && figures.length > 4) extra = 2;
  const place = figures.slice(0, figures.length - extra);
  return {
    outline: place.length === 4 ? centredOutline(place) : pairsOf(place),
    className,
    isMachines: extra > 0,
  };
}

/** A picture for each file. */
export function readYolo(files: YoloFile[], reading: Reading): (AnnotatedPicture & { file: string })[] {
  const meaning = meaningOf(files, reading);
  return files.map(({ file, lines, list }) => {
    if (lines.some((line) => isLine(line) && !list?.names.has(String(line[0]))))
      reading.note(
        file,
        list
          ? `some of its classes are not in ${parse(list.file).base}, so they have numbers for names`
          : 'no classes.txt or data.yaml is near it, so its classes have numbers for names',
      );
    const annotations = lines.map((line) => annotationOf(line, meaning, list));
    return { file, name: parse(file).name, extent: SHARES, annotations };
  });
}
