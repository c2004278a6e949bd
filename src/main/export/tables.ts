import Papa from 'papaparse';
import { escapeFormula } from '../../api/formulas';
import type { LabelSource } from '../../api/labels';
import type { Evaluation, Run } from '../../api/runs';
import { chunked, range } from '../../model/numeric/arrays';
import { classNames } from '../store/classes';
import { listItems } from '../store/items';
import type { Project } from '../store/project';
import { positionOf, readArrays } from '../store/runs';

export interface TableRow {
  path: string;
  label: string | null;
  labelSource: LabelSource | null;
  truth: string | null;
  predicted: string | null;
  confidence: number | null;
  probabilities: Float32Array | null;
}

const ROWS_AT_ONCE = 2000;

/** In id order, which every export shares. */
export function* tableRows(project: Project, run: Run | null): Generator<(TableRow & { id: number })[]> {
  const names = classNames(project);
  const arrays = run && readArrays(project, run.run);
  const width = run?.predicts.length ?? 0;
  for (const items of chunked(listItems(project), ROWS_AT_ONCE)) {
    yield items.map(({ id, path, label, labelSource, truth }) => {
      const at = arrays ? positionOf(arrays.ids, id) : -1;
      const seen = at >= 0 ? arrays : null;
      return {
        id,
        path,
        label: names.get(label) ?? null,
        labelSource,
        truth: names.get(truth) ?? null,
        predicted: seen && (run as Run).predicts[seen.predicted[at]].name,
        confidence: seen?.confidence[at] ?? null,
        probabilities: seen?.probabilities.subarray(at * width, (at + 1) * width) ?? null,
      };
    });
  }
}

const lines = (rows: (string | number)[][]): string => (rows.length > 0 ? `${Papa.unparse(rows, { newline: '\n' })}\n` : '');
const text = (value: string | null): string => escapeFormula(value ?? '');
const share = (value: number | null | undefined): string | number =>
  value === null || value === undefined ? '' : Math.round(Math.fround(value) * 1e7) / 1e7;

export const csvHeader = (classes: string[]): string =>
  lines([['path', 'label', 'label_source', 'truth', 'predicted', 'confidence', ...classes.map((name) => `p_${name}`)]]);

export const csvRows = (rows: TableRow[], classes: number): string =>
  lines(
    rows.map((row) => [
      ...[row.path, row.label, row.labelSource, row.truth, row.predicted].map(text),
      share(row.confidence),
      ...range(classes).map((c) => share(row.probabilities?.[c])),
    ]),
  );

export function* csvText(project: Project, run: Run | null): Generator<string> {
  const classes = run?.predicts.map(({ name }) => name) ?? [];
  yield csvHeader(classes);
  for (const rows of tableRows(project, run)) yield csvRows(rows, classes.length);
}

/** These fields are a promise; the rest of a run is not. */
const PUBLIC_FIELDS: (keyof Run)[] = [
  'run',
  'name',
  'family',
  'groups',
  'logLikelihood',
  'bic',
  'icl',
  'iterations',
  'converged',
  'notes',
  'explanation',
  'advice',
  'calibrated',
  'settings',
  'evaluation',
  'candidates',
];

/** A run as `fit --json` and the JSON export give it. */
export const publicRun = (run: Run): object => Object.fromEntries(PUBLIC_FIELDS.map((field) => [field, run[field]]));

export function* jsonText(project: Project, run: Run | null): Generator<string> {
  yield `${JSON.stringify(run ? publicRun(run) : { run: null }).slice(0, -1)},"items":[`;
  let separator = '\n';
  for (const rows of tableRows(project, run)) {
    yield separator +
      rows
        .map(({ path, label, labelSource, truth, predicted, confidence }) =>
          JSON.stringify({ path, label, labelSource, truth, predicted, confidence }),
        )
        .join(',\n');
    separator = ',\n';
  }
  yield '\n]}\n';
}

export const confusionCsv = ({ classes, predicted, confusion }: Evaluation): string =>
  lines([['actual \\ predicted', ...predicted.map(text)], ...confusion.map((counts, row) => [text(classes[row]), ...counts])]);
