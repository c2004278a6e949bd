// Takes items out of a project, in a step that can be undone. Their files are never touched.

import { existsSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import type { Batch } from '../../../api/projects';
import { counted } from '../../../api/wording';
import { UserError } from '../../../model/user-error';
import { pathBelow, realPath } from '../../home/real-path';
import { edit } from '../history/writer';
import { itemsOf } from '../project/case-view';
import type { Project } from '../project/project';
import { TRACKED_TABLES } from '../project/tracked-tables';
import { listRoots } from '../sources/roots';
import { rememberDeleted } from './deleted-regions';
import { CUT_PICTURES } from './items';

/** With their regions, and all their rows in other tables. Call it inside a step. */
export function deleteItems(project: Project, ids: readonly number[]): void {
  const regions = project.list<number>(
    'SELECT id AS value FROM items WHERE picture IN (SELECT value FROM json_each(?))',
    JSON.stringify(ids),
  );
  const json = JSON.stringify([...regions, ...ids]);
  for (const { name, key, ofItem } of [...TRACKED_TABLES].reverse())
    if (ofItem) project.run(`DELETE FROM ${name} WHERE ${key[0]} IN (SELECT value FROM json_each(?))`, json);
}

/** Returns how many of them the project had. */
export function removeItems(project: Project, ids: readonly number[]): number {
  const present = project.list<number>(
    'SELECT id AS value FROM items WHERE id IN (SELECT value FROM json_each(?))',
    JSON.stringify(itemsOf(project, ids)),
  );
  edit(project, `remove ${counted(present.length, 'item')}`, () => {
    rememberDeleted(project, present);
    deleteItems(project, present);
  });
  return present.length;
}

export const listBatches = (project: Project): Batch[] =>
  project.all(
    `SELECT id, name, created_at AS createdAt, items
     FROM imports JOIN (SELECT import, count(*) + ifnull((SELECT sum((SELECT count(*) - 1 FROM items WHERE picture = cut.id)) FROM ${CUT_PICTURES} AS cut
       WHERE (SELECT import FROM sources WHERE item = cut.id) = own.import), 0) AS items FROM sources AS own GROUP BY import) ON import = id ORDER BY id DESC`,
  );

/** Undoes an import: its items go, and so do the classes that only they had, unless a run predicts them. */
export function removeBatch(project: Project, id: number): number {
  const batch = listBatches(project).find((each) => each.id === id);
  if (!batch) throw new UserError('That import has no items left in this project.');
  edit(project, `remove the import “${batch.name}”`, () => {
    const classes = project.list(
      'SELECT DISTINCT class AS value FROM answers JOIN sources USING (item) JOIN questions ON questions.id = question WHERE import = ? AND NOT is_tag',
      id,
    );
    deleteItems(project, project.list('SELECT item AS value FROM sources WHERE import = ?', id));
    project.run(
      `DELETE FROM classes WHERE id IN (
         SELECT value FROM json_each(?) EXCEPT SELECT class FROM answers
         EXCEPT SELECT value ->> 'classId' FROM runs, json_each(summary, '$.predicts'))`,
      JSON.stringify(classes),
    );
  });
  return batch.items;
}

/** The item at `path`, the items below it, its pages, its frames or its units. The bounds are the characters after `/`, the digits and `#`. */
const idsAt = (project: Project, path: string): number[] =>
  project.column(
    `SELECT id FROM items WHERE path = :path OR (path > :path || '/' AND path < :path || '0')
       OR (path >= :path || '#0' AND path < :path || '#:' AND substr(path, length(:path) + 2) NOT GLOB '*[^0-9]*')
       OR (path >= :path || '#t=0' AND path < :path || '#t=:' AND substr(path, length(:path) + 4) NOT GLOB '*[^0-9.]*')
       OR (path > :path || '#' AND path < :path || '$' AND path = :path || '#' || (SELECT entry FROM sources WHERE item = id))`,
    { path: path.normalize('NFC') },
  );

/** What a place on disk is called in the project: a path below a root, or the roots that it holds. */
function projectPathsOf(project: Project, place: string): string[] {
  const [, file, page = ''] = /^(.*?)(#\d+|#t=[\d.]+)?$/s.exec(resolve(place)) as RegExpExecArray;
  const real = existsSync(file + page)
    ? realPath(file + page)
    : (existsSync(file) ? realPath(file) : file) + page;
  return listRoots(project)
    .filter(({ isReplaced }) => !isReplaced)
    .flatMap(({ name, location }) => {
      if (real === location + page) return name + page;
      const below = pathBelow(location, real);
      if (below !== null) return `${name}/${below}`;
      return pathBelow(real, location) === null ? [] : name;
    });
}

/** Each path is spelled as exports spell it or, failing that, as the disk does. One that matches nothing is an error. */
export function idsAtPaths(project: Project, paths: readonly string[]): number[] {
  return paths.flatMap((path) => {
    const spelled = idsAt(project, path.replaceAll(sep, '/').replace(/^\.\/|\/+$/g, ''));
    const ids =
      spelled.length > 0 ? spelled : projectPathsOf(project, path).flatMap((each) => idsAt(project, each));
    if (ids.length > 0) return ids;
    const [example] = project.column<string>('SELECT path FROM items LIMIT 1');
    throw new UserError(
      `No item is at "${path}", so nothing was removed. ${example ? `Give an item's path, such as "${example}", or a folder of them.` : 'The project is empty.'}`,
    );
  });
}
