// The annotation formats that are JSON or XML. A schema says which one a file is. A value that is wrong or missing
// becomes NaN, so that its annotation is reported and the others are read.

import { basename } from 'node:path';
import { z } from 'zod';
import { groupBy } from '../../../model/numeric/arrays';
import type { Outline } from '../../../model/regions/outlines';
import {
  type AnnotatedPicture,
  type Annotation,
  type AnnotationFile,
  type AnnotationFormat,
  boxOutline,
  cornerOutline,
  ellipseOutline,
  extentOf,
  pairsOf,
  SHARES,
  turned,
} from './format';

const figure = z.coerce.number().catch(Number.NaN);
const figures = z.array(figure).catch([]);
const points = z.array(z.tuple([figure, figure])).catch([]);
const text = z.union([z.string(), z.number()]).transform(String);
const maybeText = text.optional().catch(undefined);
/** XML gives a single element as itself, and several as a list. */
const listOf = <Item extends z.ZodType>(item: Item) =>
  z.preprocess((value) => [value ?? []].flat(), z.array(item));

const format = <Schema extends z.ZodType>(
  title: string,
  schema: Schema,
  read: (data: z.output<Schema>, file: AnnotationFile) => AnnotatedPicture[],
): AnnotationFormat => ({
  title,
  read(file) {
    const { data } = schema.safeParse(file.data);
    return data === undefined ? null : read(data as z.output<Schema>, file);
  },
});

const coco = format(
  'COCO',
  z
    .object({
      images: z.array(z.object({ id: text, file_name: z.string(), width: figure, height: figure })),
      annotations: z.array(
        z.object({
          image_id: maybeText,
          category_id: maybeText,
          bbox: figures,
          segmentation: z.array(figures).catch([]),
          iscrowd: figure,
          score: figure,
          class_source: maybeText,
        }),
      ),
      categories: z.array(z.object({ id: text, name: text })).catch([]),
    })
    .refine(
      ({ annotations }) =>
        annotations.length === 0 ||
        annotations.some(({ bbox, segmentation }) => bbox.length + segmentation.length > 0),
    ),
  ({ images, annotations, categories }) => {
    const names = new Map(categories.map(({ id, name }) => [id, name]));
    const known = new Map(images.map((image) => [image.id, image]));
    const byImage = groupBy(
      annotations.filter(({ iscrowd }) => !iscrowd),
      ({ image_id }) => String(image_id),
    );
    return [...new Set([...known.keys(), ...byImage.keys()])].map((id) => ({
      name: known.get(id)?.file_name ?? `the image with the id ${id}`,
      extent: extentOf(known.get(id)?.width, known.get(id)?.height),
      annotations: (byImage.get(id) ?? []).map(
        ({ bbox, segmentation, category_id, score, class_source }) => ({
          outline:
            segmentation.length === 1 && segmentation[0].length >= 6
              ? pairsOf(segmentation[0])
              : bbox.length > 0
                ? boxOutline(bbox)
                : pairsOf(segmentation.flat()),
          // A score marks a machine's answer, and our own export says who gave each.
          className: (class_source ? ['person', 'check'].includes(class_source) : Number.isNaN(score))
            ? names.get(category_id as string)
            : undefined,
        }),
      ),
    }));
  },
);

const megaDetector = format(
  'MegaDetector',
  z.object({
    images: z.array(
      z.object({
        file: z.string(),
        detections: z.array(z.object({ conf: figure, bbox: figures })).nullish(),
      }),
    ),
    info: z
      .object({ detector_metadata: z.object({ typical_detection_threshold: z.number() }) })
      .optional()
      .catch(undefined),
  }),
  ({ images, info }) =>
    images.flatMap(({ file, detections }) => {
      // It lists boxes down to a confidence of nearly nothing, and this is what its makers advise.
      const sure = detections?.filter(
        ({ conf }) => !(conf < (info?.detector_metadata.typical_detection_threshold ?? 0.2)),
      );
      return sure
        ? { name: file, extent: SHARES, annotations: sure.map(({ bbox }) => ({ outline: boxOutline(bbox) })) }
        : [];
    }),
);

function labelMeOutline(kind: string | undefined, given: Outline): Outline {
  if (given.length !== 2) return given;
  const [[x, y], [otherX, otherY]] = given;
  const radius = Math.hypot(otherX - x, otherY - y);
  return kind === 'circle' ? ellipseOutline(x, y, radius, radius) : cornerOutline(given.flat());
}

const labelMe = format(
  'LabelMe',
  z.object({
    shapes: z.array(z.object({ label: maybeText, points, shape_type: maybeText })),
    imagePath: maybeText,
    imageWidth: figure,
    imageHeight: figure,
  }),
  ({ shapes, imagePath, imageWidth, imageHeight }, { file }) => [
    {
      name: imagePath ?? basename(file, '.json'),
      extent: extentOf(imageWidth, imageHeight),
      annotations: shapes.map(({ label, points, shape_type }) => ({
        outline: labelMeOutline(shape_type, points),
        className: label,
      })),
    },
  ],
);

const studioResults = z
  .array(
    z.object({
      was_cancelled: z.boolean().catch(false),
      result: z.array(
        z.object({
          id: maybeText,
          original_width: figure,
          original_height: figure,
          value: z.record(z.string(), z.unknown()).catch({}),
        }),
      ),
    }),
  )
  .catch([]);

/** Its figures are percentages, and a box turns about its first corner. */
function studioAnnotations(
  results: z.output<typeof studioResults>[number]['result'],
  arePeoples: boolean,
): Annotation[] {
  return [
    ...groupBy(
      results.filter(({ value }) => 'x' in value || 'points' in value),
      (result) => result.id ?? result,
    ).values(),
  ].map((parts) => {
    const value = Object.assign({}, ...parts.map((part) => part.value));
    const { width, height } = extentOf(parts[0].original_width, parts[0].original_height) ?? SHARES;
    const [x, y, w, h, across, down, rotation] = [
      'x',
      'y',
      'width',
      'height',
      'radiusX',
      'radiusY',
      'rotation',
    ].map((name) => Number(value[name]));
    const given: Outline =
      'points' in value
        ? points.parse(value.points)
        : 'radiusX' in value
          ? ellipseOutline(x, y, across, down)
          : 'height' in value
            ? boxOutline([x, y, w, h])
            : [[x, y]];
    const inPixels = turned(
      given.map(([px, py]) => [px * width, py * height]),
      [(x || 0) * width, (y || 0) * height],
      rotation || 0,
    );
    const names = Object.entries(value).find(([key]) => key.endsWith('labels'))?.[1];
    return {
      outline: inPixels.map(([px, py]) => [px / width / 100, py / height / 100]),
      className: arePeoples && Array.isArray(names) ? maybeText.parse(names[0]) : undefined,
    };
  });
}

const labelStudio = format(
  'Label Studio',
  listOf(
    z.object({
      data: z.record(z.string(), z.unknown()),
      annotations: studioResults,
      predictions: studioResults,
    }),
  ).refine((tasks) =>
    tasks.some(({ annotations, predictions }) =>
      [...annotations, ...predictions].some(({ result }) => studioAnnotations(result, true).length > 0),
    ),
  ),
  (tasks) =>
    tasks.flatMap(({ data, annotations, predictions }) => {
      const latest = annotations.filter(({ was_cancelled }) => !was_cancelled).at(-1);
      const result = (latest ?? predictions.at(-1))?.result;
      const name = String(data.image ?? Object.values(data).find((value) => typeof value === 'string'));
      return result
        ? { name, extent: SHARES, annotations: studioAnnotations(result, latest !== undefined) }
        : [];
    }),
);

const voc = format(
  'Pascal VOC',
  z.object({
    annotation: z.object({
      filename: maybeText,
      size: z.object({ width: figure, height: figure }).optional().catch(undefined),
      source: z.object({ database: maybeText }).optional().catch(undefined),
      object: listOf(z.object({ name: maybeText, bndbox: z.record(z.string(), figure).catch({}) })),
    }),
  }),
  ({ annotation: { filename, size, source, object } }, { file }) => {
    // The original data count pixels from 1, and the tools that copy its format count from 0.
    const first = Number(/VOC/.test(source?.database ?? ''));
    const annotations = object.map(({ name, bndbox: { xmin, ymin, xmax, ymax } }) => ({
      outline: boxOutline([xmin - first, ymin - first, xmax - xmin + first, ymax - ymin + first]),
      className: name,
    }));
    // Its file has often been renamed with the picture, and the name inside it has not.
    return [
      {
        name: basename(file).replace(/\.xml$/i, ''),
        otherName: filename,
        extent: extentOf(size?.width, size?.height),
        annotations,
      },
    ];
  },
);

const cvatShapes = listOf(z.record(z.string(), z.unknown()));
const cvatPoints = ({ points }: Record<string, unknown>): Outline =>
  pairsOf(String(points).split(/[;,]/).map(Number));

const cvat = format(
  'CVAT',
  z.object({
    annotations: z.object({
      image: listOf(
        z.object({
          name: text,
          width: figure,
          height: figure,
          box: cvatShapes,
          polygon: cvatShapes,
          points: cvatShapes,
          ellipse: cvatShapes,
          mask: cvatShapes,
        }),
      ),
    }),
  }),
  ({ annotations: { image } }) =>
    image.map(({ name, width, height, box, polygon, points, ellipse, mask }) => {
      const read = (
        shapes: Record<string, unknown>[],
        outlinesOf: (of: (...names: string[]) => number[], shape: Record<string, unknown>) => Outline[],
      ): Annotation[] =>
        shapes.flatMap((shape) =>
          outlinesOf((...names) => names.map((each) => Number(shape[each])), shape).map((outline) => {
            const middle = [0, 1].map(
              (axis) => outline.reduce((total, point) => total + point[axis], 0) / outline.length,
            ) as [number, number];
            return {
              outline: turned(outline, middle, Number(shape.rotation) || 0),
              className: shape.source === 'auto' ? undefined : maybeText.parse(shape.label),
            };
          }),
        );
      return {
        name,
        extent: extentOf(width, height),
        annotations: [
          ...read(box, (of) => [cornerOutline(of('xtl', 'ytl', 'xbr', 'ybr'))]),
          ...read(polygon, (_, shape) => [cvatPoints(shape)]),
          ...read(points, (_, shape) => cvatPoints(shape).map((point) => [point])),
          ...read(ellipse, (of) => [
            ellipseOutline(...(of('cx', 'cy', 'rx', 'ry') as [number, number, number, number])),
          ]),
          ...read(mask, (of) => [boxOutline(of('left', 'top', 'width', 'height'))]),
        ],
      };
    }),
);

export const DOCUMENT_FORMATS = [coco, megaDetector, labelMe, labelStudio, voc, cvat];
