// The grid's questions, as SQL.

import { naturalOrder } from '../../../api/class-names';
import {
  byKind,
  type Facet,
  type ForEachKind,
  type Item,
  type ItemDetails,
  type StoredFilter,
} from '../../../api/items';
import { idsOfItems } from '../project/case-view';
import { derived } from '../project/derived';
import type { Project } from '../project/project';
import { distinctValues, fieldNames, ITEM_VALUES } from './fields';
import { allIds, ITEM_COLUMNS, type ItemRow, itemCount, itemsTable, markedIds, STATES } from './items';

type Condition = [sql: string, ...values: unknown[]];

const WITH_FIELD = `SELECT item FROM ${ITEM_VALUES} WHERE field = (SELECT id FROM fields WHERE name = ?)`;

const CONDITIONS: ForEachKind<StoredFilter, Condition> = {
  all: () => ['TRUE'],
  unlabelled: () => [STATES.unlabelled],
  labelled: () => [STATES.labelled],
  accepted: () => [STATES.accepted],
  truth: () => ["truth_source = 'truth'"],
  checked: () => [STATES.checked],
  excluded: () => [STATES.excluded],
  missing: () => ['ifnull(picture, id) IN (SELECT item FROM sources WHERE missing NOT NULL)'],
  class: ({ id }) => [`label = ? AND ${STATES.labelled}`, id],
  chosen: ({ ids }) => ['id IN (SELECT value FROM json_each(?))', JSON.stringify(ids)],
  field: ({ name, value }) =>
    value === null
      ? [`id NOT IN (${WITH_FIELD})`, name]
      : [`id IN (${WITH_FIELD} AND value = ?)`, name, value],
  import: ({ id }) => ['ifnull(picture, id) IN (SELECT item FROM sources WHERE import = ?)', id],
  // "0" is the character after "/", so this range is exactly the paths below the folder, and the index finds it.
  folder: ({ path }) => ['path >= ? AND path < ?', `${path}/`, `${path}0`],
};

export const isStoredFilter = (filter: { kind: string }): filter is StoredFilter => filter.kind in CONDITIONS;

/** Longer than any path, and short of SQLite's limit on a pattern. */
const LONGEST_SEARCH = 4096;

/** GLOB, because LIKE ignores case only in ASCII. Each character becomes the set of its cases, which also quotes it. */
function pathHolds(text: string): Condition {
  const sets = [...text.normalize('NFC')].slice(0, LONGEST_SEARCH).map((character) => {
    const upper = character.toUpperCase();
    const cases = new Set(
      [character, character.toLowerCase(), upper, upper.toLowerCase()].filter(
        (each) => [...each].length === 1,
      ),
    );
    return cases.size > 1 || '*?['.includes(character) ? `[${[...cases].join('')}]` : character;
  });
  return ['path GLOB ?', `*${sets.join('')}*`];
}

/** The items that pass every filter and have `search` in their paths, by ascending id. */
function itemsPassing(project: Project, filters: StoredFilter[], search = ''): number[] {
  const conditions = filters.filter(({ kind }) => kind !== 'all').map((filter) => byKind(CONDITIONS, filter));
  if (search.trim()) conditions.push(pathHolds(search.trim()));
  if (conditions.length === 0) return Array.from(allIds(project));
  const where = conditions.map(([sql]) => `(${sql})`).join(' AND ');
  const values = conditions.flatMap(([, ...rest]) => rest);
  return project.list(
    `SELECT id AS value FROM ${itemsTable(project)} WHERE ${where} AND cut IS NULL ORDER BY id`,
    ...values,
  );
}

/** These ask where an item is, or what is known of its file. A case passes if any of its items does. */
const OF_ITEMS: StoredFilter['kind'][] = ['missing', 'field', 'import', 'folder', 'chosen'];

/** The same for a project that may be seen by case. A case is also found by its name. */
export function idsPassing(project: Project, filters: StoredFilter[], search = ''): number[] {
  if (!project.cases) return itemsPassing(project, filters, search);
  const casesOf = (own: StoredFilter[], text?: string): number[] =>
    idsOfItems(project, itemsPassing(project.byItem, own, text));
  const ofCases = filters.map(
    (filter): StoredFilter =>
      OF_ITEMS.includes(filter.kind) ? { kind: 'chosen', ids: casesOf([filter]) } : filter,
  );
  if (search.trim())
    ofCases.push({ kind: 'chosen', ids: [...itemsPassing(project, [], search), ...casesOf([], search)] });
  return itemsPassing(project, ofCases);
}

/** All but the unlabelled, which in a large project is the far shorter list. */
export const settledIds = (project: Project): number[] => markedIds(project, `NOT (${STATES.unlabelled})`);

/** The items that have this class from a label, an accepted prediction or a spot check. */
export const answeredIds = (project: Project, classId: number): number[] =>
  markedIds(project, `NOT excluded AND iif(${STATES.checked}, truth, label) = ${classId}`);

export const fieldsOfItem = (project: Project, id: number): ItemDetails['fields'] =>
  project.all(
    `SELECT name, value FROM (SELECT max(item = :id), field, value FROM field_values
 WHERE item IN (:id, (SELECT picture FROM items WHERE id = :id)) GROUP BY field) JOIN fields ON id = field ORDER BY field`,
    { id },
  );

/** By ascending id, with −1 for no label. */
export const labelOfEveryItem = (project: Project): number[] =>
  project.list(`SELECT ifnull(label, -1) AS value FROM ${itemsTable(project)} WHERE cut IS NULL ORDER BY id`);

export const itemsWithSizes = (
  project: Project,
  ids: number[],
): (ItemRow & Pick<Item, 'width' | 'height' | 'picture'>)[] =>
  project.all(
    `SELECT ${ITEM_COLUMNS}, picture, ifnull(w, width) AS width, ifnull(h, height) AS height
     FROM json_each(?) JOIN ${itemsTable(project)} ON items.id = value JOIN sources ON item = ifnull(picture, items.id) ORDER BY key`,
    JSON.stringify(ids),
  );

/** More than anyone would scroll through. Searching finds the rest. */
const MOST_FACETS = 300;

function countFolders(project: Project): Facet[] {
  const counts = new Map<string, number>();
  // Trimming every character but "/" from a path's end leaves its folder.
  const innermost = project.all<{ folder: string; items: number }>(
    "SELECT rtrim(path, replace(path, '/', '')) AS folder, count(*) AS items FROM items WHERE cut IS NULL GROUP BY folder",
  );
  for (const { folder, items } of innermost)
    for (const { index } of folder.matchAll(/\//g)) {
      const path = folder.slice(0, index);
      counts.set(path, (counts.get(path) ?? 0) + items);
    }
  return [...counts]
    .sort(([a], [b]) => naturalOrder(a, b))
    .map(([path, items]) => ({ filter: { kind: 'folder', path }, name: path, items }));
}

/** Kept, because it reads every path, and is asked again as the user types. */
const folderFacets = derived(['pictures', 'paths'], countFolders);

function fieldFacets(project: Project, name: string): Facet[] {
  const present = fieldNames(project).includes(name) ? distinctValues(project, name) : [];
  const missing = present.reduce((rest, { items }) => rest - items, itemCount(project));
  return [...present, ...(missing > 0 ? [{ value: null, items: missing }] : [])].map(({ value, items }) => ({
    filter: { kind: 'field', name, value },
    name: value ?? 'No value',
    items,
  }));
}

export function listFacets(project: Project, of: 'folders' | { field: string }, search: string): Facet[] {
  const facets = of === 'folders' ? folderFacets(project) : fieldFacets(project, of.field);
  const wanted = search.trim().normalize('NFC').toLowerCase();
  return facets.filter(({ name }) => name.toLowerCase().includes(wanted)).slice(0, MOST_FACETS);
}
