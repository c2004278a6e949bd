// The CSV with a row for each case, which `export` and `predict` both write.

import { CASE_COLUMN } from '../../api/cases';
import { placesInOrder } from '../../api/grades';
import { timeText } from '../formats/dates';
import type { Row } from './rows';
import { type Columns, csvLines, shareCell, textCell } from './tables';

export type CaseColumns = Pick<Columns, 'classes' | 'order' | 'fields'> & Partial<Pick<Columns, 'questions'>>;

export interface CaseRow
  extends Pick<
    Row,
    | 'path'
    | 'label'
    | 'predicted'
    | 'confidence'
    | 'class'
    | 'probabilities'
    | 'classSource'
    | 'labelSource'
    | 'truth'
    | 'truthSource'
    | 'excluded'
    | 'fields'
    | 'answers'
  > {
  /** For each of its items, when it was taken. */
  times: (number | null)[];
}

export function caseHeader({ classes, order, fields, questions = [] }: CaseColumns): string {
  const headings = [
    ...[CASE_COLUMN, 'items', 'label', 'predicted', 'confidence', 'class'],
    ...placesInOrder(classes, order).map((group) => `p_${classes[group]}`),
    ...['class_source', 'label_source', 'truth', 'truth_source', 'excluded', 'start', 'end'],
  ];
  function add(name: string, prefix: string): void {
    let heading = name;
    // Some programs that read tables ignore case.
    while (headings.some((taken) => taken.toLowerCase() === heading.toLowerCase()))
      heading = `${prefix}_${heading}`;
    headings.push(heading);
  }
  for (const name of fields) add(name, 'field');
  for (const name of questions) add(name, 'question');
  return csvLines([headings.map(textCell)]);
}

function spanOf(times: (number | null)[]): string[] {
  const known = times.filter((time) => time !== null).sort((a, b) => a - b);
  return known.length > 0 ? [known[0], known[known.length - 1]].map(timeText) : ['', ''];
}

export function caseLines({ classes, order, questions = [] }: CaseColumns, rows: CaseRow[]): string {
  const groups = placesInOrder(classes, order);
  return csvLines(
    rows.map((row) => [
      textCell(row.path),
      row.times.length,
      ...[row.label, row.predicted].map(textCell),
      shareCell(row.confidence),
      textCell(row.class),
      ...groups.map((group) => shareCell(row.probabilities?.[group])),
      ...[row.classSource, row.labelSource, row.truth, row.truthSource].map(textCell),
      row.excluded ? '1' : '',
      ...spanOf(row.times),
      ...row.fields.map(textCell),
      ...questions.map((_, q) => textCell(row.answers[q])),
    ]),
  );
}

type Predicted = Pick<CaseRow, 'times' | 'answers'> & {
  name: string;
  probabilities: Float32Array;
  predicted: number;
};

/** For cases outside any project, whose only answer is the model's. */
export function predictedCaseLines(
  { classes, order, questions }: Omit<CaseColumns, 'fields'>,
  cases: Predicted[],
): string[] {
  const columns = { classes, order, questions, fields: [] };
  const rowOf = ({ name, times, probabilities, predicted, answers }: Predicted): CaseRow => ({
    path: name,
    times,
    label: null,
    labelSource: null,
    truth: null,
    truthSource: null,
    predicted: classes[predicted],
    confidence: probabilities[predicted],
    probabilities,
    class: classes[predicted],
    classSource: 'predicted',
    excluded: false,
    fields: [],
    answers,
  });
  return [caseHeader(columns), caseLines(columns, cases.map(rowOf))];
}
