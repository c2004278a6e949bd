import { z } from 'zod';
import { type Assumption, assumeSchema } from './assumptions';
import { name, nothing, path, reply, request } from './request';
import type { Warning } from './warnings';

/** A named piece of metadata that items may have, such as a site or a camera. */
export interface Field {
  name: string;
  /** How many items have a value, and how many different values there are. */
  items: number;
  values: number;
}

export const fieldSourceSchema = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('table'), file: path, pathColumn: name.optional(), assume: assumeSchema }),
  /** A regular expression on the items' paths. Each named group is a field. */
  z.object({ kind: z.literal('pattern'), pattern: name.min(1) }),
  /** A name for each level of folders in the items' paths, from the top or from `below`. An empty name skips its level. */
  z.object({ kind: z.literal('folders'), names: z.array(name).max(100), below: path.optional() }),
]);
export type FieldSource = z.infer<typeof fieldSourceSchema>;

export interface FieldReport {
  fields: string[];
  /** How many items were given a value. */
  matched: number;
  /** The first few of them, with a value for each of `fields`, to check by eye. */
  sample: { path: string; values: string[] }[];
  assumptions: Assumption[];
  warnings: Warning[];
}

/** A field that a pattern would take from the paths, with one of its values and a path that has it. */
export interface FieldInPaths {
  name: string;
  pattern: string;
  value: string;
  path: string;
}

export const FIELD_REQUESTS = {
  'fields.list': request(nothing, reply<Field[]>()),
  /** In natural order. */
  'fields.values': request(z.object({ name }), reply<{ value: string; items: number }[]>()),
  /** A path with as many levels of folders as any has. */
  'fields.examplePath': request(nothing, reply<string>()),
  /** The field on which a table that begins with these rows could be joined, if the paths hold one. */
  'fields.inPaths': request(
    z.object({ columns: z.array(z.string()), rows: z.array(z.array(z.string())).max(10) }),
    reply<FieldInPaths | null>(),
  ),
  'fields.add': request(
    z.object({ source: fieldSourceSchema, apply: z.boolean().default(true) }),
    reply<FieldReport>(),
  ),
  'fields.delete': request(z.object({ name }), reply()),
};
