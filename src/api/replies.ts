import type { RunListing } from './runs';

export interface ClassInfo {
  id: number;
  name: string;
  /** An index into the palette. It stays with the class. */
  colour: number;
  labelled: number;
}

export interface Counts {
  items: number;
  labelled: number;
  accepted: number;
  truth: number;
  excluded: number;
  unlabelled: number;
}

export interface ProjectSummary {
  file: string;
  name: string;
  /** Changes whenever an item's pixels may have, so that it can key caches. */
  contents: string;
  hasImages: boolean;
  counts: Counts;
  classes: ClassInfo[];
  runs: RunListing[];
  undo: string | null;
  redo: string | null;
  /** Imported folders and files that are no longer where they were. */
  missingRoots: { id: number; name: string; location: string }[];
}

export interface Example {
  id: string;
  title: string;
  description: string;
  credit: string;
}

export interface AppState {
  project: ProjectSummary | null;
  recent: { file: string; name: string }[];
  examples: Example[];
}

export interface Prediction {
  group: number;
  confidence: number;
}

export interface Item {
  id: number;
  path: string;
  width: number;
  height: number;
  label: number | null;
  /** The label is an accepted prediction, not a person's. */
  accepted: boolean;
  truth: number | null;
  excluded: boolean;
  /** A person has looked at this label again, and stands by it. */
  confirmed: boolean;
  prediction: Prediction | null;
}

export interface ItemList {
  ids: number[];
  /** In a review queue, why each item is there. */
  reasons?: string[];
  /** Among suspect labels, the likelier class of each. */
  suggestedClasses?: number[];
}

/** For every item in id order; −1 where there is none. The last two are empty without a run. */
export interface MapMarks {
  labels: number[];
  groups: number[];
  confidences: number[];
}

export interface Audit {
  suspectLabels: { path: string; label: string; suggested: string }[];
  outliers: { path: string }[];
  duplicates: string[][];
}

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

export interface FolderListing {
  folder: string;
  parent: string | null;
  separator: string;
  entries: { name: string; path: string; isFolder: boolean }[];
}

export type ActivityKind = 'import' | 'fit' | 'export' | 'explore';

export interface Progress {
  stage: string;
  done: number;
  total: number;
  /** The log-likelihood so far of the latest fits. */
  traces?: { name: string; values: number[] }[];
}

export interface Activity extends Progress {
  kind: ActivityKind;
}

export type MenuCommand =
  | 'open-project'
  | 'close-project'
  | 'import-folder'
  | 'import-files'
  | 'read-labels'
  | 'export'
  | 'undo'
  | 'redo'
  | 'select-all'
  | 'classify'
  | 'shortcuts';

export type AppEvent =
  { type: 'changed' } | { type: 'activities'; activities: Activity[] } | { type: 'command'; command: MenuCommand };
