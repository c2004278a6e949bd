import Papa from 'papaparse';
import { type TableFormat, tidy } from './format';
import { textsOf } from './text';

const DELIMITERS = [',', ';', '\t', '|', ' '];

function parse(text: string, delimiter: string, count?: number): string[][] {
  // A space before an opening quote would otherwise make the quote part of the cell.
  const source =
    delimiter === ' '
      ? text
      : text.replace(new RegExp(`(^|[${delimiter}]) +"(?!["${delimiter}\\n])`, 'gm'), '$1"');
  const { data, errors } = Papa.parse<string[]>(source, { delimiter, newline: '\n', preview: count });
  const unclosed = errors.find(({ code }) => code === 'MissingQuotes');
  if (unclosed && count === undefined)
    throw new Error(`row ${(unclosed.row ?? 0) + 1} opens a quote that is never closed`);
  return data.map((row) => row.map(tidy));
}

/** CSV, TSV and their like: a reading for each plausible encoding and separator. */
export const delimited: TableFormat = {
  recognises: () => true,
  read: async (bytes) =>
    textsOf(bytes).flatMap(({ text, guessedEncoding }) =>
      DELIMITERS.filter((delimiter) => delimiter === ',' || text.includes(delimiter)).map((delimiter) => ({
        // Spaces may pad the columns to a width, as in Pascal VOC's lists.
        rows: (count) =>
          parse(delimiter === ' ' ? text.replace(/("[^"\n]*")|^ +| +(?= )/gm, '$1') : text, delimiter, count),
        guessedEncoding,
      })),
    ),
};
