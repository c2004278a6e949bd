import { parse, win32 } from 'node:path';
import { PNG } from 'pngjs';
import { z } from 'zod';
import type { Outline } from '../../../../model/regions/outlines';
import { A_LINE, type Annotation, extentOf, ofUnreadKind } from '../format';
import { cornerOutline, ellipseOutline } from '../geometry';
import { outlineOfRuns, runsOfPixels } from '../painted';
import { entry, figure, format, maybeText, points } from './schema';

const shapeSchema = entry({
  label: maybeText,
  points,
  shape_type: maybeText,
  group_id: maybeText,
  score: figure,
  mask: maybeText,
});
type LabelMeShape = z.output<typeof shapeSchema>;

/** It is a PNG file of the box between its two points. */
function maskOutline({ mask = '', points: [[left, top] = [0, 0]] }: LabelMeShape): Outline {
  try {
    const { width, height, data } = PNG.sync.read(Buffer.from(mask, 'base64'));
    const grid = { rows: height, cols: width };
    const runs = runsOfPixels(grid, (at) => data[4 * at] > 0);
    return outlineOfRuns(runs, grid, [Math.floor(left), Math.floor(top)]);
  } catch {
    return [];
  }
}

function annotationsOf(shape: LabelMeShape): Annotation[] {
  const { points: given, shape_type: kind, label, group_id, score } = shape;
  const drawn = (outline: Outline): Annotation => ({ outline, className: label, group: group_id, score });
  switch (kind) {
    case 'line':
    case 'linestrip':
      return [A_LINE];
    case 'circle': {
      const [x, y, edgeX, edgeY] = given.flat();
      const radius = Math.hypot(edgeX - x, edgeY - y);
      return [drawn(ellipseOutline([x, y, radius, radius]))];
    }
    case 'mask':
      return [drawn(maskOutline(shape))];
    case 'point':
    case 'points':
      return given.length > 0 ? given.map((point) => drawn([point])) : [drawn([])];
    case undefined:
    case 'polygon':
    case 'rectangle':
    case 'rotation':
    case 'oriented_rectangle':
    case 'quadrilateral':
      return [drawn(given.length === 2 && kind !== 'polygon' ? cornerOutline(given.flat()) : given)];
    default:
      return [ofUnreadKind(kind)];
  }
}

export const labelMe = format(
  'LabelMe',
  z.object({ shapes: z.array(shapeSchema), imagePath: maybeText, imageWidth: figure, imageHeight: figure }),
  ({ shapes, imagePath, imageWidth, imageHeight }, { file }) => {
    const own = parse(file).name;
    // Its file has often been renamed with the picture, and the name inside it has not.
    const isCurrent = imagePath !== undefined && win32.parse(imagePath).name === own;
    return [
      {
        name: isCurrent ? imagePath : own,
        otherName: isCurrent ? own : imagePath,
        extent: extentOf(imageWidth, imageHeight),
        annotations: shapes.flatMap(annotationsOf),
      },
    ];
  },
);
