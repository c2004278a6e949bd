// Pascal VOC, and the XML of MIT's LabelMe, which has the same frame.
import { parse } from 'node:path';
import { z } from 'zod';
import type { Outline } from '../../../../model/regions/outlines';
import { type Annotation, extentOf } from '../format';
import { cornerOutline, pairsOf } from '../geometry';
import { entry, figure, format, listOf, maybeText, record } from './schema';

const objectSchema = entry({
  name: maybeText,
  deleted: maybeText,
  bndbox: record,
  polygon: record,
  segm: entry({ box: record }),
  part: listOf(z.unknown()),
  score: figure,
  confidence: figure,
});

/** `first` is the number of the first pixel. */
function outlineOf({ bndbox, polygon, segm }: z.output<typeof objectSchema>, first: number): Outline {
  const listed = listOf(entry({ x: figure, y: figure })).parse(polygon.pt);
  if (listed.length === 2) return cornerOutline(listed.flatMap(({ x, y }) => [x, y]));
  if (listed.length > 0) return listed.map(({ x, y }) => [x, y]);
  const numbered: number[] = [];
  for (let i = 1; `x${i}` in polygon; i++)
    numbered.push(figure.parse(polygon[`x${i}`]), figure.parse(polygon[`y${i}`]));
  if (numbered.length >= 6) return pairsOf(numbered);
  const box = { ...segm.box, ...bndbox };
  const [x1, y1, x2, y2] = ['xmin', 'ymin', 'xmax', 'ymax'].map((name) => figure.parse(box[name]));
  return cornerOutline([
    Math.min(x1, x2) - first,
    Math.min(y1, y2) - first,
    Math.max(x1, x2),
    Math.max(y1, y2),
  ]);
}

export const voc = format(
  'Pascal VOC',
  z.object({
    annotation: z.object({
      filename: maybeText,
      size: record,
      source: entry({ database: maybeText }),
      object: listOf(objectSchema),
    }),
  }),
  ({ annotation: { filename, size, source, object } }, { file }) => {
    // The original data count pixels from 1, and most tools that copy its format count from 0.
    const first = Number(/VOC/.test(source.database ?? ''));
    const annotations = object.flatMap((each): Annotation[] => [
      each.deleted === '1'
        ? { reason: 'is marked as deleted' }
        : {
            outline: outlineOf(each, first),
            className: each.name,
            score: Number.isNaN(each.score) ? each.confidence : each.score,
          },
      ...each.part.map(() => ({ reason: 'is a part of an object, such as its head' })),
    ]);
    // Its file has often been renamed with the picture, and the name inside it has not.
    return [
      { name: parse(file).name, otherName: filename, extent: extentOf(size.width, size.height), annotations },
    ];
  },
);
