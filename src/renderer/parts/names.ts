/** A shorter beginning is not worth an ellipsis. */
const LEAST_SHARED = 6;
/** Enough of a file's name to show its number and its type. */
const FILE_ENDING = 9;

const isLetter = (character = ''): boolean => /\p{L}/u.test(character);
const isDigit = (character = ''): boolean => /\d/.test(character);

function splitsWord(text: string, at: number): boolean {
  const before = text[at - 1];
  const after = text[at];
  const beginsCamelWord = /\p{Ll}/u.test(before) && /\p{Lu}/u.test(after ?? '');
  const splitsCharacter = /[\ud800-\udbff]/.test(before);
  return (
    splitsCharacter ||
    (isDigit(before) && isDigit(after)) ||
    (/[a-z]/i.test(before) && isLetter(after) && !beginsCamelWord)
  );
}

/** How much of a name's beginning another name shares, in whole words. That part may be cut, because it tells nothing. */
export function sharedLength(name: string, among: readonly string[]): number {
  let longest = 0;
  for (const other of among) {
    if (other === name) continue;
    let length = 0;
    while (length < name.length - 1 && name[length] === other[length]) length++;
    longest = Math.max(longest, length);
  }
  while (longest > 0 && splitsWord(name, longest)) longest--;
  return longest < LEAST_SHARED ? 0 : longest;
}

export const fileNameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** Files differ most at their ends, so all but the end may be cut. */
export const cuttableLength = (fileName: string): number =>
  fileName.length < FILE_ENDING + LEAST_SHARED ? 0 : [...fileName].slice(0, -FILE_ENDING).join('').length;

/** Exact matches first, then those that begin with the text, then the rest. `exact` says how many are exact. */
export function matchNames<Named extends { name: string }>(
  all: Named[],
  text: string,
): { found: Named[]; exact: number } {
  const typed = text.trim().normalize('NFC');
  const wanted = typed.toLowerCase();
  const rank = ({ name }: Named): number =>
    name === typed ? 0 : name.toLowerCase() === wanted ? 1 : name.toLowerCase().startsWith(wanted) ? 2 : 3;
  const found = all
    .filter(({ name }) => name.toLowerCase().includes(wanted))
    .sort((a, b) => rank(a) - rank(b));
  return { found, exact: found.filter((each) => rank(each) < 2).length };
}
