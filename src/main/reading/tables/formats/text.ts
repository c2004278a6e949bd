import { analyse } from 'chardet';
import iconv from 'iconv-lite';

const lineOf = (text: string, letter: string): number =>
  text.slice(0, text.indexOf(letter)).split('\n').length;

function markedEncoding(bytes: Buffer): string | null {
  const start = bytes.toString('hex', 0, 4);
  if (start === 'fffe0000' || start === '0000feff') return 'utf-32';
  const head = bytes.subarray(0, 200);
  if (
    start.startsWith('fffe') ||
    start.startsWith('feff') ||
    head.filter((byte) => byte === 0).length > head.length / 5
  )
    return 'utf-16';
  if (bytes.includes(0))
    throw new Error(
      `line ${lineOf(bytes.toString('latin1'), '\0')} holds a NUL byte, so it is damaged or not text`,
    );
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    return 'utf-8';
  } catch {
    const text = bytes.toString();
    const [beyondAscii, undecodable] = [/\P{ASCII}/gu, /\uFFFD/g].map(
      (pattern) => text.match(pattern)?.length ?? 0,
    );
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

/** The file's text in each encoding that it may have, with line feeds alone. */
export function textsOf(bytes: Buffer): { text: string; guessedEncoding?: string }[] {
  const marked = markedEncoding(bytes);
  return (marked ? [marked] : legacyEncodings(bytes)).map((encoding) => ({
    text: iconv.decode(bytes, encoding).replace(/\r\n?/g, '\n').replaceAll('\x1a', ''),
    guessedEncoding: marked ? undefined : encoding,
  }));
}
