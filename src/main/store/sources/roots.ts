import type { Project } from '../project/project';

/** A folder or file that was imported. Its items' paths begin with its name. */
export interface Root {
  id: number;
  name: string;
  location: string;
}

export const listRoots = (project: Project): Root[] => project.all('SELECT id, name, location FROM roots ORDER BY id');

export const addRoot = (project: Project, name: string, location: string): Root => ({
  id: project.run('INSERT INTO roots (name, location) VALUES (?, ?)', name, location),
  name,
  location,
});

export function moveRoot(project: Project, id: number, location: string): void {
  project.run('UPDATE roots SET location = ? WHERE id = ?', location, id);
}

export const sampleOfRoot = (project: Project, id: number, count: number): { below: string; entry: string; stamp: string }[] =>
  project.all('SELECT below, entry, stamp FROM sources WHERE root = ? AND page = 0 LIMIT ?', id, count);

/** Only among these, because an import in another process may not have saved anything yet. */
export function forgetEmptyRoots(project: Project, ids: number[]): void {
  project.run(
    'DELETE FROM roots WHERE id IN (SELECT value FROM json_each(?)) AND NOT EXISTS (SELECT 1 FROM sources WHERE root = roots.id)',
    JSON.stringify(ids),
  );
}
