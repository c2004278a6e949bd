import { z } from 'zod';
import { groupBy } from '../../../../model/numeric/arrays';
import type { Outline } from '../../../../model/regions/outlines';
import { A_CROWD, type Annotation, extentOf, TO_IGNORE } from '../format';
import { boxOutline, joinedOutline, pairsOf, turned } from '../geometry';
import { outlineOfRuns, runsOfLetters } from '../painted';
import { entry, figure, figures, format, maybeText, record, text } from './schema';

const flag = z
  .unknown()
  .optional()
  .transform((value) => Number(value) > 0);
const runLengths = z.object({ counts: z.union([z.string(), z.array(figure)]), size: figures });

const annotationSchema = entry({
  image_id: maybeText,
  category_id: maybeText,
  bbox: figures,
  segmentation: z
    .union([runLengths, z.array(z.array(figure)), z.array(figure).transform((flat) => [flat])])
    .catch([]),
  iscrowd: flag,
  ignore: flag,
  score: figure,
  attributes: record,
  class_source: maybeText,
});
type CocoAnnotation = z.output<typeof annotationSchema>;

function outlineOf({ segmentation }: CocoAnnotation): Outline {
  if (Array.isArray(segmentation))
    return joinedOutline(segmentation.filter(({ length }) => length >= 6).map(pairsOf));
  const { counts, size } = segmentation;
  // Its runs go down the columns.
  const runs = typeof counts === 'string' ? runsOfLetters(counts) : counts;
  return outlineOfRuns(runs, { rows: size[1], cols: size[0] }).map(([y, x]) => [x, y]);
}

function annotationOf(given: CocoAnnotation, className?: string): Annotation {
  const { bbox, segmentation, iscrowd, attributes, class_source } = given;
  if (given.ignore) return TO_IGNORE;
  if (iscrowd && Array.isArray(segmentation)) return A_CROWD;
  const outline = outlineOf(given);
  const shape = {
    outline: outline.length > 0 ? outline : turned(boxOutline(bbox), Number(attributes.rotation)),
    mayBeCrowd: iscrowd,
  };
  // Our own export says who gave each class.
  if (class_source)
    return { ...shape, className: ['person', 'check'].includes(class_source) ? className : undefined };
  return { ...shape, className, score: given.score };
}

const hasPlace = ({ bbox, segmentation }: CocoAnnotation): boolean =>
  bbox.length > 0 || !Array.isArray(segmentation) || segmentation.length > 0;

export const coco = format(
  'COCO',
  z
    .object({
      images: z.array(z.object({ id: text, file_name: z.string(), width: figure, height: figure })),
      annotations: z.array(annotationSchema),
      unlabelled_annotations: z.array(annotationSchema).catch([]),
      categories: z.array(entry({ id: maybeText, name: maybeText })).catch([]),
    })
    .refine(({ annotations }) => annotations.length === 0 || annotations.some(hasPlace)),
  ({ images, annotations, unlabelled_annotations, categories }, { note }) => {
    const names = new Map(categories.map(({ id, name }) => [id, name]));
    if (annotations.some(({ category_id }) => !names.has(category_id)))
      note('some objects have no class, because their category is not in its list');
    const byImage = groupBy([...annotations, ...unlabelled_annotations], ({ image_id }) => String(image_id));
    const byId = groupBy(images, ({ id }) => id);
    return [...new Set([...byId.keys(), ...byImage.keys()])].map((id) => {
      const [image, ...others] = byId.get(id) ?? [];
      const isInDoubt = others.some(({ file_name }) => file_name !== image.file_name);
      return {
        name: image?.file_name ?? `the image with the id ${id}`,
        extent: extentOf(image?.width, image?.height),
        annotations: (byImage.get(id) ?? []).map((each) =>
          isInDoubt
            ? { reason: 'is for an id that several pictures have' }
            : annotationOf(each, names.get(each.category_id)),
        ),
      };
    });
  },
);
