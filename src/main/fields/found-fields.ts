import { LIMITS } from '../../api/limits';
import type { Warning } from '../../api/warnings';
import { UserError } from '../../model/user-error';

/** Names, and for some items a value for each name. An empty value is none. */
export interface FoundFields {
  names: string[];
  rows: { item: number; cells: string[] }[];
  warnings?: Warning[];
}

const tidy = (text: string): string =>
  text
    .normalize('NFC')
    .replace(/\p{Cc}+/gu, ' ')
    .trim();

/** Tidied. Throws unless each can name a field. */
export function fieldNamesOf(given: string[]): string[] {
  const kept = given.map(tidy);
  const long = kept.find(({ length }) => length > LIMITS.classNameLength);
  if (long)
    throw new UserError(
      `The field name "${long.slice(0, 30)}…" is over the limit of ${LIMITS.classNameLength} characters.`,
    );
  const seen = new Set<string>();
  const repeated = kept.find((name) => seen.size === seen.add(name).size);
  if (repeated) throw new UserError(`Two fields are called "${repeated}". Give each its own name.`);
  return kept;
}

/** Tidied, and without the fields and items that have no value. */
export function withValues({ names, rows }: FoundFields): FoundFields {
  const filled = [...names.keys()].filter((column) => rows.some(({ cells }) => tidy(cells[column] ?? '')));
  const kept = fieldNamesOf(filled.map((column) => names[column]));
  return {
    names: kept,
    rows: rows
      .map(({ item, cells }) => ({ item, cells: filled.map((column) => tidy(cells[column] ?? '')) }))
      .filter(({ cells }) => cells.some(Boolean)),
  };
}
