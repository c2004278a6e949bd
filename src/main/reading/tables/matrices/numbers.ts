// Numbers as tables write them, with a decimal point or a decimal comma.
import type { Assumptions } from '../../assumptions';
import { isGap } from './sheet';

export type DecimalMark = 'point' | 'comma';

const SPELLINGS: Record<DecimalMark, RegExp> = {
  point: /^[+−-]?((\d+|[1-9]\d{0,2}([,'’\s]\d{3})+)(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i,
  comma: /^[+−-]?((\d+|[1-9]\d{0,2}([.'’\s]\d{3})+)(,\d*)?|,\d+)(e[+-]?\d+)?$/i,
};
const GROUPING: Record<DecimalMark, RegExp> = { point: /[,'’\s]/g, comma: /[.'’\s]/g };

/** Undefined for anything but a finite number. */
export function readNumber(cell: string, mark: DecimalMark): number | undefined {
  if (!SPELLINGS[mark].test(cell)) return undefined;
  const value = Number(cell.replace(GROUPING[mark], '').replace(',', '.').replace('−', '-'));
  return Number.isFinite(value) ? value : undefined;
}

export const seemsNumber = (cell: string): boolean =>
  SPELLINGS.point.test(cell) || SPELLINGS.comma.test(cell);

/** Whether at least half of the values are numbers, so that any text among them is a mistake. */
export function holdsNumbers(cells: string[]): boolean {
  const values = cells.filter((cell) => !isGap(cell));
  return values.filter(seemsNumber).length >= values.length / 2;
}

/** The mark that most of the cells need. Where none shows it, 1.234 is taken as it stands, and 1,234 is asked about. */
export function decimalMarkOf(cells: Iterable<{ text: string }>, assumptions: Assumptions): DecimalMark {
  let lead = 0;
  let doubtful: string | undefined;
  for (const { text: cell } of cells) {
    const suitsPoint = SPELLINGS.point.test(cell);
    const suitsComma = SPELLINGS.comma.test(cell);
    lead += Number(suitsPoint) - Number(suitsComma);
    if (suitsPoint && suitsComma && cell.includes(',')) doubtful ??= cell;
  }
  if (lead !== 0 || !doubtful) return lead < 0 ? 'comma' : 'point';
  const mark = assumptions.ask<DecimalMark>(
    'decimal-mark',
    `The comma in “${doubtful}” may begin the decimals, or set the thousands apart.`,
    { comma: 'read it as a decimal comma', point: 'read it as setting the thousands apart' },
  );
  if (!mark) throw new Error(`the comma in "${doubtful}" has two meanings; choose one`);
  return mark;
}
