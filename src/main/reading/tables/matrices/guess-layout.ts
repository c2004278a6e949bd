// Which column is which, for a table that the user has said nothing of.
import { LIMITS } from '../../../../api/limits';
import { keysOf, type TableLayout } from '../../../../api/matrix-tables';
import { bestBy, sum } from '../../../../model/numeric/arrays';
import { hasImageName } from '../../file-names';
import { headed, namesFiles, namesIdentifiers } from '../headings';
import { seemsDate } from './names';
import { holdsNumbers, seemsNumber } from './numbers';
import { cellsOf, findColumn, type Sheet } from './sheet';
import { splitHeadings } from './split-headings';

export const namesTimes = headed(
  /(^| )(time|timepoint|date|datetime|day|week|month|quarter|year|hour|minute|second|visit|wave|occasion|period|session|age)s?( |$)|^t$/,
);
const namesUnits = headed(/(^| )(unit|subject|patient|participant|person|individual|case|sample|plot)( |$)/);
const namesValues = headed(/^(value|val|result|y)$/);
const namesRows = headed(/^rows?$/);

/** The columns that name a cell are among this many, from the left. */
const MOST_KEYS = 12;
/** A few cells that are given twice must not hide the layout, for they are to be refused by their lines. */
const LEAST_DISTINCT = 0.8;
/** Of all the combinations of its keys, a table has at least this share. */
const LEAST_FILLED = 0.25;

/** A few lines that lack a key must not hide it either. */
const LEAST_NAMED = 0.9;

interface Column {
  heading: string;
  cells: string[];
  distinct: number;
  /** Each cell's place among the distinct ones. */
  codes: Int32Array;
}

function columnOf(heading: string, cells: string[]): Column {
  const places = new Map<string, number>();
  const codes = Int32Array.from(cells, (cell) => {
    if (!places.has(cell)) places.set(cell, places.size);
    return places.get(cell) as number;
  });
  return { heading, cells, codes, distinct: places.size };
}

function combinations<Item>(items: Item[], size: number): Item[][] {
  if (size === 0) return [[]];
  return items.flatMap((item, i) =>
    combinations(items.slice(i + 1), size - 1).map((rest) => [item, ...rest]),
  );
}

/** How nearly the keys make a full grid with one line in each place. Zero where they do not. */
function fitOf(keys: Column[]): number {
  const lines = keys[0].cells.length;
  const places = keys.reduce((product, { distinct }) => product * distinct, 1);
  if (places < LEAST_DISTINCT * lines || lines < LEAST_FILLED * places) return 0;
  const isTaken = new Uint8Array(places);
  for (let line = 0; line < lines; line++)
    isTaken[keys.reduce((place, { distinct, codes }) => place * distinct + codes[line], 0)] = 1;
  const taken = sum(isTaken);
  return taken < LEAST_DISTINCT * lines ? 0 : (taken / lines) * (taken / places);
}

const seemsUnit = ({ heading }: Column): boolean => namesUnits(heading) || namesIdentifiers(heading);

function likeliestUnit(columns: Column[]): Column {
  const possible = columns.filter(({ heading }) => !namesTimes(heading) && !/^column \d+$/.test(heading));
  // A test's name is as likely as a patient's.
  const named = possible.filter((column) => seemsUnit(column) && !/name$/i.test(column.heading));
  const choices = [named, possible, columns].find(({ length }) => length > 0) as Column[];
  return bestBy(choices, ({ distinct }) => distinct);
}

const likenessToRows = ({ heading, cells }: Column): number =>
  2 * Number(namesRows(heading) || namesTimes(heading)) +
  Number(seemsNumber(cells[0]) || seemsDate(cells[0]));

function byKeys(columns: Column[]): TableLayout | null {
  const repeating = columns.filter(({ cells, distinct }) => distinct > 1 && distinct < cells.length);
  const candidates = repeating
    .filter(({ cells }) => cells.filter(Boolean).length > LEAST_NAMED * cells.length)
    .slice(0, MOST_KEYS);
  const grids = [...combinations(candidates, 2), ...combinations(candidates, 3)]
    .map((keys) => ({ keys, fit: fitOf(keys) }))
    .filter(({ fit }) => fit > 0);
  if (grids.length === 0) return null;
  const { keys } = bestBy(grids, ({ fit }) => fit);
  const unit = likeliestUnit(keys);
  const sides = keys.filter((key) => key !== unit);
  const numeric = columns.filter((each) => !keys.includes(each) && holdsNumbers(each.cells));
  if (numeric.length === 0 || sides.some(({ distinct }) => distinct > LIMITS.matrixSide)) return null;
  const row = bestBy(sides, likenessToRows);
  const column = sides.find((side) => side !== row);
  if (!column) return { shape: 'wide', unit: unit.heading, row: row.heading };
  const value = numeric.find(({ heading }) => namesValues(heading)) ?? numeric[numeric.length - 1];
  return {
    shape: 'long',
    unit: unit.heading,
    row: row.heading,
    column: column.heading,
    value: value.heading,
  };
}

function byHeadings(sheet: Sheet, columns: Column[]): TableLayout | null {
  const split = new Set(splitHeadings(sheet, -1).map(({ column }) => column));
  const units = columns.filter(
    ({ distinct, cells }, column) => !split.has(column) && distinct >= LEAST_DISTINCT * cells.length,
  );
  return split.size > 0 && units.length > 0
    ? { shape: 'headings', unit: likeliestUnit(units).heading }
    : null;
}

/** The layout that was used before, if the table has its columns, or else a guess. Null where nothing suits. */
export function likelyLayout(sheet: Sheet, earlier?: TableLayout): TableLayout | null {
  const suits = earlier && keysOf(earlier).every((key) => findColumn(sheet, key) >= 0);
  if (suits && earlier.shape === 'long') return earlier;
  const columns = sheet.headings.map((heading, column) => columnOf(heading, cellsOf(sheet, column)));
  const ofHeadings = byHeadings(sheet, columns);
  const ofKeys = byKeys(columns);
  // A row for each unit may hold a grid by chance, and a row for each time may have headings such as x1 and x2.
  const hasNamedUnit = ofHeadings && seemsUnit(columns[findColumn(sheet, ofHeadings.unit)]);
  const guess = hasNamedUnit ? ofHeadings : (ofKeys ?? ofHeadings);
  // The other shapes have the earlier one's columns too.
  return suits && (!guess || guess.shape === earlier.shape || guess.unit !== earlier.unit) ? earlier : guess;
}

/** A table of labels or predictions names files. */
export const mayHoldMeasurements = (sheet: Sheet): boolean =>
  sheet.headings.length > 2 &&
  !sheet.headings.some(namesFiles) &&
  !sheet.lines[0].cells.some(hasImageName) &&
  sheet.headings.some((_, column) => cellsOf(sheet, column).some(seemsNumber));
