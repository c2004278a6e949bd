// How the names of classes, questions and tags are read and compared.

/** Words that stand before a number or a letter, and mean only "one of these". */
const PLACEHOLDERS = new Set(
  'class type group category kind label cluster set grade level code id no nr new folder'.split(' '),
);

const wordsOf = (text: string): string =>
  (text.toLowerCase().match(/\p{L}{2,}/gu) ?? []).filter((word) => !PLACEHOLDERS.has(word)).join(' ');

/** For each text, whether it tells a network something. `c1` does not, nor do `stage 1` and `stage 2`, which have the same words. */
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

/** "Metal" and "metal" are one name. A single letter keeps its case, because `a` and `A` are two classes of handwriting. */
export const nameKey = (name: string): string => ([...name].length > 1 ? name.toLowerCase() : name);

/** The one with exactly this name, or else with this name in another case. An older project may have both. */
export function findNamed<Named extends { name: string }>(all: Named[], name: string): Named | undefined {
  const key = nameKey(name);
  return all.find((each) => each.name === name) ?? all.find((each) => nameKey(each.name) === key);
}

/** Spells each name as it is `known`, or else as it was first met. */
export function oneSpelling(known: string[]): (name: string) => string {
  const spellings = new Map(known.map((name) => [nameKey(name), name]));
  return (name) => {
    if (!spellings.has(nameKey(name))) spellings.set(nameKey(name), name);
    return known.includes(name) ? name : (spellings.get(nameKey(name)) as string);
  };
}

export const naturalOrder: (a: string, b: string) => number = new Intl.Collator('en', { numeric: true })
  .compare;
