import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import Papa from 'papaparse';
import readWorkbook from 'read-excel-file/node';
import { unescapeFormula } from '../../../api/formulas';
import { LIMITS } from '../../../api/limits';
import { openArchive } from '../containers/zip';

/** One way to read a table. Rows keep their places, so that messages can number them. */
export interface Reading {
  /** The first `count` rows, or all of them. */
  rows(count?: number): string[][];
  /** Set when the encoding is a guess. */
  guessedEncoding?: string;
}

const tidy = (cell: string): string => unescapeFormula(cell.trim()).normalize('NFC');

const lineOf = (text: string, letter: string): number => text.slice(0, text.indexOf(letter)).split('\n').length;

function markedEncoding(bytes: Buffer): string | null {
  const start = bytes.toString('hex', 0, 4);
  if (start === 'fffe0000' || start === '0000feff') return 'utf-32';
  const head = bytes.subarray(0, 200);
  if (start.startsWith('fffe') || start.startsWith('feff') || head.filter((byte) => byte === 0).length > head.length / 5)
    return 'utf-16';
  if (bytes.includes(0))
    throw new Error(`line ${lineOf(bytes.toString('latin1'), '\0')} holds a NUL byte, so it is damaged or not text`);
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    return 'utf-8';
  } catch {
    const text = bytes.toString();
    const [beyondAscii, undecodable] = [/\P{ASCII}/gu, /\uFFFD/g].map((pattern) => text.match(pattern)?.length ?? 0);
    // Another encoding seldom makes valid UTF-8 by chance.
    if (undecodable <= beyondAscii / 4)
      throw new Error(`line ${lineOf(text, '\uFFFD')} is not UTF-8, though the rest is; retype it`);
    return null;
  }
}

/** Likeliest first. Detection is shaky on short files, so Western European leads unless it is sure. */
function legacyEncodings(bytes: Buffer): string[] {
  const guesses = analyse(bytes.subarray(0, 100_000)).filter(
    ({ name }) => iconv.encodingExists(name) && !/^(UTF|ISO-8859-1$)/.test(name),
  );
  const sure = guesses.slice(0, 1).filter(({ confidence }) => confidence >= 80);
  return [
    ...new Set([
      ...sure.map(({ name }) => name),
      'windows-1252',
      ...guesses.slice(0, 4).map(({ name }) => name),
      'windows-1251',
      'windows-1250',
      'Shift_JIS',
      'GB18030',
      'Big5',
      'EUC-KR',
      'macintosh',
      'cp850',
    ]),
  ];
}

function parse(text: string, delimiter: string, count?: number): string[][] {
  // A space before an opening quote would otherwise make the quote part of the cell.
  const source = delimiter === ' ' ? text : text.replace(new RegExp(`(^|[${delimiter}]) +"(?!["${delimiter}\\n])`, 'gm'), '$1"');
  const { data, errors } = Papa.parse<string[]>(source, { delimiter, newline: '\n', preview: count });
  const unclosed = errors.find(({ code }) => code === 'MissingQuotes');
  if (unclosed && count === undefined) throw new Error(`row ${(unclosed.row ?? 0) + 1} opens a quote that is never closed`);
  return data.map((row) => row.map(tidy));
}

function textReadings(bytes: Buffer): Reading[] {
  const marked = markedEncoding(bytes);
  return (marked ? [marked] : legacyEncodings(bytes)).flatMap((encoding) => {
    const text = iconv.decode(bytes, encoding).replace(/\r\n?/g, '\n').replaceAll('\x1a', '');
    const delimiters = [',', ';', '\t', '|', ' '].filter((delimiter) => delimiter === ',' || text.includes(delimiter));
    return delimiters.map((delimiter) => ({
      rows: (count) => parse(text, delimiter, count),
      guessedEncoding: marked ? undefined : encoding,
    }));
  });
}

async function sheetReadings(file: string, bytes: Buffer): Promise<Reading[]> {
  const archive = await openArchive(file);
  archive.close();
  if (archive.unpackedBytes > 3 * LIMITS.tableBytes)
    throw new Error(`it unpacks to more than the limit of ${(3 * LIMITS.tableBytes) / 1e6} MB`);
  if (!archive.entries.has('xl/workbook.xml')) throw new Error('it is not an .xlsx workbook; save it as one, or as CSV');
  const asText = (cell: unknown): string => (cell instanceof Date ? cell.toISOString().slice(0, 10) : tidy(String(cell ?? '')));
  return (await readWorkbook(bytes)).map(({ data }) => ({ rows: (count) => data.slice(0, count).map((row) => row.map(asText)) }));
}

/** Every plausible encoding and separator, or every sheet. The paths in the project decide between them. */
export async function readingsOf(file: string, bytes: Buffer): Promise<Reading[]> {
  if (bytes.toString('hex', 0, 4) === 'd0cf11e0')
    throw new Error('it is an old or encrypted Excel file; save it as .xlsx or CSV');
  return bytes.toString('latin1', 0, 4) === 'PK\x03\x04' ? sheetReadings(file, bytes) : textReadings(bytes);
}
