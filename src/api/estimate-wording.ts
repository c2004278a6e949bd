// The headline, in the same words in the window, the report and the terminal.
import type { ClassCounts, CountRow, Estimate, Interval, RunEstimate } from './estimates';
import { counted, number, percent, percentOrDash } from './wording';

/** Rounded outwards, so that the words never claim more than the figures. */
function wholePercents([low, high]: Interval): [string, string] {
  const slack = 1e-9;
  return [`${Math.floor(100 * low + slack)}%`, `${Math.ceil(100 * high - slack)}%`];
}

/** Such as "91–98%". */
const rangeText = (interval: Interval): string => wholePercents(interval).join('–').replace('%', '');

/** Such as "31 to 40". A count that is known has no range. */
export const countRangeText = ([low, high]: Interval): string =>
  low === high ? 'exact' : `${number(low)} to ${number(high)}`;

export const AREA_HEADING = 'Share of the area';
export const areaText = ({ share, interval }: NonNullable<CountRow['area']>): string =>
  interval[0] === interval[1] ? percent(share, 0) : `${percent(share, 0)} (${rangeText(interval)})`;

export function countsBasis({ items, checks, rows, warnings }: ClassCounts): string {
  if (rows.every(({ interval }) => interval[0] === interval[1]))
    return `Of ${counted(items, 'image')}, whose classes are all known.`;
  if (warnings.some(({ code }) => code === 'uncorrected')) return `Of ${counted(items, 'image')}.`;
  const narrowing =
    checks > 0
      ? `They rest on your ${counted(checks, 'spot check')}, and more will narrow the ranges.`
      : 'Thirty spot checks will about halve the ranges.';
  return `Of ${counted(items, 'image')}. The estimates allow for the model’s mistakes. ${narrowing}`;
}

/** Never 100%, which no sample can show. */
const bestGuess = (accuracy: number): string => percent(Math.min(accuracy, 0.99), 0);

function evidenceText({ labels, checks, truth }: Estimate['evidence']): string {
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

export function headline({ estimate, noEstimate }: Pick<RunEstimate, 'estimate' | 'noEstimate'>): Headline {
  if (!estimate) {
    const title = 'Accuracy not known yet';
    const basis = noEstimate ?? 'A spot check will measure it.';
    return { figure: '–', title, basis, sentence: `${title}. ${basis}` };
  }
  const figure = bestGuess(estimate.accuracy);
  const title = `About ${figure} right`;
  const basis = `Probably between ${wholePercents(estimate.interval).join(' and ')} right on the unlabelled images, judging by your ${evidenceText(estimate.evidence)}.`;
  return { figure, title, basis, sentence: `${title}. ${basis}` };
}

export const EXPECTED_HELP =
  'These allow for how common each class is among the unlabelled images, so they can differ from the confusion matrix’s own figures.';

/** With its headings. */
export const expectedTable = ({ classes }: Estimate): string[][] => [
  ['Class', 'Share of the unlabelled', 'Expected precision', 'Expected recall'],
  ...classes.map(({ class: name, share, precision, precisionInterval, recall }) => [
    name,
    percent(share, 0),
    precisionInterval ? `${percentOrDash(precision, 0)} (${rangeText(precisionInterval)})` : '–',
    percentOrDash(recall, 0),
  ]),
];
