// The confusion matrix, with its own recall beside each row and its own precision under each column.

import { range, sum } from '../../model/numeric/arrays';
import type { Evaluation } from '../scores';
import { number, percent, percentOrDash } from '../wording';
import { BOLD, type Figure, moved, QUIET, shape, shortened, text, textWidth } from './drawing';

/** Which rows and columns are shown, and whether as shares of their rows. */
export interface ConfusionPart {
  rows: number[];
  columns: number[];
  shares: boolean;
}

/** A dash for a column that stands for no class. */
export const precisionText = ({ matches, precision }: Evaluation, column: number): string =>
  percentOrDash(precision[matches.indexOf(column)], 0);

export const recallText = ({ recall }: Evaluation, row: number): string => percentOrDash(recall[row], 0);

export const cellText = (count: number, total: number, shares: boolean): string =>
  !shares ? number(count) : count < total / 200 ? '<1%' : percent(count / total, 0);

/** From 0 to 1. The root keeps a few mistakes visible beside a full diagonal. */
export const cellStrength = (count: number, total: number): number => 0.08 + 0.92 * Math.sqrt(count / total);

const RIGHT = '#6b78f0';
const WRONG = '#e8742c';
const ROW_HEIGHT = 28;
const LONGEST_NAME = 170;

export function confusionFigure(evaluation: Evaluation, title: string, part?: ConfusionPart): Figure {
  const { classes, predicted, confusion, matches } = evaluation;
  const { rows, columns, shares } = part ?? {
    rows: range(classes.length),
    columns: range(predicted.length),
    shares: false,
  };
  const widest = (names: string[]): number => Math.min(LONGEST_NAME, Math.max(...names.map(textWidth)));
  const names = widest(predicted);
  const isUpright = (names + 8) * columns.length <= 640;
  const cell = Math.max(42, isUpright ? names + 8 : 0, textWidth(number(evaluation.count)) + 6);
  const left = widest([...classes, 'True class']) + 12;
  const top = 22 + (isUpright ? 22 : names + 6);
  const right = left + cell * columns.length;
  const bottom = top + ROW_HEIGHT * rows.length;
  const heads = columns.flatMap((column, j) => {
    const x = left + cell * (j + 0.5);
    const name = shortened(predicted[column], LONGEST_NAME);
    return [
      isUpright
        ? text(x, top - 11, name, 'middle')
        : moved(x, top - 6, text(0, 0, name, 'start', { transform: 'rotate(-90)' })),
      text(x, bottom + 14, precisionText(evaluation, column), 'middle', QUIET),
    ];
  });
  const body = rows.map((row, i) => {
    const total = sum(confusion[row]);
    const cells = columns.flatMap((column, j) => {
      const count = confusion[row][column];
      if (count === 0) return [];
      const box = {
        x: left + cell * j + 1,
        y: 1 - ROW_HEIGHT / 2,
        width: cell - 2,
        height: ROW_HEIGHT - 2,
        rx: 3,
      };
      const isRight = matches[row] === column;
      return [
        shape('rect', {
          ...box,
          fill: isRight ? RIGHT : WRONG,
          'fill-opacity': 0.6 * cellStrength(count, total),
        }),
        text(left + cell * (j + 0.5), 0, cellText(count, total, shares), 'middle', isRight ? BOLD : {}),
      ];
    });
    const band = shape('rect', {
      x: left,
      y: 1 - ROW_HEIGHT / 2,
      width: right - left,
      height: ROW_HEIGHT - 2,
      rx: 3,
      fill: 'currentColor',
      'fill-opacity': 0.04,
    });
    const ends = [
      text(left - 10, 0, shortened(classes[row], LONGEST_NAME), 'end'),
      text(right + 28, 0, recallText(evaluation, row), 'middle', QUIET),
    ];
    return moved(0, top + ROW_HEIGHT * (i + 0.5), band, cells, ends);
  });
  const captions = [
    text((left + right) / 2, 8, 'Predicted', 'middle', QUIET),
    text(left - 10, top - 11, 'True class', 'end', QUIET),
    text(right + 28, top - 11, 'Recall', 'middle', QUIET),
    text(left - 10, bottom + 14, 'Precision', 'end', QUIET),
  ];
  return { title, width: right + 56, height: bottom + ROW_HEIGHT, shapes: [...captions, ...heads, ...body] };
}
