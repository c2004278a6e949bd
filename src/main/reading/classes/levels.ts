// Guesses what each level of folders means. The import's dialog shows the guesses, and lets the user change them.
import type { ClassChoice, FolderLevel, FoundClass } from '../../../api/imports';
import { readDate } from '../../formats/dates';
import { isCardName, isGenericName, isSiteName, isSplitName } from './folder-names';

/** What the open project holds already. A level that repeats it means the same again. */
export interface KnownNames {
  classes: string[];
  fields: { name: string; values: string[] }[];
}

const EXAMPLES = 3;

const mostly = (names: string[], test: (name: string) => boolean): boolean =>
  names.filter(test).length > 0.75 * names.length;
const isDate = (name: string): boolean =>
  (readDate(name, 'day-first') ?? readDate(name, 'month-first')) !== null;

function fieldOf(names: string[], below: string[] | undefined, known: KnownNames): string | null {
  const repeats = (values: string[]): boolean => {
    const set = new Set(values);
    return names.filter((name) => set.has(name)).length >= names.length / 2;
  };
  if (repeats(known.classes) || mostly(names, isCardName)) return null;
  // `date` is the camera's own field, which a folder's date must not replace.
  const earlier = known.fields.find(({ name, values }) => name !== 'date' && repeats(values));
  if (earlier) return earlier.name;
  if (mostly(names, isDate)) return 'folder date';
  const isStructural = mostly(names, (name) => isSplitName(name) || isGenericName(name));
  const holdsVisits =
    below !== undefined && names.length > 1 && mostly(below, (name) => isDate(name) || isCardName(name));
  return mostly(names, isSiteName) || (holdsVisits && !isStructural) ? 'site' : null;
}

/** `folders` has the names at each level. */
export function guessLevels(
  folders: FoundClass[][],
  choices: ClassChoice[],
  known: KnownNames,
): { levels: FolderLevel[]; likeliest: number } {
  const names = folders.map((found) => found.map(({ name }) => name));
  const fields = names.map((own, i) => fieldOf(own, names[i + 1], known));
  const levels = folders.map((found, i): FolderLevel => {
    const isRepeated = fields[i] !== null && fields.indexOf(fields[i]) < i;
    return {
      level: i + 1,
      examples: names[i].slice(0, EXAMPLES + 1),
      field: isRepeated ? `${fields[i]} ${i + 1}` : fields[i],
      choice: choices.findIndex(({ classes }) => JSON.stringify(classes) === JSON.stringify(found)),
    };
  });
  const isTaken = ({ level, field }: FolderLevel): boolean =>
    field !== null || mostly(names[level - 1], isCardName);
  const taken = new Set(levels.filter(isTaken).flatMap(({ level }) => names[level - 1]));
  const [first] = choices;
  const isUsual = first?.from === 'auto' && first.classes.length > 1;
  if (
    isUsual &&
    !mostly(
      first.classes.map(({ name }) => name),
      (name) => taken.has(name),
    )
  )
    return { levels, likeliest: 0 };
  // Below the sites and their dates, people sort images by what is in them.
  const last = levels.at(-1);
  return { levels, likeliest: taken.size > 0 && last && !isTaken(last) ? last.choice : -1 };
}
