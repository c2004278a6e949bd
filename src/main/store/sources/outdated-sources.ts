// Which items a change of the reading rules bears on, and which have yet to be read again.
import { join } from 'node:path';
import type { Project } from '../project/project';
import type { KnownPage, Origin, SourceKey } from './sources';

/** The rule on which an item's pixels depend: one of the two ranges, or the choice of bands. */
export type Dependence = 'integer' | 'float' | 'bands';

/** An image from the first release has no record of its bands or its depth, so it may depend on anything. */
const dependsOn = (dependence: Dependence): string =>
  `(${dependence === 'bands' ? 'bands > 1' : `depth = '${dependence}'`}
    OR (bands IS NULL AND (SELECT encoding FROM copies WHERE copies.item = sources.item) != 'float64'))`;

const FILES_AT_ONCE = 2000;

export function* dependentFiles(project: Project, dependence: Dependence): Generator<Pick<Origin, 'file' | 'entry' | 'stamp'>> {
  const sql = `SELECT item, location, below, entry, stamp FROM sources JOIN roots ON roots.id = root
    WHERE item > ? AND ${dependsOn(dependence)} ORDER BY item LIMIT ${FILES_AT_ONCE}`;
  for (let after: number | undefined = 0; after !== undefined; ) {
    const rows: { item: number; location: string; below: string; entry: string; stamp: string }[] = project.all(sql, after);
    for (const { location, below, entry, stamp } of rows) yield { file: join(location, below), entry, stamp };
    after = rows.at(-1)?.item;
  }
}

/** Returns how many items must now be read again. They stay marked until they are, whatever stops an import. */
export const markOutdated = (project: Project, dependence: Dependence): number =>
  project.column(`UPDATE sources SET outdated = 1 WHERE ${dependsOn(dependence)} RETURNING 1`).length;

export function markCurrent(project: Project, item: number): void {
  project.run('UPDATE sources SET outdated = 0 WHERE item = ?', item);
}

/** Each file that has outdated pages, with those pages. */
export function* outdatedFiles(project: Project): Generator<Omit<SourceKey, 'page'> & { pages: KnownPage[] }> {
  const sql = `SELECT root, below, entry, json_group_array(json_object('item', item, 'page', page, 'pages', pages, 'stamp', stamp)) AS json
    FROM sources INDEXED BY outdated_sources WHERE outdated AND (root, below, entry) > (?, ?, ?) GROUP BY root, below, entry LIMIT ${FILES_AT_ONCE}`;
  for (let after: Omit<SourceKey, 'page'> | undefined = { root: -1, below: '', entry: '' }; after; ) {
    const rows: (Omit<SourceKey, 'page'> & { json: string })[] = project.all(sql, after.root, after.below, after.entry);
    for (const { json, ...file } of rows) yield { ...file, pages: JSON.parse(json) };
    after = rows.at(-1);
  }
}

/** The fewest bands that any image with a choice of them has. */
export const fewestBands = (project: Project): number | null =>
  project.column<number | null>('SELECT min(bands) FROM sources WHERE bands > 1')[0];

/** Some of the items that a range or a choice of bands bears on, spread over the project by Knuth's hash. */
export const itemsWithChoices = (project: Project, count: number): number[] =>
  project.column(
    'SELECT item FROM sources WHERE depth NOT NULL OR ifnull(bands, 2) > 1 ORDER BY depth IS NULL, item * 2654435761 % 4294967296 LIMIT ?',
    count,
  );
