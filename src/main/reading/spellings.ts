// One name that has been written in several ways.
import { nameKey } from '../../api/class-names';
import { bestBy, groupBy } from '../../model/numeric/arrays';

/** pandas and spreadsheets write a whole number so, in a column that has a gap. */
const withoutPoint = (name: string): string => name.replace(/^(-?\d+)[.,]0+$/, '$1');

const plain = (name: string): string =>
  withoutPoint(name)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_]+|[.,;]+$/g, '');

export const isSpellingOf = (a: string, b: string): boolean => a === b || plain(a) === plain(b);

/** Maps each lesser spelling among `names` to the one that is `known` already, or else to the commonest. */
export function usualSpellings(names: Iterable<string>, known = new Set<string>()): Map<string, string> {
  const counts = new Map([...known].map((name) => [name, Number.MAX_SAFE_INTEGER]));
  for (const name of names) if (!known.has(name)) counts.set(name, (counts.get(name) ?? 0) + 1);
  return new Map(
    [...groupBy(counts.keys(), plain).values()].flatMap((alike) => {
      const usual = bestBy(alike, (name) => counts.get(name) as number);
      return alike.flatMap((name): [string, string][] =>
        name === usual || known.has(name) ? [] : [[name, usual]],
      );
    }),
  );
}

/** `1` and `1.0` are one class, and so are "Metal" and "metal". But `a` and `A` may be two, and so may "cat" and "Cat.". */
export function areSurelyOne(spellings: Map<string, string>): boolean {
  const pairs = [...spellings];
  const isOne = ([a, b]: [string, string]): boolean => nameKey(withoutPoint(a)) === nameKey(withoutPoint(b));
  return pairs.some(isOne) && pairs.every((pair) => isOne(pair) || pair.every((name) => name.length > 1));
}

export function spellingsText(spellings: Map<string, string>): string {
  const [[lesser, usual]] = spellings;
  return `"${usual}" and "${lesser}" differ only in how they are written${spellings.size > 1 ? ', and so do others' : ''}.`;
}

export const JOIN_OR_KEEP: ['join' | 'keep', string][] = [
  ['join', 'take them as one'],
  ['keep', 'keep them apart'],
];
