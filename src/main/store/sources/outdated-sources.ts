import type { Project } from '../project/project';

/** The rule on which an item's pixels depend: one of the two ranges, or the choice of bands. */
export type Dependence = 'integer' | 'float' | 'bands';

/** An image from the first release has no record of its bands or its depth, so it may depend on anything. */
const dependsOn = (dependence: Dependence): string =>
  `(${dependence === 'bands' ? 'bands > 1' : `depth = '${dependence}'`}
    OR (bands IS NULL AND (SELECT encoding FROM copies WHERE copies.item = sources.item) != 'float64'))`;

export const dependentItems = (project: Project, dependence: Dependence): number[] =>
  project.list(`SELECT item AS value FROM sources WHERE ${dependsOn(dependence)}`);

/** Returns how many items must now be read again. They stay marked until they are, whatever stops an import. */
export const markOutdated = (project: Project, dependence: Dependence): number =>
  project.column(`UPDATE sources SET outdated = 1 WHERE ${dependsOn(dependence)} RETURNING 1`).length;

export function markCurrent(project: Project, item: number): void {
  project.run('UPDATE sources SET outdated = 0 WHERE item = ?', item);
}

/** The pages of a file come together. */
export const outdatedItems = (project: Project): number[] =>
  project.list(
    'SELECT item AS value FROM sources INDEXED BY outdated_sources WHERE outdated ORDER BY root, below, entry',
  );

/** The fewest bands that any image with a choice of them has. */
export const fewestBands = (project: Project): number | null =>
  project.column<number | null>('SELECT min(bands) FROM sources WHERE bands > 1')[0];

/** Some of the items that a range or a choice of bands bears on, spread over the project by Knuth's hash. */
export const itemsWithChoices = (project: Project, count: number): number[] =>
  project.column(
    'SELECT item FROM sources WHERE missing IS NULL AND (depth NOT NULL OR ifnull(bands, 2) > 1) ORDER BY depth IS NULL, item * 2654435761 % 4294967296 LIMIT ?',
    count,
  );
