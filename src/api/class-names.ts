// Which names tell a network something. `c1` and `type-3` do not, and are best left out.

/** Words that stand before a number or a letter, and mean only "one of these". */
const PLACEHOLDERS = new Set(
  'class type group category kind label cluster set grade level code id no nr new folder'.split(' '),
);

const wordsOf = (text: string): string =>
  (text.toLowerCase().match(/\p{L}{2,}/gu) ?? []).filter((word) => !PLACEHOLDERS.has(word)).join(' ');

/** For each text, whether it has words of its own. `stage 1` and `stage 2` have the same. */
export function areTelling(texts: string[]): boolean[] {
  const words = texts.map(wordsOf);
  const uses = new Map<string, number>();
  for (const each of words) uses.set(each, (uses.get(each) ?? 0) + 1);
  return words.map((each) => each !== '' && uses.get(each) === 1);
}

/** As a person types or pastes a list: a name on each line, or with commas between them. */
export const namesIn = (text: string): string[] => [
  ...new Set(
    text
      .split(/[\n\t]/.test(text.trim()) ? /[\n\t]/ : /[,;]/)
      .map((name) => name.replace(/^\s*([-*•]|\d+[.)])\s+|[,;]\s*$/g, '').trim())
      .filter(Boolean),
  ),
];

export const naturalOrder: (a: string, b: string) => number = new Intl.Collator('en', { numeric: true })
  .compare;
