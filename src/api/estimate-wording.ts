// The headline, in the same words in the window, the report and the terminal.
import type { Estimate, Interval, RunEstimate } from './estimates';
import { counted } from './wording';

/** Rounded outwards, so that the words never claim more than the figures. */
function wholePercents([low, high]: Interval): [string, string] {
  const slack = 1e-9;
  return [`${Math.floor(100 * low + slack)}%`, `${Math.ceil(100 * high - slack)}%`];
}

/** Such as "91–98%". */
export const rangeText = (interval: Interval): string => wholePercents(interval).join('–').replace('%', '');

function evidenceText({ labels, checks, truth }: Estimate['evidence']): string {
  const kinds = [
    checks > 0 && counted(checks, 'spot check'),
    truth > 0 && counted(truth, 'withheld answer'),
    labels > 0 && counted(labels, 'label'),
  ].filter((kind) => kind !== false);
  return new Intl.ListFormat('en-GB').format(kinds);
}

export interface Headline {
  /** For a list or a badge: "91–98%", or a dash. */
  figure: string;
  /** "Probably between 91% and 98% right" */
  title: string;
  /** What the figure rests on, or why there is none. */
  basis: string;
  /** Both, as running text. */
  sentence: string;
}

export function headline({ estimate, noEstimate }: Pick<RunEstimate, 'estimate' | 'noEstimate'>): Headline {
  if (!estimate) {
    const [title, basis] = ['Accuracy not known yet', noEstimate ?? 'A spot check will measure it.'];
    return { figure: '–', title, basis, sentence: `${title}. ${basis}` };
  }
  const title = `Probably between ${wholePercents(estimate.interval).join(' and ')} right`;
  const ground = `the unlabelled images, judging by your ${evidenceText(estimate.evidence)}.`;
  return { figure: rangeText(estimate.interval), title, basis: `On ${ground}`, sentence: `${title} on ${ground}` };
}
