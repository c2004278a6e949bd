// A table with a row for each box or point.
import { groupBy } from '../../../../model/numeric/arrays';
import type { Outline } from '../../../../model/regions/outlines';
import { namesClasses, namesFiles } from '../../tables/headings';
import { A_CROWD, type AnnotatedPicture, type Annotation, extentOf, type Note, SHARES } from '../format';
import { boxOutline, centredOutline, cornerOutline, pairsOf } from '../geometry';

/** In the order that they are tried. Each has a pattern for each of its columns. */
const LAYOUTS: { headings: RegExp[]; outline(values: number[]): Outline }[] = [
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
    outline: centredOutline,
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

const figureIn = (cell?: string): number =>
  cell ? Number(cell.normalize('NFKC').replace(',', '.')) : Number.NaN;

/** `header` may be any row, and gives null unless it names a picture and a place. */
export function readBoxTable(header: string[], rows: string[][], note: Note): AnnotatedPicture[] | null {
  const body = rows.filter((row) => row.some(Boolean));
  const plain = header.map((heading) => heading.toLowerCase().replace(/[^a-z\d]|^(bbox|box|roi)/g, ''));
  const columnsOf = ({ headings }: (typeof LAYOUTS)[number]): number[] =>
    headings.map((pattern) => plain.findIndex((heading) => pattern.test(heading)));
  const layout = LAYOUTS.find((each) => !columnsOf(each).includes(-1));
  const picture = header.findIndex(namesFiles);
  if (!layout || picture < 0) return null;
  const columns = columnsOf(layout);
  const score = plain.findIndex((heading) => /^(score|conf|confidence|probability)$/.test(heading));
  const crowd = plain.findIndex((heading) => /^(iscrowd|isgroupof)$/.test(heading));
  const label = header.findIndex(
    (heading, column) =>
      !columns.includes(column) && (namesClasses(heading) || /^(name|species)$/i.test(heading)),
  );
  const classes = label >= 0 ? `the classes from "${header[label]}"` : 'no classes';
  note(
    `the pictures were taken from "${header[picture]}", the places from "${columns.map((column) => header[column]).join('", "')}", and ${classes}`,
  );
  const figuresOf = (row: string[]): number[] => columns.map((column) => figureIn(row[column]));
  function annotationOf(row: string[], outline: Outline): Annotation {
    if (!columns.some((column) => row[column]))
      return { reason: 'gives no place, and so stands for a picture with no objects' };
    if (/^(1|true)$/i.test(row[crowd] ?? '')) return A_CROWD;
    return { outline, className: row[label], score: figureIn(row[score]) };
  }
  const areShares = body.every((row) => !figuresOf(row).some((value) => value > 1));
  const sizes = [/^(image|img)?width$/, /^(image|img)?height$/].map((pattern) =>
    plain.findIndex((heading, column) => !columns.includes(column) && pattern.test(heading)),
  );
  return [...groupBy(body, (row) => row[picture] ?? '')].map(([name, own]) => ({
    name,
    extent: areShares ? SHARES : extentOf(own[0][sizes[0]], own[0][sizes[1]]),
    annotations: own.map((row) => annotationOf(row, layout.outline(figuresOf(row)))),
  }));
}
