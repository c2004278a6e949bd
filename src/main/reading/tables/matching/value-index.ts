// Finds the values of a field that a table's cell may mean.

import { groupBy } from '../../../../model/numeric/arrays';
import { hasImageName, hasVideoName } from '../../file-names';

export interface ValueMatch {
  /** One, or all that the cell could mean. */
  values: string[];
  /** Set when more than letter case sets them apart. */
  isLoose?: boolean;
}

const fold = (text: string): string => text.normalize('NFKC').toLowerCase().trim().replace(/\s+/g, ' ');

/** As a spreadsheet or a typist may leave it: `007` and `7.0` are `7`, and `P 07` is `p7`. Digits never run together. */
const plain = (text: string): string =>
  fold(text)
    .replace(/^(\d+)[.,]0+$/, '$1')
    .replace(/(?<!\d|\d[.,])0+(?=\d)/g, '')
    .replace(/(?<=\p{L})[ _-]+(?=[\p{L}\d])|(?<=\d)[ _-]+(?=\p{L})/gu, '');

/** A value that is a file's path is also known by each of its endings, with or without the extension. */
function endingsOf(value: string): string[] {
  if (!hasVideoName(value) && !hasImageName(value)) return [];
  const names = fold(value).split('/');
  const endings = names.map((_, from) => names.slice(from).join('/'));
  return [...endings, ...endings.map((ending) => ending.replace(/\.\w+$/, ''))];
}

/** Ways to spell a value and a cell alike, strictest first. A cell takes the first that finds anything. */
const SPELLINGS: { value(value: string): string[]; cell(cell: string): string; isLoose?: boolean }[] = [
  { value: (value) => [value], cell: (cell) => cell },
  { value: (value) => [fold(value)], cell: fold },
  { value: endingsOf, cell: (cell) => fold(cell).replaceAll('\\', '/') },
  { value: (value) => [plain(value)], cell: plain, isLoose: true },
];

export class ValueIndex {
  private readonly lookups: Map<string, { value: string }[]>[] = [];

  constructor(private readonly values: string[]) {}

  find(cell = ''): ValueMatch | null {
    if (!cell) return null;
    for (const [level, spelling] of SPELLINGS.entries()) {
      this.lookups[level] ??= groupBy(
        this.values.flatMap((value) => spelling.value(value).map((key) => ({ key, value }))),
        ({ key }) => key,
      );
      const found = this.lookups[level].get(spelling.cell(cell));
      if (found) return { values: found.map(({ value }) => value), isLoose: spelling.isLoose };
    }
    return null;
  }
}
