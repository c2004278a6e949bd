// The headline, in the same words in the window, the report and the terminal.
import {
  type ClassCounts,
  type CountRow,
  type Estimate,
  groupOfRow,
  type Interval,
  isAllKnown,
  isUncorrected,
  type RunEstimate,
} from './estimates';
import { nounOf } from './nouns';
import { counted, number, percent, percentOrDash } from './wording';

/** Rounded outwards, so that the words never claim more than the figures. */
function wholePercents([low, high]: Interval): [string, string] {
  const slack = 1e-9;
  return [`${Math.floor(100 * low + slack)}%`, `${Math.ceil(100 * high - slack)}%`];
}

/** Such as "91–98%". */
const rangeText = (interval: Interval): string => wholePercents(interval).join('–').replace('%', '');

/** Such as "31 to 40". A range can close on one number while some items are only predicted, and that count is not known. */
export function countRangeText([low, high]: Interval, isKnown = false): string {
  if (isKnown) return 'known';
  return low === high ? number(low) : `${number(low)} to ${number(high)}`;
}

const AREA_HEADING = 'Share of the area';
export const areaText = ({ share, interval }: NonNullable<CountRow['area']>): string =>
  interval[0] === interval[1] ? percent(share, 0) : `${percent(share, 0)} (${rangeText(interval)})`;

interface CountColumn {
  heading: string;
  help?: string;
  /** Whether it holds the figure to quote. */
  leads?: boolean;
  cell(row: number): string;
}

/** The columns of numbers, in the window and the report. Where every class is known, there is no estimate and no range. */
export function countColumns(counts: ClassCounts): CountColumn[] {
  const { rows, unit } = counts;
  const { many } = nounOf(unit);
  const assigned = {
    heading: 'Assigned',
    help: `The ${many} whose label, check or prediction is this class`,
    cell: (row: number) => number(rows[row].assigned),
  };
  const estimate = {
    heading: 'Estimate',
    leads: true,
    help: `The ${many} that truly are of this class, allowing for the model’s mistakes`,
    cell: (row: number) => number(rows[row].estimate),
  };
  const range = {
    heading: '95% range',
    cell: (row: number) => countRangeText(rows[row].interval, groupOfRow(counts, row).isKnown),
  };
  const share = {
    heading: unit === 'tile' ? AREA_HEADING : 'Share',
    cell(row: number): string {
      const { area, estimate: count } = rows[row];
      const { items } = groupOfRow(counts, row);
      return area ? areaText(area) : percentOrDash(items > 0 ? count / items : null, 0);
    },
  };
  const areSame = rows.every((row) => row.assigned === row.estimate);
  // With nothing to correct them by, the estimate repeats the count, and its range only says that any prediction may be wrong.
  if (isUncorrected(counts) && areSame) return [{ ...assigned, leads: true }, share];
  if (!isAllKnown(counts)) return [assigned, estimate, range, share];
  const known = { ...estimate, heading: 'Known', help: `The ${many} that a person put in this class` };
  // Withheld truth is known, and is never assigned.
  return areSame ? [known, share] : [assigned, known, share];
}

export const SMALL_GROUPS_NOTE =
  'Small groups are corrected only for mistakes that are very likely, so these estimates do not add up to those of all the groups together.';

export function countsBasis(counts: ClassCounts): string {
  const { items, excluded, unit, checks, run } = counts;
  const whole = `Of ${nounOf(unit).count(items)}${excluded > 0 ? ` (not the ${number(excluded)} excluded)` : ''}`;
  if (isAllKnown(counts)) return `${whole}, whose classes are all known.`;
  if (run === null || isUncorrected(counts)) return `${whole}.`;
  const narrowing =
    checks > 0
      ? `They rest on your ${counted(checks, 'spot check')}, and more will narrow the ranges.`
      : 'Spot checks will narrow the ranges.';
  return `${whole}. The estimates allow for the model’s mistakes. ${narrowing}`;
}

/** Never 100%, which no sample can show. */
const bestGuess = (accuracy: number): string => percent(Math.min(accuracy, 0.99), 0);

export function evidenceText({ labels, checks, truth }: Estimate['evidence']): string {
  const kinds = [
    checks > 0 && counted(checks, 'spot check'),
    truth > 0 && counted(truth, 'withheld answer'),
    labels > 0 && counted(labels, 'label'),
  ].filter((kind) => kind !== false);
  return new Intl.ListFormat('en-GB').format(kinds);
}

export interface Headline {
  /** For a list or a badge: "96%", or a dash. */
  figure: string;
  /** "About 96% right" */
  title: string;
  /** Its range and what it rests on, or why there is none. */
  basis: string;
  /** Both, as running text. */
  sentence: string;
}

export function headline({
  estimate,
  noEstimate,
  isForNewItems,
  unit,
}: Pick<RunEstimate, 'estimate' | 'noEstimate' | 'isForNewItems' | 'unit'>): Headline {
  if (!estimate) {
    const title = 'Accuracy not known yet';
    const basis = noEstimate ?? 'A spot check will measure it.';
    return { figure: '–', title, basis, sentence: `${title}. ${basis}` };
  }
  const figure = bestGuess(estimate.accuracy);
  const title = `About ${figure} right`;
  const { many } = nounOf(unit);
  const subject = isForNewItems ? `new ${many} like these` : `the unlabelled ${many}`;
  const basis = `Probably between ${wholePercents(estimate.interval).join(' and ')} right on ${subject}, judging by your ${evidenceText(estimate.evidence)}.`;
  return { figure, title, basis, sentence: `${title}. ${basis}` };
}
