// What a project's items are called. Every sentence about them takes its word from here.
import { counted } from './wording';

export type Unit = 'image' | 'object' | 'tile' | 'matrix' | 'case' | 'visit' | 'video';

export interface Noun {
  one: Unit;
  many: string;
  /** With its article, as in "an image". */
  a: string;
  /** Such as "12 tested visits". */
  count(count: number, adjective?: string): string;
}

export function nounOf(unit: Unit = 'image'): Noun {
  const many = unit === 'matrix' ? 'matrices' : `${unit}s`;
  return {
    one: unit,
    many,
    a: `${/^[aeiou]/.test(unit) ? 'an' : 'a'} ${unit}`,
    count: (count, adjective) =>
      adjective ? counted(count, `${adjective} ${unit}`, `${adjective} ${many}`) : counted(count, unit, many),
  };
}

export const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);
