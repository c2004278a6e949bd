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
    `INSERT INTO roots (name, location) VALUES (:name, :location) ON CONFLICT DO UPDATE SET location = :location, replaced = 0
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
