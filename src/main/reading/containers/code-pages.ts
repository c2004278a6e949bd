// Older zip archives hold names in the code page of the machine that made them, and do not say which.
// A few short names are too little for a general detector, so each candidate is scored by how surprising its letters are.
import iconv from 'iconv-lite';
import { bestBy, sum } from '../../../model/numeric/arrays';

interface CodePage {
  name: string;
  /** Surprise at meeting it at all. Every surprise is a natural logarithm of "one in so many". */
  prior: number;
  surprise(letter: string, before: string, after: string): number;
}

const ASCII = Math.log(30);
const RARE = Math.log(1e6);
const IMPOSSIBLE = 100;
/** Enough names to tell by. */
const SAMPLED_NAMES = 200;

const isLatin = (letter: string): boolean => /[a-z]/i.test(letter);

const western = (name: string, prior: number): CodePage => ({
  name,
  prior,
  surprise: (letter, before, after) =>
    /[À-ÖØ-öø-ÿ]/.test(letter) && (isLatin(before) || isLatin(after)) ? Math.log(20) : RARE,
});

const cyrillic = (name: string, prior: number): CodePage => ({
  name,
  prior,
  surprise(letter, before, after) {
    const isOutOfPlace = isLatin(before) || isLatin(after) || (/[а-я]/.test(before) && /[А-Я]/.test(letter));
    return /[а-яё]/i.test(letter) && !isOutOfPlace ? Math.log(/[А-Я]/.test(letter) ? 100 : 25) : RARE;
  },
});

/** Each of these standards keeps its everyday characters in a few blocks: [first code, last code, how many there are]. */
const doubleByte = (
  name: string,
  prior: number,
  lowestTrail: number,
  blocks: [number, number, number][],
): CodePage => ({
  name,
  prior,
  surprise(letter) {
    const [lead, trail = 0] = iconv.encode(letter, name);
    const block = blocks.find(([first, last]) => 256 * lead + trail >= first && 256 * lead + trail <= last);
    return block && trail >= lowestTrail ? Math.log(block[2]) : RARE;
  },
});

/** Most syllables in use have no doubled consonant, a simple vowel, and one of a few endings. */
const EVERYDAY_SYLLABLE = /^[ᄀᄂᄃᄅᄆᄇᄉᄋᄌᄎ-ᄒ][ᅡᅢᅥ-ᅧᅩᅪᅭᅮᅲᅳᅵ][ᆨᆫᆯᆷᆸᆼ]?$/;

const CODE_PAGES: CodePage[] = [
  western('cp437', 0),
  western('cp850', 0.5),
  western('windows-1252', 2),
  cyrillic('cp866', 1),
  cyrillic('windows-1251', 3),
  doubleByte('GBK', 0, 0xa1, [[0xb0a1, 0xd7f9, 3755]]),
  doubleByte('Shift_JIS', 1, 0x40, [
    [0x815b, 0x815b, 100],
    [0x829f, 0x8396, 300],
    [0x889f, 0x9872, 2965],
  ]),
  doubleByte('Big5', 1.5, 0x40, [[0xa440, 0xc67e, 5401]]),
  {
    name: 'EUC-KR',
    prior: 2,
    surprise: (letter) =>
      EVERYDAY_SYLLABLE.test(letter.normalize('NFD'))
        ? Math.log(900)
        : /[가-힣]/.test(letter)
          ? Math.log(20_000)
          : RARE,
  },
];

/** The likeliest code page of these names, by a name that iconv-lite knows. */
export function guessCodePage(names: Buffer[]): string {
  const parts = new Set(
    names.flatMap((name) => name.toString('latin1').split('/')).filter((part) => /\P{ASCII}/u.test(part)),
  );
  const sample = Buffer.from([...parts].slice(0, SAMPLED_NAMES).join('/'), 'latin1');
  return bestBy(CODE_PAGES, ({ name, prior, surprise }) => {
    const letters = [...iconv.decode(sample, name)];
    const surprises = letters.map((letter, i) => {
      if (letter === '\uFFFD') return IMPOSSIBLE;
      return letter < '\x80' ? ASCII : surprise(letter, letters[i - 1] ?? '', letters[i + 1] ?? '');
    });
    return -prior - sum(surprises);
  }).name;
}
