// The annotation formats that have a line for each object.

import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { parse as parseYaml } from 'yaml';
import { groupBy } from '../../../model/numeric/arrays';
import { namesClasses, namesFiles } from '../tables/headings';
import { textOf } from '../text';
import { type AnnotationFormat, boxOutline, cornerOutline, extentOf, pairsOf, SHARES } from './format';

const NAME_FILES = [
  'classes.txt',
  'data.yaml',
  'dataset.yaml',
  'data.yml',
  'obj.names',
  'classes.names',
  '_darknet.labels',
];
/** As in `data.yaml` beside `labels/train/a.txt`. */
const FOLDERS_UP = 3;

function yoloNames(file: string): Record<string, unknown> | undefined {
  for (let up = 0, folder = dirname(file); up < FOLDERS_UP; up++, folder = dirname(folder)) {
    const found = NAME_FILES.map((name) => join(folder, name)).find(existsSync);
    if (!found) continue;
    const text = textOf(readFileSync(found));
    return /\.ya?ml$/.test(found)
      ? parseYaml(text)?.names
      : { ...text.split('\n').map((name) => name.trim()) };
  }
  return undefined;
}

export const yolo: AnnotationFormat = {
  title: 'YOLO',
  read({ file, text }, note) {
    const lines = text
      .split('\n')
      .filter((line) => line.trim())
      .map((line) => line.trim().split(/\s+/).map(Number));
    const isOurs =
      lines.length === 0 ||
      lines.some((line) => line.length >= 5 && Number.isInteger(line[0]) && line.every(Number.isFinite));
    if (!/\.txt$/i.test(file) || !isOurs) return null;
    const names = yoloNames(file);
    if (!names && lines.length > 0)
      note('no classes.txt or data.yaml is near it, so its classes have numbers for names');
    const annotations = lines.map(([kind, ...values]) => {
      const [x, y, w, h] = values;
      // A figure left over is a detector's confidence.
      const isMachines = values.length % 2 === 1;
      return {
        outline:
          values.length < 6
            ? boxOutline([x - w / 2, y - h / 2, w, h])
            : pairsOf(isMachines ? values.slice(0, -1) : values),
        className: isMachines ? undefined : String(names?.[kind] || kind),
      };
    });
    return [{ name: basename(file).slice(0, -4), extent: SHARES, annotations }];
  },
};

/** In the order that they are tried. Each has a pattern for each of its columns. */
const LAYOUTS: { headings: RegExp[]; outline(values: number[]): ReturnType<typeof boxOutline> }[] = [
  {
    headings: [
      /^(xmin|minx|x1|left|xtl)$/,
      /^(ymin|miny|y1|top|ytl)$/,
      /^(xmax|maxx|x2|right|xbr)$/,
      /^(ymax|maxy|y2|bottom|ybr)$/,
    ],
    outline: cornerOutline,
  },
  {
    headings: [
      /^(cx|xc|xcent(er|re)|cent(er|re)x)$/,
      /^(cy|yc|ycent(er|re)|cent(er|re)y)$/,
      /^(w|width)$/,
      /^(h|height)$/,
    ],
    outline: ([x, y, w, h]) => boxOutline([x - w / 2, y - h / 2, w, h]),
  },
  {
    headings: [/^(x|xmin|left|bx)$/, /^(y|ymin|top|by)$/, /^(w|width)$/, /^(h|height)$/],
    outline: boxOutline,
  },
  {
    headings: [
      /^(x|cx|cent(er|re|roid)x|locationcenterx|col(umn)?)$/,
      /^(y|cy|cent(er|re|roid)y|locationcentery|row)$/,
    ],
    outline: pairsOf,
  },
];

/** `header` may be any row, and gives null unless it names a picture and a place. */
export function readBoxTable(
  header: string[],
  rows: string[][],
  note: (clause: string) => void,
): ReturnType<AnnotationFormat['read']> {
  const body = rows.filter((row) => row.some(Boolean));
  const plain = header.map((heading) => heading.toLowerCase().replace(/[^a-z\d]|^(bbox|box|roi)/g, ''));
  const columnsOf = ({ headings }: (typeof LAYOUTS)[number]): number[] =>
    headings.map((pattern) => plain.findIndex((heading) => pattern.test(heading)));
  const layout = LAYOUTS.find((each) => !columnsOf(each).includes(-1));
  const picture = header.findIndex(namesFiles);
  if (!layout || picture < 0) return null;
  const columns = columnsOf(layout);
  const isMachines = plain.some((heading) => /^(score|conf|confidence|probability)$/.test(heading));
  const label = isMachines
    ? -1
    : header.findIndex(
        (heading, column) =>
          !columns.includes(column) && (namesClasses(heading) || /^(name|species)$/i.test(heading)),
      );
  const classes =
    label >= 0
      ? `the classes from "${header[label]}"`
      : isMachines
        ? 'no classes, because its scores show that a machine made it'
        : 'no classes';
  note(
    `the pictures were taken from "${header[picture]}", the places from "${columns.map((column) => header[column]).join('", "')}", and ${classes}`,
  );
  const figuresOf = (row: string[]): number[] =>
    columns.map((column) => Number((row[column] || 'none').normalize('NFKC').replace(',', '.')));
  const areShares = body.every((row) => !figuresOf(row).some((value) => value > 1));
  const sizes = [/^(image|img)?width$/, /^(image|img)?height$/].map((pattern) =>
    plain.findIndex((heading, column) => !columns.includes(column) && pattern.test(heading)),
  );
  return [...groupBy(body, (row) => row[picture] ?? '')].map(([name, own]) => ({
    name,
    extent: areShares ? SHARES : extentOf(own[0][sizes[0]], own[0][sizes[1]]),
    // A row with no figures at all says that its picture has no objects.
    annotations: own
      .filter((row) => columns.some((column) => row[column]))
      .map((row) => ({ outline: layout.outline(figuresOf(row)), className: row[label] })),
  }));
}
