import { basename } from 'node:path';
import { z } from 'zod';
import type { Outline } from '../../../../model/regions/outlines';
import { A_LINE, A_TAG, type Annotation, extentOf, ofUnreadKind } from '../format';
import { boxOutline, cornerOutline, ellipseOutline, pairsOf, turned } from '../geometry';
import { outlineOfRuns } from '../painted';
import { figure, format, listOf, maybeText, record } from './schema';

type Element = Record<string, unknown>;

const elements = listOf(record);

/** Each with its name. An attribute is text, and is none of them. */
const childrenOf = (parent: Element): [string, Element][] =>
  Object.entries(parent).flatMap(([kind, value]) =>
    typeof value === 'object' ? elements.parse(value).map((each): [string, Element] => [kind, each]) : [],
  );

const numbersIn = (list: unknown): number[] =>
  String(list)
    .split(/[;,]/)
    .map((each) => figure.parse(each));

function annotationsOf([kind, shape]: [string, Element]): Annotation[] {
  const of = (...names: string[]): number[] => names.map((name) => figure.parse(shape[name]));
  const drawn = (outline: Outline): Annotation => ({
    outline: turned(outline, Number(shape.rotation)),
    className: maybeText.parse(shape.label),
    isMachines: shape.source === 'auto',
    group: Number(shape.group_id) > 0 ? String(shape.group_id) : undefined,
  });
  switch (kind) {
    case 'box':
      return [drawn(cornerOutline(of('xtl', 'ytl', 'xbr', 'ybr')))];
    case 'polygon':
      return [drawn(pairsOf(numbersIn(shape.points)))];
    case 'points':
      return pairsOf(numbersIn(shape.points)).map((point) => drawn([point]));
    case 'ellipse':
      return [drawn(ellipseOutline(of('cx', 'cy', 'rx', 'ry')))];
    case 'mask': {
      const [left, top, cols, rows] = of('left', 'top', 'width', 'height');
      if (shape.rle === undefined) return [drawn(boxOutline([left, top, cols, rows]))];
      return [drawn(outlineOfRuns(numbersIn(shape.rle), { rows, cols }, [left, top]))];
    }
    case 'polyline':
      return [A_LINE];
    case 'tag':
      return [A_TAG];
    default:
      return [ofUnreadKind(kind)];
  }
}

export const cvat = format(
  'CVAT',
  z.object({ annotations: z.object({ image: elements, track: elements }) }),
  ({ annotations: { image, track } }, { file }) => {
    const pictures = image.map((each) => ({
      name: String(each.name),
      extent: extentOf(each.width, each.height),
      annotations: childrenOf(each).flatMap(annotationsOf),
    }));
    const tracked = track
      .flatMap(childrenOf)
      .map(() => ({ reason: 'is on a track in a video; export "CVAT for images" instead' }));
    return tracked.length > 0
      ? [...pictures, { name: basename(file), annotations: tracked, isUnfinished: true }]
      : pictures;
  },
);
