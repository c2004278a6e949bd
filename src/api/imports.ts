import { z } from 'zod';
import { ROLES } from './labels';
import { path, reply, request } from './request';

export const FOLDER_MEANINGS = ['ignore', 'label', 'truth'] as const;
export type FolderMeaning = (typeof FOLDER_MEANINGS)[number];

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
}

export const IMPORT_REQUESTS = {
  'import.survey': request(z.object({ sources: z.array(path).min(1) }), reply<SourceSurvey>()),
  'import.run': request(z.object({ sources: z.array(path).min(1), folders: z.enum(FOLDER_MEANINGS) }), reply<ImportReport>()),
  'labels.table': request(z.object({ file: path, as: z.enum(ROLES), apply: z.boolean() }), reply<TableReport>()),
};
