// The flags with which `import` reads a table of measurements.
import { InvalidArgumentError } from 'commander';
import Papa from 'papaparse';
import type { Assume } from '../../../api/assumptions';
import { type ChangedPixels, type FolderMeaning, importSummary, predictedText } from '../../../api/imports';
import { contentsText, type MatrixChoices, type TableLayout } from '../../../api/matrix-tables';
import type { Reply } from '../../../api/requests';

/** A name that has a comma is put in quotes. */
export const namesIn = (text: string): string[] =>
  (Papa.parse<string[]>(text, { delimiter: ',' }).data[0] ?? []).map((name) => name.trim()).filter(Boolean);

export function longArgument(text: string): TableLayout {
  const names = namesIn(text);
  if (names.length !== 4)
    throw new InvalidArgumentError('Expected four headings, such as patient,week,test,result.');
  const [unit, row, column, value] = names;
  return { shape: 'long', unit, row, column, value };
}

export function wideArgument(text: string): TableLayout {
  const [unit, row, extra] = namesIn(text);
  if (!unit || extra) throw new InvalidArgumentError('Expected one heading or two, such as patient,week.');
  return row ? { shape: 'wide', unit, row } : { shape: 'headings', unit };
}

interface MatrixOptions extends Pick<MatrixChoices, 'time' | 'question'> {
  long?: TableLayout;
  wide?: TableLayout;
  labelColumn?: string;
  leaveOut?: string[];
  folders?: FolderMeaning;
  changed?: ChangedPixels;
  assume?: Assume;
}

export function matrixChoicesOf(options: MatrixOptions): MatrixChoices {
  const { long, wide, labelColumn, leaveOut, folders, changed = 'auto', time, question, assume } = options;
  return {
    layout: long ?? wide,
    classColumn: folders === 'ignore' || labelColumn === 'none' ? '' : labelColumn,
    as: folders === 'ignore' ? undefined : folders,
    leftOut: leaveOut,
    time,
    question,
    assume: changed === 'auto' ? assume : { 'changed-units': changed, 'same-table': changed, ...assume },
  };
}

const LISTED = 12;

const listed = (names: string[]): string =>
  names.slice(0, LISTED).join(', ') + (names.length > LISTED ? ` and ${names.length - LISTED} more` : '');

export function tableText(report: Omit<Reply<'matrices.import'>, 'cancelled'>): string {
  const { sides, fields, classes, classColumn, time, layout } = report.table;
  return [
    importSummary(report, 'matrix') + predictedText(report.predicted),
    contentsText(report.table),
    `The units are from "${layout.unit}".`,
    `Rows${time === 'rows' ? ' (time)' : ''}: ${listed(sides.rows)}`,
    `Columns${time === 'columns' ? ' (time)' : ''}: ${listed(sides.columns)}`,
    classes.length > 0 && `Classes, from "${classColumn}": ${listed(classes.map(({ name }) => name))}`,
    fields.length > 0 && `Fields: ${listed(fields)}`,
  ]
    .filter(Boolean)
    .join('\n');
}
