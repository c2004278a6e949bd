// The one way from other people's bytes to text.

import iconv from 'iconv-lite';
import { chardet } from 'jschardet';
import { Assumptions } from './assumptions';

/** What the user may choose, by names that iconv-lite knows. */
const TITLES: Record<string, string> = {
  'utf-8': 'Unicode',
  'utf-16': 'Unicode',
  'windows-1252': 'Western European',
  'windows-1250': 'Central European',
  'windows-1251': 'Cyrillic',
  'windows-1253': 'Greek',
  'windows-1254': 'Turkish',
  'windows-1255': 'Hebrew',
  'windows-1256': 'Arabic',
  'ISO-8859-2': 'Central European',
  'KOI8-R': 'Cyrillic',
  Shift_JIS: 'Japanese',
  'EUC-JP': 'Japanese',
  GB18030: 'Simplified Chinese',
  Big5: 'Traditional Chinese',
  'EUC-KR': 'Korean',
  macintosh: 'old Mac text',
  cp437: 'American DOS text',
  cp850: 'Western DOS text',
  cp866: 'Cyrillic DOS text',
};
export const ENCODINGS = Object.keys(TITLES);

/** What the detector may answer, with our name for each. A few words are too little to tell more of them apart. */
const ANYWHERE = {
  'utf-8': 'utf-8',
  cp1251: 'windows-1251',
  cp932: 'Shift_JIS',
  gb18030: 'GB18030',
  big5hkscs: 'Big5',
  cp949: 'EUC-KR',
};
const DETECTED: Record<'file' | 'zip', Record<string, string>> = {
  file: {
    ...ANYWHERE,
    ascii: 'utf-8',
    'utf-8-sig': 'utf-8',
    'utf-16': 'utf-16',
    'utf-16-le': 'utf-16le',
    'utf-16-be': 'utf-16be',
    'utf-32': 'utf-32',
    'utf-32-le': 'utf-32le',
    'utf-32-be': 'utf-32be',
    cp1252: 'windows-1252',
    cp1250: 'windows-1250',
  },
  zip: { ...ANYWHERE, cp437: 'cp437', cp850: 'cp850', cp866: 'cp866' },
};

/** Of a file's text, or of the names in a zip archive. */
export function likelyEncoding(bytes: Buffer, of: 'file' | 'zip'): string {
  const { encoding } = chardet.detect(bytes, {
    includeEncodings: Object.keys(DETECTED[of]),
    maxBytes: bytes.length + 1,
    compatNames: false,
  });
  return DETECTED[of][encoding ?? ''] ?? 'utf-8';
}

export const decode = (bytes: Buffer, encoding: string): string => iconv.decode(bytes, encoding);

/** What the user chose, or else `likely`. `subject` begins a sentence, as in "The text". */
export function assumeEncoding(assumptions: Assumptions, subject: string, likely: string): string {
  const options = [...new Set([likely, ...ENCODINGS])].map((name): [string, string] => [
    name,
    `read it as ${TITLES[name] ?? 'Unicode'} (${name})`,
  ]);
  return assumptions.decide(
    'encoding',
    `${subject} is not plain UTF-8, so its encoding is a guess.`,
    options,
  );
}

const UNDECODED = '\uFFFD';

const lineOf = (text: string, letter: string): number =>
  text.slice(0, text.indexOf(letter)).split('\n').length;

/** A file's text, with line feeds alone. Failures are clauses. */
export function textOf(bytes: Buffer, assumptions = new Assumptions()): string {
  // DOS ends a file with this byte, which the detector takes for a sign that it is not text.
  const content = bytes.at(-1) === 0x1a && !bytes.includes(0) ? bytes.subarray(0, -1) : bytes;
  const likely = likelyEncoding(content, 'file');
  const isSure = likely.startsWith('utf') && !assumptions.chosen.encoding;
  const encoding = isSure ? likely : assumeEncoding(assumptions, 'The text', likely);
  const text = decode(content, encoding).replace(/\r\n?/g, '\n').replaceAll('\x1a', '');
  const isDamaged =
    text.includes(UNDECODED) &&
    !content.includes(
      iconv.encode(UNDECODED, encoding.startsWith('utf') ? encoding : 'utf-8', { addBOM: false }),
    );
  if (!isDamaged && !text.includes('\0')) return text;
  assumeEncoding(assumptions, 'The text', likely);
  throw new Error(
    text.includes('\0')
      ? `line ${lineOf(text, '\0')} holds a NUL byte, so it is damaged, not text, or in another encoding`
      : `line ${lineOf(text, UNDECODED)} is not ${encoding.toUpperCase()}; retype it, or choose another encoding`,
  );
}

/** The encoding that had to be assumed, if any. */
export const assumedEncoding = ({ made }: Assumptions): string | undefined =>
  made.find(({ name }) => name === 'encoding')?.value ?? undefined;
