import { z } from 'zod';
import type { Account } from './accounts';
import { type Assumption, assumeSchema } from './assumptions';
import { ROLES } from './labels';
import {
  matrixChoicesSchema,
  type TableContents,
  type TableLayout,
  tableRulesSchema,
  type UnitChanges,
} from './matrix-tables';
import { nounOf, type Unit } from './nouns';
import { id, name, nothing, path, reply, request } from './request';
import { type Sides, sidesSchema } from './sides';
import type { Tally } from './tally';
import type { Warning } from './warnings';
import { counted, number } from './wording';

export const FOLDER_MEANINGS = ['ignore', 'label', 'truth'] as const;
export type FolderMeaning = (typeof FOLDER_MEANINGS)[number];

export const ARRAY_MEANINGS = ['images', 'matrices'] as const;

const rangeSchema = z
  .object({ low: z.number(), high: z.number() })
  .refine(({ low, high }) => high > low, 'must rise');
/** The values that become black and white. */
export type Range = z.infer<typeof rangeSchema>;

/** One band is shown as grey, and three as red, green and blue. They count from 1. */
const bandsSchema = z.array(id).min(1).max(3);

/** The seconds between the frames that are taken from a video. */
export const DEFAULT_EVERY = 1;
export const EVERY_RANGE = { least: 0.01, most: 86_400 };
const everySchema = z.number().min(EVERY_RANGE.least).max(EVERY_RANGE.most);

/** How files become items. A project keeps one set of rules, and its models carry it as `levels`. */
export const readingRulesSchema = z.object({
  /** The ranges by which images of more than eight bits are brought to eight. */
  integer: rangeSchema.optional(),
  float: rangeSchema.optional(),
  /** Each such image has its own range instead. */
  each: z.boolean().optional(),
  bands: bandsSchema.optional(),
  /** Absent from a model of the first release, whose arrays are read as they were then. */
  arrays: z.enum([...ARRAY_MEANINGS, 'by-shape']).optional(),
  /** That of the videos that were last imported. */
  every: everySchema.optional(),
  /** For matrices that came from a table. */
  sides: sidesSchema.optional(),
  table: tableRulesSchema.optional(),
});
export type ReadingRules = z.infer<typeof readingRulesSchema>;

export interface Skipped {
  path: string;
  reason: string;
}

/** What the user may say about the rules. `auto` leaves it to Skewmix again. */
const readingChoicesSchema = z.object({
  range: z.union([rangeSchema, z.enum(['auto', 'each'])]).optional(),
  bands: z.union([bandsSchema, z.literal('auto')]).optional(),
});
export type ReadingChoices = z.infer<typeof readingChoicesSchema>;

export interface ReadingSummary {
  /** Null where no image has more than eight bits. */
  range: Range | 'each' | null;
  isRangeChosen: boolean;
  /** Null where they are the first three. */
  bands: number[] | null;
  /** How many there are to choose from. */
  bandCount: number;
}

export const hasReadingChoices = ({ range, bandCount }: ReadingSummary): boolean =>
  range !== null || bandCount > 1;

const bound = (value: number): string =>
  value.toLocaleString('en-GB', { maximumSignificantDigits: Number.isInteger(value) ? 21 : 4 });

export const rangeText = ({ low, high }: Range): string => `${bound(low)} to ${bound(high)}`;

/** Where classes come from: the likeliest folders, the folders at one level from 1, or the files' names. */
const classSourceSchema = z.union([z.enum(['auto', 'names']), id]);
export type ClassSource = z.infer<typeof classSourceSchema>;

/** Whether other pixels at a known path are an edit (`update`) or another picture (`add`). */
export const CHANGED_PIXELS = ['auto', 'update', 'add'] as const;
export type ChangedPixels = (typeof CHANGED_PIXELS)[number];

const importChoicesSchema = readingChoicesSchema.extend({
  folders: z.enum(FOLDER_MEANINGS),
  classesFrom: classSourceSchema.optional(),
  /** What the classes inside an .npz or Parquet file are. They are labels, unless `folders` is truth. */
  carried: z.enum(FOLDER_MEANINGS).optional(),
  /** The question that the classes answer, which is added if it is new. Left out, it is the one that they answered before. */
  question: name.min(1).optional(),
  /** For each level of folders from the top, the field that its names go into, or ''. */
  fields: z.array(name).max(100).optional(),
  arrays: z.enum(ARRAY_MEANINGS).optional(),
  /** Left out, a video keeps its rate, and a new one takes its folder's. */
  every: everySchema.optional(),
  changed: z.enum(CHANGED_PIXELS).optional(),
  assume: assumeSchema,
});
export type ImportChoices = z.infer<typeof importChoicesSchema>;

export interface FoundClass {
  name: string;
  files: number;
}

export interface ClassChoice {
  from: ClassSource;
  classes: FoundClass[];
}

export interface FolderLevel {
  /** From 1. */
  level: number;
  /** The first few names of its folders. */
  examples: string[];
  /** The field that it seems to hold, if any. */
  field: string | null;
  /** Among the survey's choices, the one that takes the classes from it, or −1. */
  choice: number;
}

export interface SourceSurvey {
  name: string;
  files: number;
  /** The classes that the likeliest folders give. */
  folders: FoundClass[];
  /** The ways of taking classes that are worth offering, likeliest first. */
  choices: ClassChoice[];
  levels: FolderLevel[];
  /** The choice that is likely to be meant, or −1. */
  likeliest: number;
  /** The classes inside .npz and Parquet files. */
  carried: FoundClass[];
  /** How many of the files are named as stacks. */
  stacks: number;
  /** And as videos. */
  videos: number;
  /** How to get ffmpeg, if they need it and there is none. */
  howToGetFfmpeg: string | null;
  /** The first thing that could not be opened, if any. */
  skipped: Skipped[];
  /** A folder of annotations among the sources, by which a project that is not yet cut up could be. */
  annotations: string | null;
  /** In a project that is cut up, the import reads them itself, and their classes are likely to answer this. */
  annotationsQuestion: string | null;
  assumptions: Assumption[];
}

/** What has become of the items that a project had from an import's sources. */
interface FileChanges {
  unchanged: number;
  /** Their pictures have been edited. */
  updated: number;
  moved: number;
  /** A new picture is at their path. They stay, marked as missing. */
  replaced: number;
  /** The others whose pictures are no longer on disk. */
  missing: number;
}

/** What an import would do. */
export interface ImportForecast extends FileChanges {
  /** A new file that did not have to be read counts as one, whatever it holds. */
  added: number;
  /** How many of those are videos. */
  videos: number;
  /** Each location that holds another folder than before, with the name that this one gets. */
  otherFolders: { before: string; name: string }[];
}

/** What the classes from one level will mean, unless the user says otherwise. */
export interface LikelyMeaning {
  from: ClassSource;
  /** Null where the sources answered different questions before. */
  question: string | null;
  /** What they were taken as before, if anything. */
  role: FolderMeaning | null;
  /** The classes were taken from this level before. */
  isRemembered: boolean;
}

/** Whether the import does more than add images. */
export const touchesItems = ({ updated, moved, replaced, missing, otherFolders }: ImportForecast): boolean =>
  updated + moved + replaced + missing + otherFolders.length > 0;

export function forecastText({
  added,
  videos,
  updated,
  moved,
  replaced,
  missing,
  otherFolders,
}: ImportForecast): string {
  const [other] = otherFolders;
  const toOther = other ? ` to “${other.name}”` : '';
  const deeds = [
    added > videos && `add ${counted(added - videos, 'new image')}${toOther}`,
    videos > 0 && `add frames from ${counted(videos, 'video')}${toOther}`,
    moved > 0 && `follow ${counted(moved, 'image that has', 'images that have')} moved`,
    updated > 0 && `update ${counted(updated, 'image that was', 'images that were')} edited`,
    replaced + missing > 0 &&
      `keep ${counted(replaced + missing, 'image that is', 'images that are')} no longer there, marked as missing`,
  ].filter((deed) => deed !== false);
  const keepsApart = other
    ? `This is another folder than “${other.before}”, whose images keep their labels. `
    : '';
  if (deeds.length === 0) return `${keepsApart}The project has all of these images already.`;
  return `${keepsApart}Skewmix will ${new Intl.ListFormat('en-GB').format(deeds)}.`;
}

export function importSummary(
  {
    imported,
    updated,
    unchanged,
    moved,
    replaced,
    missing,
    removed,
    reread,
    skipped,
  }: Omit<ImportReport, 'cancelled'>,
  unit?: Unit,
): string {
  const others = {
    updated,
    moved,
    missing: replaced + missing,
    unchanged,
    skipped: skipped.length,
    removed,
    'read again': reread,
  };
  const parts = Object.entries(others).flatMap(([word, count]) =>
    count > 0 ? `${number(count)} ${word}` : [],
  );
  return `Imported ${unit ? nounOf(unit).count(imported) : counted(imported, 'item')}${parts.length > 0 ? `; ${parts.join(', ')}` : ''}.`;
}

export interface ImportReport extends ReadingSummary, FileChanges {
  imported: number;
  /** Pages that an array no longer has, because it was read in another way. */
  removed: number;
  /** Earlier items that look different under a new range or new bands. */
  reread: number;
  skipped: Skipped[];
  cancelled: boolean;
  /** The import's id, by which its new items can be shown or removed. Null if there are none. */
  import: number | null;
  /** Those that its classes answer. */
  questions: string[];
  assumptions: Assumption[];
  /** What came with the images, and could be read as label tables. */
  labelTables: string[];
  warnings: Warning[];
}

export const predictedText = (predicted: number): string =>
  predicted > 0 ? ` The latest run has predicted a class for ${counted(predicted, 'new item')}.` : '';

export interface TableReport {
  /** The one that the classes answer. Null for tags, each of which is a question. */
  question: string | null;
  labelled: number;
  /** What it does to the answers, and the account's count of those that it replaces. */
  account: Account;
  replaced: number;
  unmatched: number;
  /** What became of each row. */
  tally: Tally;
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
  assumptions: Assumption[];
  warnings: Warning[];
}

/** Each is a heading, or a column's number from 1. */
const tableChoicesSchema = z.object({
  pathColumn: name.min(1).optional(),
  labelColumn: name.min(1).optional(),
  /** Whose answers they are. Left out, a column may say, and otherwise they are the user's own. */
  author: name.min(1).optional(),
  /** The question that they answer, which is added if it is new. Left out, it is the first, unless they are another's classes. */
  question: name.min(1).optional(),
  /** Each class is a tag, and an item may have several. */
  tags: z.boolean().optional(),
  assume: assumeSchema,
});
export type TableChoices = z.infer<typeof tableChoicesSchema>;

export interface TablePreview {
  columns: string[];
  /** The first few. */
  rows: string[][];
  /** Null where it has to be chosen. */
  pathColumn: string | null;
  /** The name by which one-hot columns are chosen together, if the table has them. */
  oneHot: string | null;
  /** Those that were made in matching it, or before that failed. */
  assumptions: Assumption[];
}

export interface MatrixPreview extends Pick<TablePreview, 'columns' | 'rows' | 'assumptions'> {
  /** Null where it has to be chosen. */
  layout: TableLayout | null;
  /** With those that are left out. */
  measurements: string[];
  /** The columns that have one value for each unit. */
  constants: string[];
  /** Why it cannot be imported so, as a clause. */
  problem: string | null;
  reading: {
    contents: TableContents;
    first: { name: string; matrix: (number | null)[][] };
    changes: UnitChanges;
    skipped: Skipped[];
    warnings: Warning[];
  } | null;
}

/** The name of the import that holds what a watch has brought in. */
export const WATCHED_IMPORT = 'New files';

export interface Watch {
  /** The names of those that are watched. */
  folders: string[];
  /** Folders that were dropped on a browser, and so are only copies. Each is watched once it is relinked to its original. */
  copies: { id: number; name: string }[];
}

export interface GivenFile {
  path: string;
  kind: 'project' | 'images' | 'table' | 'model';
  /** It was dropped on a browser, so Skewmix has only a copy of it. */
  isCopy: boolean;
}

export const IMPORT_REQUESTS = {
  'import.identify': request(z.object({ paths: z.array(path) }), reply<GivenFile[]>()),
  'import.survey': request(
    z.object({ sources: z.array(path).min(1), assume: assumeSchema }),
    reply<SourceSurvey>(),
  ),
  'import.forecast': request(
    z.object({
      sources: z.array(path).min(1),
      changed: z.enum(CHANGED_PIXELS).default('auto'),
      every: everySchema.optional(),
      assume: assumeSchema,
    }),
    /** `every` is the rate that the first video would be read at. */
    reply<ImportForecast & { meanings: LikelyMeaning[]; every?: number }>(),
  ),
  /** What the import would do to the answers of the images that the project has already. */
  'import.rehearse': request(importChoicesSchema.extend({ sources: z.array(path).min(1) }), reply<Account>()),
  'import.run': request(
    importChoicesSchema.extend({ sources: z.array(path).min(1) }),
    reply<ImportReport & { predicted: number }>(),
  ),
  /** Imports each file that comes into the project's folders, until the activity `watch` is cancelled. */
  'import.watch': request(nothing, reply<Watch>()),
  'import.reading': request(nothing, reply<ReadingSummary>()),
  'import.preview': request(readingChoicesSchema, reply<{ id: number; url: string }[]>()),
  'import.reread': request(readingChoicesSchema, reply<ImportReport>()),
  /** Whether a table is to be offered as measurements, and not as labels or predictions. */
  'matrices.recognise': request(z.object({ file: path }), reply<boolean>()),
  'matrices.preview': request(matrixChoicesSchema.extend({ file: path }), reply<MatrixPreview>()),
  'matrices.import': request(
    matrixChoicesSchema.extend({ file: path }),
    reply<ImportReport & { table: TableContents; predicted: number }>(),
  ),
  /** Null unless the project's matrices came from a table. */
  'matrices.sides': request(nothing, reply<Sides | null>()),
  'labels.table': request(
    tableChoicesSchema.extend({ file: path, as: z.enum(ROLES), apply: z.boolean() }),
    reply<TableReport>(),
  ),
  'labels.preview': request(tableChoicesSchema.extend({ file: path }), reply<TablePreview>()),
};
