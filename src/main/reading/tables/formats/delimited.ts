import Papa from 'papaparse';
import { textOf } from '../../text';
import { type TableFormat, tidy } from './format';

const SEPARATORS = { comma: ',', semicolon: ';', tab: '\t', bar: '|', space: ' ' };
type Separator = keyof typeof SEPARATORS;
const NAMES = Object.keys(SEPARATORS) as Separator[];
/** Spaces come last, because they also stand inside cells. */
const TRIED_TOGETHER: Separator[][] = [['comma', 'semicolon', 'tab', 'bar'], ['space']];
const SAMPLE = { letters: 1e6, lines: 40 };

/** Spaces may pad the columns to a width, as in Pascal VOC's lists. One before an opening quote would make the quote part of the cell. */
const unpadded = (text: string, delimiter: string): string =>
  delimiter === ' '
    ? text.replace(/("[^"\n]*")|^ +| +(?= )/gm, '$1')
    : text.replace(new RegExp(`(^|[${delimiter}]) +"(?!["${delimiter}\\n])`, 'gm'), '$1"');

/** Papa Parse goes by the first rows. A title may stand there, so they are passed over until it can tell. */
function likelySeparator(text: string): Separator {
  const lines = text
    .slice(0, SAMPLE.letters)
    .split('\n')
    .filter((line) => line.trim())
    .slice(0, SAMPLE.lines);
  for (const names of TRIED_TOGETHER)
    for (let skipped = 0; skipped <= lines.length / 2; skipped++) {
      const delimitersToGuess = names.map((name) => SEPARATORS[name]);
      const { meta, errors } = Papa.parse(lines.slice(skipped).join('\n'), {
        delimitersToGuess,
        newline: '\n',
        preview: 1,
      });
      if (!errors.some(({ type }) => type === 'Delimiter'))
        return names[delimitersToGuess.indexOf(meta.delimiter)];
    }
  return 'comma';
}

function parse(text: string, delimiter: string, count?: number): string[][] {
  const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: '\n', preview: count });
  const unclosed = errors.find(({ code }) => code === 'MissingQuotes');
  if (unclosed && count === undefined)
    throw new Error(`row ${(unclosed.row ?? 0) + 1} opens a quote that is never closed`);
  // Row by row, so that a large table is never held twice. A row that was built by pushing has room to spare.
  for (const [i, row] of data.entries()) data[i] = row.map(tidy);
  return data;
}

/** CSV, TSV and their like. */
export const delimited: TableFormat = {
  recognises: () => true,
  async read(bytes, _file, assumptions) {
    const text = textOf(bytes, assumptions);
    const likely = likelySeparator(text);
    const assumeSeparator = (): Separator =>
      assumptions.decide(
        'separator',
        'The separator between its cells is a guess.',
        [...new Set([likely, ...NAMES])].map((name): [Separator, string] => [
          name,
          `split the rows at each ${name}`,
        ]),
      );
    const delimiter = SEPARATORS[assumptions.chosen.separator ? assumeSeparator() : likely];
    const source = unpadded(text, delimiter);
    const hasRivals = NAMES.some((name) => name !== likely && text.includes(SEPARATORS[name]));
    return [
      { rows: (count) => parse(source, delimiter, count), doubt: hasRivals ? assumeSeparator : undefined },
    ];
  },
};
