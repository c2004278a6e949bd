// Items by what they show. Features are cached, and samples drawn, by content, so the order of import changes nothing.
import type { Project } from './project';

export interface Contents {
  /** Every item, in the order of its content key. Digests are as good as random, so any first part is a fair sample. */
  ids: Int32Array;
  keyOf(id: number): string;
}

/** `digest` is of a working copy's data alone. */
export const contentKey = (digest: string, { rows, cols }: { rows: number; cols: number }): string => `${digest} ${rows} ${cols}`;

const lastRead = new WeakMap<Project, { stamp: string; contents: Contents }>();

export function readContents(project: Project): Contents {
  const stamp = project.contents;
  const last = lastRead.get(project);
  if (last?.stamp === stamp) return last.contents;
  // The index on shapes holds all that is asked of the copies, so no pixels are read.
  const [ids, keys] = Object.values(
    project.one(
      `SELECT json_group_array(item) AS ids, json_group_array(key) AS keys FROM (
         SELECT item, concat_ws(' ', digest, rows, cols) AS key FROM copies INDEXED BY copies_by_shape JOIN items ON items.id = item
         ORDER BY key, path)`,
    ) as object,
  ).map((json) => JSON.parse(json)) as [number[], string[]];
  const places = new Int32Array(1 + ids.reduce((top, id) => Math.max(top, id), 0));
  for (const [place, id] of ids.entries()) places[id] = place;
  const contents = { ids: Int32Array.from(ids), keyOf: (id: number) => keys[places[id]] };
  lastRead.set(project, { stamp, contents });
  return contents;
}

/** The items that are not excluded, in the order of their content. */
export function includedIds(project: Project): Int32Array {
  const excluded = new Set(project.column<number>('SELECT id FROM items WHERE excluded'));
  return readContents(project).ids.filter((id) => !excluded.has(id));
}

/** Of `ids`, those that are images and not other matrices. */
export function imagesAmong(project: Project, ids: Int32Array): Int32Array {
  const matrices = new Set(project.column<number>("SELECT item FROM copies WHERE encoding = 'float64'"));
  return ids.filter((id) => !matrices.has(id));
}

export function inContentOrder<Item extends { id: number }>(project: Project, items: Item[]): Item[] {
  const byId = new Map(items.map((item) => [item.id, item]));
  return Array.from(readContents(project).ids, (id) => byId.get(id)).filter((item) => item !== undefined);
}
