import { z } from 'zod';
import type { Skipped } from './imports';
import { id, jobs, name, nothing, path, reply, request, run } from './request';
import { sizeSchema } from './settings';
import type { Warning } from './warnings';

/** The name of one of the formats that `export.formats` lists. */
export type ExportFormat = string;

export interface ExportOption {
  name: ExportFormat;
  /** For a menu. */
  title: string;
  /** Follows the project's name in the name that is offered. A folder's has no extension. */
  ending: string;
  /** What it cannot be made without: a run, or a run that was scored. */
  needs: 'run' | 'scores' | null;
}

export interface Exported {
  out: string;
  items: number;
  warnings: Warning[];
}

const shard = z.object({ index: id, count: id }).refine(({ index, count }) => index <= count, 'must be from 1/n to n/n');

export const EXPORT_REQUESTS = {
  'export.formats': request(nothing, reply<ExportOption[]>()),
  'export.write': request(z.object({ format: name.max(50), out: path, run, size: sizeSchema.optional() }), reply<Exported>()),
  /** `model` is a model file, or a run of the open project. */
  'export.predictions': request(
    z.object({
      model: z.union([path, id]),
      sources: z.array(path).min(1),
      out: path,
      shard: shard.default({ index: 1, count: 1 }),
      jobs,
    }),
    reply<{ predicted: number; skipped: Skipped[] }>(),
  ),
};
