import type { ClassSource, FolderMeaning } from '../../../api/imports';
import type { Project } from '../project/project';

/** A folder or file that was imported. Its items' paths begin with its name. */
export interface Root {
  id: number;
  name: string;
  location: string;
  /** Another folder is at its location now, as when a camera's card has been swapped. */
  isReplaced: number;
}

export const HAS_ITEMS = 'EXISTS (SELECT 1 FROM sources WHERE root = roots.id)';

/** A root that has lost all its items does not count, and its name is free for another folder. */
export const listRoots = (project: Project): Root[] =>
  project.all(`SELECT id, name, location, replaced AS isReplaced FROM roots WHERE ${HAS_ITEMS} ORDER BY id`);

/** The root that has this name and location. Undefined if another folder has the name. Call it inside a step. */
export const claimRoot = (project: Project, name: string, location: string): number | undefined =>
  project.column<number>(
    `INSERT INTO roots (name, location) VALUES (:name, :location) ON CONFLICT DO UPDATE 
     SET location = :location, replaced = 0, meanings = iif(${HAS_ITEMS}, meanings, NULL)
     WHERE (location = :location AND NOT replaced) OR NOT ${HAS_ITEMS} RETURNING id`,
    { name, location },
  )[0];

/** Call it inside a step. */
export function moveRoot(project: Project, id: number, location: string): void {
  project.run('UPDATE roots SET location = ?, replaced = 0 WHERE id = ?', location, id);
}

/** Call it inside a step. */
export function markReplaced(project: Project, id: number): void {
  project.run('UPDATE roots SET replaced = 1 WHERE id = ?', id);
}

/** What an import took the classes in a root to mean. */
export interface RootMeaning {
  /** The folder of the root that was imported. */
  below: string;
  /** Format 3 did not record it. */
  from?: ClassSource;
  /** Null where the classes were passed over. The question may since have been deleted. */
  question: number | null;
  role: FolderMeaning;
}

/** The latest first. */
export const meaningsOfRoot = (project: Project, id: number): RootMeaning[] =>
  JSON.parse(project.column<string | null>('SELECT meanings FROM roots WHERE id = ?', id)[0] ?? '[]');

/** It replaces what the same folder and level meant before, unless it only passes them over. Call it inside a step. */
export function rememberMeaning(project: Project, id: number, meaning: RootMeaning): void {
  const remembered = meaningsOfRoot(project, id);
  const before = remembered.find(({ below, from }) => below === meaning.below && from === meaning.from);
  if (meaning.role === 'ignore' && remembered.length > 0) return;
  if (before?.question === meaning.question && before.role === meaning.role) return;
  const others = remembered.filter((each) => each !== before);
  project.run('UPDATE roots SET meanings = ? WHERE id = ?', JSON.stringify([meaning, ...others]), id);
}

/** How many of its items are not missing, up to `most`. */
export const countPresent = (project: Project, id: number, most = -1): number =>
  project.column<number>(
    'SELECT count(*) FROM (SELECT 1 FROM sources WHERE root = ? AND missing IS NULL LIMIT ?)',
    id,
    most,
  )[0];

/** Items from all over the root, by Knuth's hash. */
export const sampleOfRoot = (project: Project, id: number, count: number): number[] =>
  project.column(
    'SELECT item FROM sources WHERE root = ? ORDER BY missing NOT NULL, item * 2654435761 % 4294967296 LIMIT ?',
    id,
    count,
  );
