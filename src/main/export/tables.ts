// The CSV that `export` and `predict` both write.

import { escapeFormula } from '../../api/formulas';
import { placesInOrder } from '../../api/grades';
import type { Row } from './rows';
import type { Timed } from './times';

/** Ready to be written: text has been through `textCell`. */
export type Cell = string | number;

export interface Columns {
  /** The groups that have a probability each. */
  classes: string[];
  /** The grades, if there are any. Their probabilities come first, and in this order. */
  order?: string[];
  questions: string[];
  fields: string[];
  /** The heading of the task's own column, if it has one. */
  measure?: string;
  /** Whether a last column for each question says where its answer came from. A model's answers are all predicted. */
  hasSources?: boolean;
  /** Whether a last column marks the items whose labels the run learned from. Their predictions are no test of it. */
  marksInSample?: boolean;
  /** Whether the very last column has the time of capture. */
  hasTimes?: boolean;
}

/** About what a 32-bit float holds. */
const SHARE_STEPS = 1e7;

/** As RFC 4180 asks, and also where a reader might drop a space or a byte-order mark. */
const NEEDS_QUOTES = /[",\r\n\uFEFF]|^ | $/;

// Written here because a CSV library, which must examine every number too, doubles the time of an export.
export const csvLines = (rows: Cell[][]): string => rows.map((row) => `${row.join(',')}\n`).join('');

export function textCell(value: string | null): string {
  const text = escapeFormula(value ?? '');
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const shareCell = (value: number | null | undefined): Cell =>
  value === null || value === undefined ? '' : Math.round(Math.fround(value) * SHARE_STEPS) / SHARE_STEPS;

const flagCell = (value: boolean): string => (value ? '1' : '');

function header({
  classes,
  order,
  questions,
  fields,
  measure,
  hasSources,
  marksInSample,
  hasTimes,
}: Columns): string[] {
  const headings = [
    ...['path', 'label', 'label_source', 'truth', 'predicted', 'confidence'],
    ...placesInOrder(classes, order).map((group) => `p_${classes[group]}`),
    ...['class', 'class_source', 'truth_source', 'excluded', 'unfamiliar'],
    ...(measure ? [measure] : []),
  ];
  // Some programs that read tables ignore case.
  const taken = new Set(headings.map((heading) => heading.toLowerCase()));
  function add(name: string, prefix: string): string {
    let heading = name;
    while (taken.has(heading.toLowerCase())) heading = `${prefix}_${heading}`;
    taken.add(heading.toLowerCase());
    headings.push(heading);
    return heading;
  }
  const ofQuestions = questions.map((name) => add(name, 'question'));
  for (const name of fields) add(name, 'field');
  for (const heading of hasSources ? ofQuestions : []) add(`${heading}_source`, 'question');
  if (marksInSample) add('in_sample', 'is');
  if (hasTimes) add('time', 'capture');
  return headings.map(textCell);
}

const cells = (row: Row & Timed, { measure, marksInSample, hasTimes }: Columns, groups: number[]): Cell[] => [
  ...[row.path, row.label, row.labelSource, row.truth, row.predicted].map(textCell),
  shareCell(row.confidence),
  ...groups.map((group) => shareCell(row.probabilities?.[group])),
  ...[row.class, row.classSource, row.truthSource].map(textCell),
  flagCell(row.excluded),
  flagCell(row.unfamiliar),
  ...(measure ? [row.measure?.[measure] ?? ''] : []),
  ...row.answers.map(textCell),
  ...row.fields.map(textCell),
  ...row.answerSources.map(textCell),
  ...(marksInSample ? [flagCell(row.inSample === true)] : []),
  ...(hasTimes ? [row.time ?? ''] : []),
];

export const headerText = (columns: Columns): string => csvLines([header(columns)]);

export function rowsText(columns: Columns, rows: Row[]): string {
  const groups = placesInOrder(columns.classes, columns.order);
  return csvLines(rows.map((row) => cells(row, columns, groups)));
}

export async function* tableText(
  columns: Columns,
  chunks: Iterable<Row[]> | AsyncIterable<Row[]>,
): AsyncGenerator<string> {
  yield headerText(columns);
  for await (const rows of chunks) yield rowsText(columns, rows);
}
