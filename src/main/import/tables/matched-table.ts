// Failures here are clauses, to follow the table's name.
import type { Role } from '../../../api/labels';
import { number } from '../../../api/wording';
import { bestBy } from '../../../model/numeric/arrays';
import type { NumericArray } from '../readers/numeric-array';
import type { Reading } from './cells';
import { findColumns, matchesByColumn } from './columns';
import type { IndexedItem, PathIndex } from './path-index';

export interface JoinedRow {
  row: number;
  cell: string;
  item: IndexedItem;
  label: string;
  accepted: boolean;
}

export interface Join {
  /** By item id. */
  rows: Map<number, JoinedRow>;
  unmatched: { row: number; path: string }[];
  guessedEncoding?: string;
}

function bestReading(readings: Reading[], index: PathIndex): Reading {
  const matchesIn = (reading: Reading, count?: number): number => Math.max(0, ...matchesByColumn(reading.rows(count), index));
  const early = bestBy(readings, (reading) => matchesIn(reading, 500));
  return matchesIn(early, 500) > 0
    ? early
    : bestBy(readings.slice(0, 5), (reading) => matchesIn(reading, Number.MAX_SAFE_INTEGER));
}

export function joinByPath(readings: Reading[], index: PathIndex, role: Role, example: string): Join {
  const reading = bestReading(readings, index);
  const rows = reading.rows();
  const columns = findColumns(rows, index, role);
  if (!columns) {
    const filled = rows.flatMap((row, i) => (row.some(Boolean) ? [i] : []));
    const shown = filled[1] ?? filled[0];
    if (shown === undefined) throw new Error('it is empty');
    if (rows[shown].some((cell) => index.find(cell).length > 0))
      throw new Error(`it names items, as in row ${shown + 1}, but gives them no labels`);
    const cells = rows[shown]
      .join(', ')
      .replace(/\p{Cc}/gu, '')
      .slice(0, 80);
    throw new Error(
      `no row matches an item and gives it a label: row ${shown + 1} reads "${cells}", and paths here look like "${example}"`,
    );
  }
  const join: Join = { rows: new Map(), unmatched: [], guessedEncoding: reading.guessedEncoding };
  const header = rows[columns.firstRow - 1] ?? [];
  for (let i = columns.firstRow; i < rows.length; i++) {
    const [row, cell = '', label] = [i + 1, rows[i][columns.path], rows[i][columns.label]];
    if (!label || (cell === header[columns.path] && label === header[columns.label])) continue;
    const [item, rival] = index.find(cell);
    if (!item) {
      join.unmatched.push({ row, path: cell });
      continue;
    }
    if (rival) throw new Error(`row ${row}: "${cell}" matches both ${item.path} and ${rival.path}; give more of its path`);
    if (header.length > 1 && rows[i].slice(header.length).some(Boolean))
      throw new Error(`row ${row} has more cells than the header; put quotes around a cell that holds the separator`);
    const earlier = join.rows.get(item.id);
    if (earlier && earlier.label !== label)
      throw new Error(
        `row ${row} labels ${item.path} "${label}", but row ${earlier.row} labels it "${earlier.label}"; keep one of them`,
      );
    join.rows.set(item.id, { row, cell, item, label, accepted: role === 'label' && rows[i][columns.source] === 'accepted' });
  }
  if (join.rows.size === 0) throw new Error('none of the rows that match an item has a label');
  return join;
}

/** The one case of joining by position: a vector with a label for each item of one stack. */
export function joinVector(vector: NumericArray, tableName: string, stacks: { name: string; items: IndexedItem[] }[]): Join {
  const [length, ...rest] = vector.shape;
  if (length === undefined || rest.some((side) => side !== 1))
    throw new Error(`its shape is (${vector.shape.join(', ')}), not a list of labels`);
  const sameLength = stacks.filter(({ items }) => items.length === length);
  const stem = (name: string): string => name.toLowerCase().replace(/labels?|images?|idx\d|\.gz$|\b[xy](?=_)/g, '');
  const fitting = sameLength.length > 1 ? sameLength.filter(({ name }) => stem(name) === stem(tableName)) : sameLength;
  if (fitting.length !== 1) {
    throw new Error(
      `it holds ${number(length)} labels, and ${sameLength.length > 1 ? 'several stacks here have that length; use a table of paths' : 'no stack here has that many items'}`,
    );
  }
  const rows = new Map<number, JoinedRow>();
  for (const [i, item] of fitting[0].items.entries()) {
    const value = vector.at(i);
    const label = Number.isNaN(value) ? '' : String(value).trim();
    if (label) rows.set(item.id, { row: i + 1, cell: `#${i}`, item, label, accepted: false });
  }
  return { rows, unmatched: [] };
}
