// What became of everything in someone else's file.
import type { Warning } from './warnings';
import { counted, number } from './wording';

export interface LeftOut {
  /** It follows "It" or "Each". */
  reason: string;
  count: number;
  /** As in "row 5". */
  first: string;
}

/** `entries` is the sum of `used`, `joined` and all that are left out. */
export interface Tally {
  entries: number;
  used: number;
  /** Each is a part of one that is used, or says the same. */
  joined: number;
  leftOut: LeftOut[];
}

/** A noun's singular and plural. */
export type Noun = [one: string, many: string];
export const ENTRY: Noun = ['entry', 'entries'];
export const ROW: Noun = ['row', 'rows'];

export const countLeftOut = ({ leftOut }: Tally): number =>
  leftOut.reduce((total, { count }) => total + count, 0);

export function tallyText(tally: Tally, noun: Noun): string {
  const parts = [
    `${number(tally.used)} used`,
    ...(tally.joined > 0 ? [`${number(tally.joined)} joined to others`] : []),
    `${number(countLeftOut(tally))} left out`,
  ];
  return `${counted(tally.entries, ...noun)}: ${new Intl.ListFormat('en-GB').format(parts)}.`;
}

export const leftOutText = ({ reason, count, first }: LeftOut, noun: Noun): string =>
  count === 1
    ? `${first[0].toUpperCase()}${first.slice(1)} was left out. It ${reason}.`
    : `${counted(count, ...noun)} were left out, beginning with ${first}. Each ${reason}.`;

export const leftOutWarnings = ({ leftOut }: Tally, noun: Noun): Warning[] =>
  leftOut.map((each) => ({ code: 'left-out', message: leftOutText(each, noun) }));
