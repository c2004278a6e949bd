import { z } from 'zod';
import { ACTIVITY_KINDS } from './events';
import { id, ids, name, nothing, path, reply, request } from './request';
import type { RunListing } from './runs';
import type { fitSettingsSchema } from './settings';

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
  /** Withheld answers, and answers to spot checks. */
  truth: number;
  checked: number;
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

export interface AppState {
  project: ProjectSummary | null;
  recent: ProjectEntry[];
  examples: Example[];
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
  'files.list': request(z.object({ folder: path.optional() }), reply<FolderListing>()),

  'project.open': request(
    z.object({ file: path, create: z.boolean().default(false), remember: z.boolean().default(true) }),
    reply(),
  ),
  'project.create': request(z.object({ name }), reply()),
  'project.example': request(z.object({ id: name }), reply<z.input<typeof fitSettingsSchema>>()),
  /** The project stays in its folder, and a copy is put beside it. */
  'project.rename': request(z.object({ file: path, name }), reply<ProjectEntry>()),
  'project.duplicate': request(z.object({ file: path, name }), reply<ProjectEntry>()),
  'project.delete': request(z.object({ file: path }), reply()),
  /** The known projects into which one of these sources, or a folder that holds it, was imported. */
  'project.holding': request(z.object({ sources: z.array(path) }), reply<ProjectEntry[]>()),
  'project.close': request(nothing, reply()),
  'project.relink': request(z.object({ root: id, location: path }), reply()),

  'items.remove': request(z.object({ ids }), reply<{ removed: number }>()),
  /** Each is an item's path, or a folder, archive or stack of them. */
  'items.removePaths': request(z.object({ paths: z.array(path).min(1) }), reply<{ removed: number }>()),
  /** Newest first. */
  'batches.list': request(nothing, reply<Batch[]>()),
  'batches.remove': request(z.object({ id }), reply<{ removed: number }>()),
};
