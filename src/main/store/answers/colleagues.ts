// What merges have taught a project about other copies: whose they are, and what their classes are called here.
import type { Project } from '../project/project';

/** One of their questions or classes, and the id of ours that it is. */
export interface Pairing {
  id: number;
  name: string;
  ours: number;
}

export interface KnownCopy {
  /** The name under which its answers are stored, which no other author has. It is '' for a copy of the user's own. */
  author: string;
  /** For one of the user's own: the copy in which they said so. It stays with that copy when this file goes to somebody else. */
  claimedBy?: number;
  /** For a copy from before format 4: the name of its project, since its id changes with every answer. */
  legacyName?: string;
  questions?: (Pairing & { classes: Pairing[] })[];
}

/** By the copy's id. */
export type KnownCopies = Record<number, KnownCopy | undefined>;

export const knownCopies = (project: Project): KnownCopies =>
  project.setting<KnownCopies>('colleagues') ?? {};

/** Call it inside a step. */
export function rememberCopy(project: Project, id: number, facts: Partial<KnownCopy>): void {
  const known = knownCopies(project);
  project.setSetting('colleagues', { ...known, [id]: { ...known[id], ...facts } });
}

export const copiesOf = (known: KnownCopies, author: string): number[] =>
  Object.keys(known)
    .map(Number)
    .filter((id) => known[id]?.author === author);
