// A schema says which format a file has. A value that is wrong or missing becomes NaN, so that its entry is reported and the others are read.
import { z } from 'zod';
import type { AnnotatedPicture, AnnotationFile, AnnotationFormat } from '../format';

export const figure = z.union([z.number(), z.string().trim().min(1).transform(Number)]).catch(Number.NaN);
export const figures = z.array(figure).catch([]);
export const points = z
  .array(
    z
      .tuple([figure, figure])
      .rest(z.unknown())
      .transform(([x, y]): [number, number] => [x, y]),
  )
  .catch([]);
export const text = z.union([z.string(), z.number()]).transform(String);
export const maybeText = text.optional().catch(undefined);
export const record = z.record(z.string(), z.unknown()).catch({});

/** XML gives a single element as itself, and several as a list. */
export const listOf = <Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> =>
  z.preprocess((value) => [value ?? []].flat(), z.array(item));

/** Every field must have a fallback. Anything that is no object is then an entry with nothing in it. */
export const entry = <Fields extends z.ZodRawShape>(
  fields: Fields,
): z.ZodType<z.output<z.ZodObject<Fields>>> => z.preprocess((value) => record.parse(value), z.object(fields));

export const format = <Schema extends z.ZodType>(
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
