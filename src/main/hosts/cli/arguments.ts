import { InvalidArgumentError } from 'commander';
import { EVERY_RANGE } from '../../../api/imports';
import type { Size } from '../../../api/settings';
import { FAMILY_NAMES, type FamilyName } from '../../../model/mixture/families/family';

function numbersIn(text: string, pattern: RegExp, expected: string): number[] {
  const found = pattern.exec(text.trim());
  if (!found) throw new InvalidArgumentError(`Expected ${expected}.`);
  return found.slice(1).filter(Boolean).map(Number);
}

export const whole = (text: string): number => numbersIn(text, /^(\d{1,15})$/, 'a whole number')[0];

export const count = (text: string): number =>
  numbersIn(text, /^0*([1-9]\d{0,14})$/, 'a whole number from 1')[0];

export const decimal = (text: string): number =>
  numbersIn(text, /^((?:\d+\.?\d*|\.\d+)(?:e-\d+|e\+?\d{1,2})?)$/i, 'a number from 0')[0];

export function size(text: string): Size {
  const [rows, cols = rows] = numbersIn(text, /^(\d+)(?:[x×](\d+))?$/i, 'rows and columns, such as 10x10');
  return { rows, cols };
}

export function span(text: string): { from: number; to: number } {
  const [from, to = from] = numbersIn(text, /^(\d+)(?:[-–](\d+))?$/, 'a number or a range, such as 3 or 1-4');
  return { from, to };
}

export function shard(text: string): { index: number; count: number } {
  const [index, parts] = numbersIn(text, /^(\d+)\/(\d+)$/, 'i/n, such as 2/8');
  if (index < 1 || index > parts) throw new InvalidArgumentError('Shards are numbered from 1/n to n/n.');
  return { index, count: parts };
}

export function families(text: string): FamilyName[] {
  const names = text === 'all' ? [...FAMILY_NAMES] : (text.split(',') as FamilyName[]);
  if (!names.every((name) => FAMILY_NAMES.includes(name)))
    throw new InvalidArgumentError(`Choose from ${FAMILY_NAMES.join(', ')} and all.`);
  return names;
}

/** The seconds between a video's frames. */
export function interval(text: string): number {
  const { least, most } = EVERY_RANGE;
  const seconds = Number(text);
  if (!(seconds >= least && seconds <= most))
    throw new InvalidArgumentError(
      `Expected a number of seconds from ${least} to ${most}, such as 0.5 or 10.`,
    );
  return seconds;
}

const HIGHEST_PORT = 65_535;

export function port(text: string): number {
  if (whole(text) > HIGHEST_PORT) throw new InvalidArgumentError(`Expected a port up to ${HIGHEST_PORT}.`);
  return whole(text);
}
