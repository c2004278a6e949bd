// A stored run never changes. What it says of items that came later stands beside it, and is merged in on reading.
import { groupBy } from '../../../model/numeric/arrays';
import { bufferOf, bytesOf } from '../../formats/bytes';
import { allIds, excludedIds } from '../items/items';
import { setVersion } from '../project/derived';
import type { Project } from '../project/project';

type Values = Int32Array | Float32Array | Float64Array | Uint8Array;
type ValuesType = new (source: number | ArrayBuffer) => Values;

/** Arrays with one row for each of `ids`, which ascend. */
type ItemArrays = { ids: Int32Array } & Record<string, Values>;

const lastChunk = (project: Project, run: number): number =>
  project.column<number>('SELECT ifnull(max(chunk), 0) FROM later_arrays WHERE run = ?', run)[0];

/** `arrays` are some of a run's, with the same names and types. */
export function saveLaterPredictions(project: Project, run: number, arrays: ItemArrays): void {
  project.write(() => {
    const chunk = lastChunk(project, run) + 1;
    for (const [name, values] of Object.entries(arrays))
      project.run(
        'INSERT INTO later_arrays SELECT id, ?, ?, ? FROM runs WHERE id = ?',
        chunk,
        name,
        bytesOf(values),
        run,
      );
    project.run(
      'DELETE FROM outdated_predictions WHERE run = ? AND item IN (SELECT value FROM json_each(?))',
      run,
      `[${arrays.ids}]`,
    );
    setVersion(project, 'predictions');
  });
}

/** Call it inside the write that gives an item other pixels. */
export function outdatePredictions(project: Project, item: number): void {
  project.run('INSERT OR IGNORE INTO outdated_predictions SELECT id, ? FROM runs', item);
}

/** The items that are not excluded, and are either outdated or not among `predicted`, which ascend. */
export function unpredictedIds(project: Project, run: number, predicted: Int32Array): number[] {
  const outdated = new Set(
    project.column<number>('SELECT item FROM outdated_predictions WHERE run = ?', run),
  );
  const excluded = new Set(excludedIds(project));
  let next = 0;
  const isPredicted = (id: number): boolean => {
    while (predicted[next] < id) next++;
    return predicted[next] === id && !outdated.has(id);
  };
  return Array.from(allIds(project).filter((id) => !isPredicted(id) && !excluded.has(id)));
}

function laterChunks(project: Project, run: number, stored: ItemArrays): ItemArrays[] {
  const rows = project.all<{ chunk: number; name: string; data: Uint8Array }>(
    'SELECT chunk, name, data FROM later_arrays WHERE run = ? ORDER BY chunk',
    run,
  );
  const known = rows.filter(({ name }) => name in stored);
  return [...groupBy(known, ({ chunk }) => chunk).values()].map(
    (chunk) =>
      Object.fromEntries(
        chunk.map(({ name, data }) => [name, new (stored[name].constructor as ValuesType)(bufferOf(data))]),
      ) as ItemArrays,
  );
}

/** Places `from` up to `to` of a part, which go to the rows from `row` on. */
interface Stretch {
  from: number;
  to: number;
  row: number;
}

function stretchesOf(ids: Int32Array, rowOfId: Int32Array): Stretch[] {
  const stretches: Stretch[] = [];
  let last: Stretch | undefined;
  for (let at = 0; at < ids.length; at++) {
    const row = rowOfId[ids[at]] ?? -1;
    if (row < 0) continue;
    if (last?.to === at && last.row + at - last.from === row) last.to++;
    else {
      last = { from: at, to: at + 1, row };
      stretches.push(last);
    }
  }
  return stretches;
}

/** The parts' rows for the items in `present`. A later part overrides an earlier one, and the first names the arrays. */
function merge(parts: ItemArrays[], present: Int32Array): ItemArrays {
  const [stored] = parts;
  const rowOfId = new Int32Array((present.at(-1) ?? 0) + 1).fill(-1);
  for (const part of parts) for (const id of part.ids) rowOfId[id] = 0;
  const ids = present.filter((id) => rowOfId[id] === 0);
  rowOfId.fill(-1);
  for (let row = 0; row < ids.length; row++) rowOfId[ids[row]] = row;
  const stretches = parts.map((part) => stretchesOf(part.ids, rowOfId));

  const mergeArray = (name: string): Values => {
    const width = stored[name].length / stored.ids.length;
    const merged = new (stored[name].constructor as ValuesType)(ids.length * width);
    // A later item was neither trained on nor scored, which an index says with −1 and any other number with 0.
    if (merged instanceof Int32Array) merged.fill(-1);
    for (const [part, { [name]: values }] of parts.entries())
      for (const { from, to, row } of values ? stretches[part] : [])
        merged.set(values.subarray(from * width, to * width), row * width);
    return merged;
  };
  return Object.fromEntries(Object.keys(stored).map((name) => [name, mergeArray(name)])) as ItemArrays;
}

/** Both ascend. */
function areAmong(ids: Int32Array, present: Int32Array): boolean {
  let found = 0;
  for (let at = 0; at < present.length; at++) if (present[at] === ids[found]) found++;
  return found === ids.length;
}

/** A run's stored arrays for the project as it is now: without the items that were removed, and with those predicted since. */
export function withLaterChanges<Arrays extends { ids: Int32Array }>(
  project: Project,
  run: number,
  stored: Arrays,
): Arrays {
  if (lastChunk(project, run) === 0 && areAmong(stored.ids, allIds(project))) return stored;
  const first = stored as unknown as ItemArrays;
  return merge([first, ...laterChunks(project, run, first)], allIds(project)) as unknown as Arrays;
}
