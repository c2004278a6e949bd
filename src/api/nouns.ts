// What a project's items are called. Every sentence about them takes its word from here.
import type { ProjectSummary } from './projects';
import { counted } from './wording';

export type Unit = 'image' | 'object' | 'tile' | 'matrix' | 'case' | 'visit' | 'video';

export interface Noun {
  one: string;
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

/** Of single items, whether or not they make cases. An empty project waits for images. */
export function itemUnit({ regions, hasImages, counts }: ProjectSummary): Unit {
  if (regions) return regions.areTiles ? 'tile' : 'object';
  return hasImages || counts.items === 0 ? 'image' : 'matrix';
}

export const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);
