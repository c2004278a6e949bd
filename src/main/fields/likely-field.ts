// A table of patients matches no file, though each patient's number often stands in the paths. This finds where.

import type { FieldInPaths } from '../../api/fields';
import { placesWhere } from '../../model/numeric/arrays';
import { namesClasses } from '../reading/tables/headings';
import { fieldNames, pathsAfter } from '../store/items/fields';
import type { Project } from '../store/project/project';

const GAP = '[_. -]+';
const WORD = '[^/_. -]+';
/** The column that says whom a row is about stands near the left. */
const COLUMNS_TRIED = 5;

const wordsOf = (text: string): string[] => text.toLowerCase().split(/[_. -]+/);
const repeated = (part: string, times: number): string => (times > 0 ? `(?:${part}){${times}}` : '');

/** A pattern for each place in the path that has these words. Folders count from the end. */
function patternsFor(path: string, words: string[], name: string): string[] {
  const parts = path.split('/').reverse().map(wordsOf);
  return parts.flatMap((own, above) => {
    const isWholeFolder = above > 0 && own.length === words.length;
    const value = isWholeFolder ? '[^/]+' : WORD + repeated(GAP + WORD, words.length - 1);
    return placesWhere(own.length, (start) => words.every((word, i) => own[start + i] === word)).map(
      (start) =>
        `(?:^|/)${repeated(WORD + GAP, start)}(?<${name}>${value})[^/]*${repeated('/[^/]+', above)}$`,
    );
  });
}

/** Most of the cells must stand in one place of the paths, so that a number is not found by chance. */
function findCells(paths: string[], cells: string[], name: string): FieldInPaths | null {
  const patterns = new Set(
    cells
      .map(wordsOf)
      .flatMap((words) =>
        paths
          .filter((path) => path.toLowerCase().includes(words[0]))
          .flatMap((path) => patternsFor(path, words, name)),
      ),
  );
  const wanted = new Set(cells.map((cell) => cell.toLowerCase()));
  const isWanted = (value: string): boolean => wanted.has(value.toLowerCase());
  const [first, ...others] = [...patterns].flatMap((pattern) => {
    const expression = new RegExp(pattern);
    const values = paths.map((path) => expression.exec(path)?.groups?.[name] ?? '');
    const found = new Set(values.filter(isWanted)).size;
    return found > Math.max(1, wanted.size / 2) ? { pattern, values } : [];
  });
  // A folder and its files often repeat one number. Where two places differ, nothing says which is meant.
  if (!first || others.some(({ values }) => values.some((value, i) => value !== first.values[i])))
    return null;
  const example = first.values.findIndex(isWanted);
  return { name, pattern: first.pattern, value: first.values[example], path: paths[example] };
}

/** `rows` are the table's first few. */
export function likelyField(project: Project, columns: string[], rows: string[][]): FieldInPaths | null {
  const paths = pathsAfter(project, 0).map(({ path }) => path);
  const taken = fieldNames(project).map((name) => name.toLowerCase());
  for (const [column, heading] of columns.slice(0, COLUMNS_TRIED).entries()) {
    // A pattern's group is named as a variable is.
    const name = heading.replace(/[^\p{L}\d]+/gu, '_').replace(/^[\d_]+|_$/g, '');
    if (!name || namesClasses(heading) || taken.includes(name.toLowerCase())) continue;
    const cells = [...new Set(rows.map((row) => row[column]).filter(Boolean))];
    const found = findCells(paths, cells, name);
    if (found) return found;
  }
  return null;
}
