import { z } from 'zod';
import type { CaseSummary } from './cases';
import { ACTIVITY_KINDS } from './events';
import type { Question } from './questions';
import type { RegionSummary } from './regions';
import { id, ids, name, nothing, path, reply, request } from './request';
import type { RunListing } from './runs';
import type { askedSettingsSchema } from './tasks';
import type { Warning } from './warnings';
import { counted, number } from './wording';

export interface ClassInfo {
  id: number;
  name: string;
  /** An index into the palette. It stays with the class, unless the classes have an order. */
  colour: number;
  /** Its place in the order, from 0. Null for a class outside it, and for all where there is none. */
  grade: number | null;
  /** What a network reads in place of its name. */
  description: string | null;
  labelled: number;
  /** With the accepted predictions and the spot checks. */
  answered: number;
}

/** `items` is the sum of the others, but for `truth`, which cuts across them. */
export interface Counts {
  items: number;
  labelled: number;
  accepted: number;
  /** Withheld answers, and answers to spot checks. */
  truth: number;
  checked: number;
  excluded: number;
  unlabelled: number;
}

export interface ProjectSummary {
  file: string;
  name: string;
  /** Changes whenever the items, their paths or their pixels may have, so that it can key caches. */
  contents: string;
  hasImages: boolean;
  /** Its items are the units of a table. */
  hasUnits: boolean;
  /** Null while no picture is cut up. */
  regions: RegionSummary | null;
  /** Null where each item stands alone. */
  cases: CaseSummary | null;
  questions: Question[];
  /** The one that the counts, classes and runs are of. */
  question: Question;
  /** The user's chosen name, and whether anyone else has answered. */
  author: string | null;
  hasColleagues: boolean;
  counts: Counts;
  classes: ClassInfo[];
  runs: RunListing[];
  undo: string | null;
  redo: string | null;
  /** How many items had no file, or another picture in it, at the last import. */
  missing: number;
  /** Imported folders and files that are no longer where they were. */
  missingRoots: { id: number; name: string; location: string }[];
}

/** An import that still has items in the project. */
export interface Batch {
  id: number;
  name: string;
  createdAt: string;
  items: number;
}

export interface Example {
  id: string;
  title: string;
  description: string;
  credit: string;
}

/** A project's file, which need not be open. */
export interface ProjectEntry {
  file: string;
  name: string;
  changedAt: string;
}

export interface Recovery {
  /** The new project. */
  out: string;
  items: number;
  /** The items that have anybody's label, for any question. */
  labelled: number;
  /** How many items could not be brought back. The warnings name all that was lost. */
  lost: number;
  /** Every person's answers to every question, with test answers and spot checks. */
  labels: number;
  labelsLost: number;
  questions: { name: string; labels: number }[];
  runs: number;
  runsLost: number;
  warnings: Warning[];
}

const listed = (parts: string[]): string => new Intl.ListFormat('en-GB').format(parts);

function lossText({ lost, labelsLost, runsLost, warnings }: Recovery): string {
  const losses = Object.entries({ item: lost, label: labelsLost, run: runsLost })
    .filter(([, count]) => count > 0)
    .map(([noun, count]) => counted(count, noun));
  if (losses.length > 0) return `Lost: ${listed(losses)}.`;
  return warnings.some(({ code }) => code === 'lost-records' || code === 'lost-runs')
    ? 'Some of it could not be read, and may be lost.'
    : 'No item, label or run was lost.';
}

export function recoveryText(recovery: Recovery): string {
  const { items, labels, questions, runs } = recovery;
  const across = questions.length > 1 ? ` for ${number(questions.length)} questions` : '';
  const found = [counted(items, 'item'), counted(labels, 'label') + across, counted(runs, 'run')];
  return `Recovered ${listed(found)}. ${lossText(recovery)}`;
}

export interface AppState {
  project: ProjectSummary | null;
  recent: ProjectEntry[];
  /** For the start screen: recent projects whose files are not there, and of which there is a safety copy. */
  gone: Pick<ProjectEntry, 'file' | 'name'>[];
  examples: Example[];
  /** A project that the menu or the system asked for, and that could not be opened. */
  damaged: { file: string; message: string } | null;
}

export interface FolderListing {
  folder: string;
  parent: string | null;
  separator: string;
  entries: { name: string; path: string; isFolder: boolean }[];
}

export const PROJECT_REQUESTS = {
  'app.state': request(nothing, reply<AppState>()),
  'app.cancel': request(z.object({ kind: z.enum(ACTIVITY_KINDS) }), reply()),
  /** An error in the window, for the log. */
  'app.log': request(z.object({ name, message: name, stack: name }), reply()),
  'files.list': request(z.object({ folder: path.optional() }), reply<FolderListing>()),

  'project.open': request(
    z.object({ file: path, create: z.boolean().default(false), remember: z.boolean().default(true) }),
    reply(),
  ),
  'project.create': request(z.object({ name }), reply()),
  'project.example': request(z.object({ id: name }), reply<z.input<typeof askedSettingsSchema> | null>()),
  /** The project stays in its folder, and a copy is put beside it. */
  'project.rename': request(z.object({ file: path, name }), reply<ProjectEntry>()),
  'project.duplicate': request(z.object({ file: path, name }), reply<ProjectEntry>()),
  'project.delete': request(z.object({ file: path }), reply()),
  /** The known projects into which one of these sources, or a folder that holds it, was imported. */
  'project.holding': request(z.object({ sources: z.array(path) }), reply<ProjectEntry[]>()),
  /** Without `out`, the new project is put beside the damaged one. */
  'project.recover': request(z.object({ file: path, out: path.optional() }), reply<Recovery>()),
  /** Takes it off the list of recent projects. Its file and its safety copy stay. */
  'project.forget': request(z.object({ file: path }), reply()),
  'project.close': request(nothing, reply()),
  /** The root is given by its id or its name. */
  'project.relink': request(z.object({ root: z.union([id, name]), location: path }), reply()),

  'items.remove': request(z.object({ ids }), reply<{ removed: number }>()),
  /** Each is an item's path, or a folder, archive or stack of them. */
  'items.removePaths': request(z.object({ paths: z.array(path).min(1) }), reply<{ removed: number }>()),
  /** The items that are marked as missing, and those whose files have gone since. */
  'items.removeMissing': request(nothing, reply<{ removed: number }>()),
  /** Newest first. */
  'batches.list': request(nothing, reply<Batch[]>()),
  'batches.remove': request(z.object({ id }), reply<{ removed: number }>()),
};

export const changedOn = ({ changedAt }: ProjectEntry): string =>
  new Date(changedAt).toLocaleDateString('en-GB', { dateStyle: 'medium' });
