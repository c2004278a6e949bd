// Cells that list several classes or tags.
import { LIST_SEPARATOR } from './formats/format';

export const splitList = (cell: string, by: RegExp): string[] =>
  cell
    .replace(/^(c?[[({])(.*)[\])}]$/s, '$2')
    .split(by)
    .map((name) => name.trim().replace(/^(['"])(.*)\1$/s, '$2'))
    .filter(Boolean);

/** As Python, R and JSON write a list of names. Label Studio's CSV wraps one in `choices`. */
const WRITTEN_LIST = /^(\[\]|c?[[({]\s*['"].*['"],?\s*[\])}])$/s;

/** The classes in a cell that is certainly a list, or else the cell itself. */
export function classesIn(cell = ''): string[] {
  const list = cell.replace(/^\{"choices":\s*(.*)\}$/s, '$1');
  if (WRITTEN_LIST.test(list)) return [...list.matchAll(/(['"])(.+?)\1/gs)].map(([, , name]) => name);
  return cell.split(LIST_SEPARATOR).filter(Boolean);
}

/**
 * The values that seem to be lists, with their parts. A name may hold a space or a comma, so each of its parts must then
 * be a class of its own. With a semicolon or a bar, one such part is enough.
 */
export function seemingLists(values: Set<string>, classes: Set<string>): Map<string, string[]> {
  const isClass = (name: string): boolean => values.has(name) || classes.has(name);
  return new Map(
    [...values].flatMap((value): [string, string[]][] => {
      const parts = [/[;|\n]/, /[,+&/]| and /, /\s+/]
        .map((by) => splitList(value, by))
        .find((each, way) => each.length > 1 && (way === 0 ? each.some(isClass) : each.every(isClass)));
      return parts && !classes.has(value) ? [[value, [...new Set(parts)]]] : [];
    }),
  );
}
