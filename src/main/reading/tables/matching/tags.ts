// Reads tags from a table: lists in a cell, columns of ones and zeros, or a row for each. Failures are clauses.

import { oneSpelling } from '../../../../api/class-names';
import { NO, YES } from '../../../../api/questions';
import type { Warning } from '../../../../api/warnings';
import { counted } from '../../../../api/wording';
import { groupBy, range } from '../../../../model/numeric/arrays';
import type { Assumptions } from '../../assumptions';
import { LIST_SEPARATOR } from '../formats/format';
import { namesAsides, namesClasses, namesIdentifiers, namesRowNumbers } from '../headings';
import { splitList } from '../lists';
import { missingMarkers } from '../missing-labels';
import { findLabelColumn, type LabelColumn } from './label-column';
import { isKeyColumn, type MatchedTable } from './matched-table';
import type { TableRow } from './row-folders';
import { withoutMarkedRows } from './row-kinds';

export interface TagAnswer {
  row: TableRow;
  tag: string;
  label: string;
}

interface TagReading {
  answers: TagAnswer[];
  /** The rows that gave them. */
  read: TableRow[];
  name: string;
  warnings: Warning[];
}

/** A column of yes and no may have one cell that is neither, or this share of such cells. */
const MOST_ODD_CELLS = 0.1;

function answerIn(cell: string): string | undefined {
  const plain = cell.normalize('NFKC').replace(',', '.');
  if (Number(plain) === 1 || /^(true|yes|y|x|present)$/i.test(plain)) return YES;
  return cell && (Number(plain) === 0 || /^(false|no|n|absent)$/i.test(plain)) ? NO : undefined;
}

/** An empty cell is a no only in a column that has no other way to say so. */
function fromColumns(table: MatchedTable, known: string[], chosen?: string): TagReading | null {
  const { header, rows } = table;
  const columns = range(header.length).flatMap((column) => {
    const tag = header[column];
    const isWanted = chosen
      ? chosen.split(',').some((name) => name.trim() === tag)
      : !namesRowNumbers(tag) && !namesIdentifiers(tag) && !namesAsides(tag);
    if (isKeyColumn(table, column) || !isWanted) return [];
    const cells = rows.map((row) => row.cells[column] ?? '');
    const said = cells.map(answerIn);
    const unknown = missingMarkers(new Set(cells), new Set());
    // A row that names no image, such as one of totals, says nothing of its column.
    const odd = rows.filter((row, i) => row.match && cells[i] && !said[i] && !unknown.has(cells[i]));
    const answered = said.filter(Boolean).length;
    const mayBeOdd = said.includes(NO) && answered > 2 ? Math.max(1, MOST_ODD_CELLS * answered) : 0;
    if (answered === 0 || odd.length > mayBeOdd) return [];
    const blank = said.includes(NO) ? undefined : NO;
    const answers = rows.flatMap((row, i) => {
      const label = cells[i] ? said[i] : blank;
      return label ? { row, tag, label } : [];
    });
    const warnings = odd.slice(0, 1).map(({ row, cells: first }) => ({
      code: 'missing-labels',
      message: `"${tag}" was left unanswered in ${counted(odd.length, 'row')}, where it is neither yes nor no. Row ${row} has "${first[column]}".`,
    }));
    return { tag, answers, warnings };
  });
  if (columns.length === 0) return null;
  const spell = oneSpelling(known);
  for (const [first, second] of groupBy(columns, ({ tag }) => spell(tag)).values())
    if (second)
      throw new Error(`the columns "${first.tag}" and "${second.tag}" name one tag; rename or remove one`);
  return {
    answers: columns.flatMap(({ answers }) => answers),
    read: [...new Set(columns.flatMap(({ answers }) => answers.map(({ row }) => row)))],
    name: columns.map(({ tag }) => tag).join(', '),
    warnings: columns.flatMap(({ warnings }) => warnings),
  };
}

/** As a person, Python, R or JSON writes a list. Spaces part tags only where nothing else does and the words recur apart. */
function splitterOf(cells: string[]): (cell: string) => string[] {
  const marks = new RegExp(`[;,|\n${LIST_SEPARATOR}]`);
  const distinct = [...new Set(cells)];
  const bySpaces =
    !distinct.some((cell) => marks.test(cell) || /^\[/.test(cell)) &&
    distinct.some((cell) => cell.includes(' ') && cell.split(' ').every((word) => distinct.includes(word)));
  return (cell) => splitList(cell, bySpaces ? /\s+/ : marks);
}

/** The headings of the columns that list tags. Such a column outweighs any that only happens to hold ones and zeros. */
const listColumns = ({ header, rows }: MatchedTable): string[] =>
  header.filter(
    (heading, column) =>
      /^(tags?|labels?|keywords?|class(es)?)$/i.test(heading) ||
      (namesClasses(heading) && rows.some(({ cells }) => cells[column] && !answerIn(cells[column]))),
  );

function eitherColumn({ header }: MatchedTable, names: string[]): LabelColumn {
  const columns = names.map((name) => header.indexOf(name));
  return {
    name: names.join(', '),
    columns,
    read: (cells) => columns.flatMap((column) => cells[column] || []),
  };
}

const isRagged = ({ rows }: MatchedTable): boolean =>
  new Set(rows.map(({ cells }) => cells.filter(Boolean).length).filter((count) => count > 1)).size > 1;

/** A list with no headings has a file, and then as many tags as it needs. */
function cellsAfterPath({ width }: MatchedTable): LabelColumn {
  return {
    name: 'the columns after the first',
    columns: range(width).slice(1),
    read: (cells) => cells.slice(1).filter(Boolean),
  };
}

/** `keyOf` is the same for the rows of one item and author. A list is all that an item has, so every other tag is a no. */
export function readTags(
  whole: MatchedTable,
  known: string[],
  keyOf: (row: TableRow) => string,
  assumptions: Assumptions,
  chosen?: string,
): TagReading {
  const lists = chosen === undefined ? listColumns(whole) : [];
  const inColumns = lists.length === 0 && whole.header.length > 0 && fromColumns(whole, known, chosen);
  if (inColumns) return inColumns;
  // Label Studio's JSON has one choice under `choice`, and several under `choice.choices`.
  const column =
    lists.length === 2 && lists.some((name) => lists.includes(`${name}.choices`))
      ? eitherColumn(whole, lists)
      : whole.header.length === 0 && chosen === undefined && whole.path === 0 && isRagged(whole)
        ? cellsAfterPath(whole)
        : findLabelColumn(whole, 'label', lists.length === 1 ? lists[0] : chosen);
  const table = withoutMarkedRows(whole, column.columns, assumptions);
  const cellOf = ({ cells }: TableRow): string =>
    column.read(cells).join(LIST_SEPARATOR) || (cells[column.columns[0]] === '[]' ? '[]' : '');
  const unknown = missingMarkers(new Set(table.rows.map(cellOf)), new Set(known));
  const split = splitterOf(table.rows.map(cellOf));
  const spell = oneSpelling(known);
  const tagsIn = (cell: string): string[] => split(cell).map(spell);
  const [listed, blank] = [true, false].map((side) =>
    table.rows.filter((row) => (cellOf(row) !== '' && !unknown.has(cellOf(row))) === side),
  );
  const tags = [...new Set(listed.flatMap((row) => tagsIn(cellOf(row))))];
  const answers = [...groupBy(listed, keyOf).values()].flatMap((rows) => {
    const present = new Set(rows.flatMap((row) => tagsIn(cellOf(row))));
    return tags.map((tag) => ({ row: rows[0], tag, label: present.has(tag) ? YES : NO }));
  });
  const message = `${counted(blank.length, 'row has', 'rows have')} no tags, which was taken to mean that nobody has looked. To say that an image has none, write [].`;
  return {
    answers,
    read: listed,
    name: column.name,
    warnings: blank.length > 0 ? [{ code: 'missing-labels', message }] : [],
  };
}
