// Which folder a row means, where its file's name does not say: one in another column, or the table's own.
import { dirname, join } from 'node:path';
import { bestBy, groupBy, range } from '../../../../model/numeric/arrays';
import type { LocatedItem } from '../../../formats/known-items';
import { realPath } from '../../../home/real-path';
import type { Assumptions } from '../../assumptions';
import { isGenericName } from '../../classes/folder-names';
import { namesFolders, namesPlaces, namesSplits } from '../headings';
import { otherFileTest } from './other-folders';
import type { Match, PathIndex } from './path-index';

export interface TableRow {
  /** As the user would count it. */
  row: number;
  cells: string[];
  match: Match | null;
}

interface Rows {
  header: string[];
  path: number;
  rows: TableRow[];
}

type Matches = TableRow['match'][];

const fileOf = ({ location, below, entry }: LocatedItem): string => join(location, below, entry);
const plain = (folder = ''): string => folder.normalize('NFC').toLowerCase();
const certain = (matches: Matches): number => matches.filter((match) => match?.items.length === 1).length;

/** Sorts a name's items once, because every camera's card has the same names. */
function narrower(
  keysOf: (item: LocatedItem) => string[],
): (match: Match | null, key: string) => Match | null {
  const sorted = new WeakMap<LocatedItem[], Map<string, { item: LocatedItem }[]>>();
  return (match, key) => {
    if (!match) return null;
    if (match.items.length === 1) return keysOf(match.items[0]).includes(key) ? match : null;
    if (!sorted.has(match.items)) {
      const keyed = match.items.flatMap((item) =>
        [...new Set(keysOf(item))].map((each) => ({ key: each, item })),
      );
      sorted.set(
        match.items,
        groupBy(keyed, (each) => each.key),
      );
    }
    const found = sorted.get(match.items)?.get(key);
    return found ? { ...match, items: found.map(({ item }) => item) } : null;
  };
}

/** Each way in which other columns could give the rows' folders, with what the rows would then match. */
function folderReadings(
  { header, path, rows }: Rows,
  index: PathIndex,
): { columns: number[]; matches: Matches }[] {
  const headed = (test: (heading: string) => boolean): number[] =>
    range(header.length > 2 ? header.length : 0).filter((column) => column !== path && test(header[column]));
  const folders = headed(namesFolders).filter((column) =>
    rows.some(({ cells }) => /[^./\\]/.test(cells[column] ?? '') && !isGenericName(cells[column])),
  );
  const hasFolders = rows.some(({ cells }) => /[/\\]/.test(cells[path]));
  const joined = (folders.length > 1 ? [...folders.map((column) => [column]), folders] : [folders])
    .filter((columns) => columns.length > 0)
    .map((columns) => ({
      columns,
      matches: rows.map(({ cells }) => {
        const folder = columns.map((column) => cells[column] ?? '').join('/');
        const name = cells[path] ?? '';
        // A column such as "relative path" may end with the file's name itself.
        return index.find(folder.endsWith(name) ? folder : `${folder}/${name}`);
      }),
    }))
    .filter(({ matches }) => !hasFolders || certain(matches) > 0);
  if (joined.length > 0) return joined;
  const within = narrower((item) =>
    `${dirname(fileOf(item))}/${dirname(item.path)}`.split(/[/\\]/).map(plain),
  );
  const places = { columns: [] as number[], matches: rows.map(({ match }) => match) };
  for (const column of headed((heading) => namesPlaces(heading) || namesSplits(heading))) {
    const narrowed = rows.map(({ cells }, i) => within(places.matches[i], plain(cells[column])));
    if (!narrowed.some(Boolean)) continue;
    // The images that a table sets aside for validation often lie in train/.
    const mayStay = (i: number): boolean =>
      hasFolders || namesSplits(header[column]) || !rows[i].cells[column];
    places.matches = narrowed.map((match, i) => match ?? (mayStay(i) ? places.matches[i] : null));
    places.columns.push(column);
  }
  return places.columns.length > 0 ? [places] : [];
}

const differs = (rows: TableRow[], matches: Matches): boolean =>
  rows.some(
    ({ match }, i) =>
      match?.items.length !== matches[i]?.items.length || match?.items[0] !== matches[i]?.items[0],
  );

export function useFolderColumns(table: Rows, index: PathIndex, assumptions: Assumptions): void {
  const readings = folderReadings(table, index);
  if (readings.length === 0) return;
  const { columns, matches } = bestBy(readings, (reading) => certain(reading.matches));
  if (!differs(table.rows, matches)) return;
  const reason = `"${columns.map((column) => table.header[column]).join('" and "')}" seems to say which folder each file is in.`;
  const options = { use: 'match each row within its folder', ignore: 'match by the file names alone' };
  if (assumptions.decide('folder-column', reason, options) === 'use')
    for (const [i, row] of table.rows.entries()) row.match = matches[i];
}

/** A table that lies among its images names them from its own folder, and not their namesakes in another. */
export function useOwnFolder({ path, rows }: Rows, file: string, assumptions: Assumptions): void {
  const folder = realPath(dirname(file));
  const within = narrower((item) => [plain(dirname(fileOf(item)))]);
  const isOtherFile = otherFileTest(file);
  const beside = rows.map(({ cells, match }) =>
    within(match, plain(dirname(join(folder, (cells[path] ?? '').replaceAll('\\', '/'))))),
  );
  const isAmongThem = beside.filter(Boolean).length > rows.filter(({ match }) => match).length / 2;
  const matches = rows.map(({ cells, match }, i): Match | null => {
    if (beside[i] || !match) return beside[i];
    const isNamesake = isAmongThem && !/[/\\]/.test(cells[path]) && match.items.length > 1;
    return isNamesake || (match.items.length === 1 && isOtherFile(cells[path], match.items[0]))
      ? null
      : match;
  });
  if (!differs(rows, matches)) return;
  const reason =
    'Some rows name files beside the table, and the project has other files of the same names in another folder.';
  const options = {
    beside: 'take the paths from the table’s own folder',
    anywhere: 'match them in any folder',
  };
  if (assumptions.decide('beside-table', reason, options) === 'beside')
    for (const [i, row] of rows.entries()) row.match = matches[i];
}
