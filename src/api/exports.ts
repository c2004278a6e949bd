import { z } from 'zod';
import type { Skipped } from './imports';
import { id, jobs, path, reply, request, run } from './request';
import { sizeSchema } from './settings';

export const EXPORT_FORMATS = ['csv', 'json', 'model', 'matrices', 'folders', 'report', 'confusion'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

const shard = z.object({ index: id, count: id }).refine(({ index, count }) => index <= count, 'must be from 1/n to n/n');

export const EXPORT_REQUESTS = {
  'export.write': request(
    z.object({ format: z.enum(EXPORT_FORMATS), out: path, run, size: sizeSchema.optional() }),
    reply<{ out: string; items: number }>(),
  ),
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
