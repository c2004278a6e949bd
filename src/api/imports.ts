import { z } from 'zod';
import { ROLES } from './labels';
import { id, name, path, reply, request } from './request';
import type { Warning } from './warnings';

export const FOLDER_MEANINGS = ['ignore', 'label', 'truth'] as const;
export type FolderMeaning = (typeof FOLDER_MEANINGS)[number];

export const ARRAY_MEANINGS = ['images', 'matrices'] as const;

const rangeSchema = z.object({ low: z.number(), high: z.number() }).refine(({ low, high }) => high > low, 'must rise');
/** The values that become black and white. */
export type Range = z.infer<typeof rangeSchema>;

/** One band is shown as grey, and three as red, green and blue. They count from 1. */
const bandsSchema = z.array(id).min(1).max(3);

/** How files become items. A project keeps one set of rules, and its models carry it as `levels`. */
export const readingRulesSchema = z.object({
  /** The ranges by which images of more than eight bits are brought to eight. */
  integer: rangeSchema.optional(),
  float: rangeSchema.optional(),
  /** Each such image has its own range instead. */
  each: z.boolean().optional(),
  bands: bandsSchema.optional(),
  arrays: z.enum(ARRAY_MEANINGS).optional(),
});
export type ReadingRules = z.infer<typeof readingRulesSchema>;

export interface Skipped {
  path: string;
  reason: string;
}

export interface SourceSurvey {
  name: string;
  files: number;
  folders: { name: string; files: number }[];
}

export interface ImportReport {
  imported: number;
  updated: number;
  unchanged: number;
  skipped: Skipped[];
  cancelled: boolean;
  /** The import's id, by which its new items can be shown or removed. Null if there are none. */
  import: number | null;
}

export interface TableReport {
  labelled: number;
  /** Of those, how many had another class before. */
  replaced: number;
  unmatched: number;
  /** The first of the unmatched rows. */
  unmatchedRows: { row: number; path: string }[];
  classes: { name: string; items: number; isNew: boolean }[];
  /** The first few joins, to check by eye. */
  sample: { cell: string; path: string; label: string }[];
  /** Set when the file does not say how its text is encoded. */
  guessedEncoding?: string;
  /** The columns that were taken. Null for a vector, which has none. */
  pathColumn: string | null;
  labelColumn: string | null;
  warnings: Warning[];
}

/** Each is a heading, or a column's number from 1. */
const tableChoicesSchema = z.object({ pathColumn: name.min(1).optional(), labelColumn: name.min(1).optional() });
export type TableChoices = z.infer<typeof tableChoicesSchema>;

export interface TablePreview {
  columns: string[];
  /** The first few. */
  rows: string[][];
  /** Null where it has to be chosen. */
  pathColumn: string | null;
  /** The name by which one-hot columns are chosen together, if the table has them. */
  oneHot: string | null;
}

export const IMPORT_REQUESTS = {
  'import.survey': request(z.object({ sources: z.array(path).min(1) }), reply<SourceSurvey>()),
  'import.run': request(z.object({ sources: z.array(path).min(1), folders: z.enum(FOLDER_MEANINGS) }), reply<ImportReport>()),
  'labels.table': request(tableChoicesSchema.extend({ file: path, as: z.enum(ROLES), apply: z.boolean() }), reply<TableReport>()),
  'labels.preview': request(z.object({ file: path, pathColumn: name.min(1).optional() }), reply<TablePreview>()),
};
