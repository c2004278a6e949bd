// What Skewmix had to guess about a folder or a table. Every host shows it, and lets the user choose otherwise.
import { z } from 'zod';
import { name } from './request';

/** Each is also the code of the warning that tells of it. */
const ASSUMPTION_NAMES = [
  'masks',
  'thumbnails',
  'links',
  'own-exports',
  'similar-classes',
  'sheet',
  'folder-column',
  'beside-table',
  'loose-paths',
  'join',
  'join-within',
  'loose-values',
  'machine-rows',
  'absent-rows',
  'authors',
  'lists',
  'missing-labels',
  'missing-values',
  'similar-values',
  'day-order',
  'annotations',
  'way-up',
  'groups',
  'crowds',
  'machine-classes',
  'long-lines',
  'class-list',
  'mask-values',
  'mask-background',
  'mask-rim',
  'encoding',
  'separator',
  'decimal-mark',
  'similar-names',
  'last-line',
  'same-table',
  'changed-units',
  'scores',
  'positive-class',
  'class-numbers',
  'new-classes',
] as const;
export type AssumptionName = (typeof ASSUMPTION_NAMES)[number];

/** The value of `join` is the field whose values a table's rows name, or this. */
export const NO_JOIN = 'no-field';

/** The field on which a table was joined, if it was. */
export function joinedField(made: Assumption[] = []): string | undefined {
  const value = made.find(({ name }) => name === 'join')?.value;
  return value && value !== NO_JOIN ? value : undefined;
}

/** The warning about an encoding is older than the assumption, and keeps its code. */
export const warningCodeOf = (name: AssumptionName): string =>
  name === 'encoding' ? 'guessed-encoding' : name;

export interface Assumption {
  name: AssumptionName;
  /** What was seen, as whole sentences. */
  reason: string;
  /** Null where nothing speaks for any of the options, and the user has not chosen. */
  value: string | null;
  /** A deed follows "Skewmix chose to". */
  options: { value: string; deed: string }[];
}

export const assumeSchema = z.partialRecord(z.enum(ASSUMPTION_NAMES), name).optional();
export type Assume = z.infer<typeof assumeSchema>;
