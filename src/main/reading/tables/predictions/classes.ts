// Which of the project's classes a table of predictions means. Failures are clauses, to follow the table's name.
import { nameKey } from '../../../../api/class-names';
import { counted } from '../../../../api/wording';
import type { Assumptions } from '../../assumptions';
import { alternatives } from '../headings';
import { classNumberIn } from './columns';

/** A heading often has `_` or `.` where the class has a space or a dash. */
const looseKey = (name: string): string => nameKey(name).replace(/[\s_.-]+/g, ' ');

/** Returns the known class that a name stands for, if just one does. */
export function classFinder(known: string[]): (name: string) => string | undefined {
  return (name) => {
    if (known.includes(name)) return name;
    const alike = known.filter((each) => looseKey(each) === looseKey(name));
    return alike.length === 1 ? alike[0] : undefined;
  };
}

export interface Naming {
  /** The project's classes. */
  known: string[];
  /** What the user says that the numbers stand for. */
  listed?: string[];
  assumptions: Assumptions;
}

export const areClassNumbers = (written: string[]): boolean =>
  written.every((name) => !Number.isNaN(classNumberIn(name)));

/** `isEveryClass` is set where the table has a column for each class of the model. */
function namesOfNumbers(written: string[], isEveryClass: boolean, naming: Naming): string[] {
  const { known, listed, assumptions } = naming;
  const numbers = written.map(classNumberIn);
  const lowest = Math.min(...numbers);
  const highest = Math.max(...numbers);
  const fits = (names: string[], first: number): boolean =>
    lowest >= first && highest < first + names.length && (!isEveryClass || numbers.length === names.length);
  if (!listed) {
    if (written.every((name) => known.includes(name))) return written;
    if (numbers.every((each) => known.includes(String(each))) || known.length === 0)
      return numbers.map(String);
  }
  // As Python sorts the names of folders, which is how PyTorch and Keras number them.
  const names = listed ?? [...known].sort();
  const order = listed ? 'as your list does' : 'in alphabetical order';
  const options = [0, 1]
    .filter((first) => fits(names, first))
    .map((first): [string, string] => [
      `from-${first}`,
      `take ${first} as “${names[0]}”, and go on ${order}`,
    ]);
  const span = `its classes are numbered from ${lowest} to ${highest}`;
  if (listed && options.length === 0)
    throw new Error(`${span}, and the list has ${counted(listed.length, 'name')}`);
  if (!listed && areClassNumbers(known) && (!isEveryClass || options.length === 0))
    return numbers.map(String);
  if (options.length === 0)
    throw new Error(
      `${span}, and the project has ${counted(known.length, 'class', 'classes')}; give the names of the classes`,
    );
  const chosen =
    listed && options.length === 1
      ? options[0][0]
      : assumptions.decide('class-numbers', 'The table has numbers where the classes have names.', options);
  return numbers.map((each) => names[each - (chosen === 'from-1' ? 1 : 0)]);
}

/** For each class as the table writes it, its name in the project, or the name under which it will be added. */
export function nameClasses(written: string[], isEveryClass: boolean, naming: Naming): string[] {
  const { known, listed, assumptions } = naming;
  const isNumbered = areClassNumbers(written);
  if (listed && !isNumbered)
    throw new Error(
      `a list of names is for classes that are numbered, and it has "${written.find((name) => !areClassNumbers([name]))}"`,
    );
  const find = classFinder(known);
  const names = (isNumbered ? namesOfNumbers(written, isEveryClass, naming) : written).map(
    (name) => find(name) ?? name,
  );
  const lacking = [...new Set(names.filter((name) => !known.includes(name)))];
  if (known.length === 0 || lacking.length === 0) return names;
  const lack = `has no class ${alternatives(lacking)}`;
  const reason = `The project ${lack}.`;
  const options = {
    add: `add ${lacking.length > 1 ? 'them' : 'it'} to the project`,
    refuse: 'refuse the table',
  };
  // With no class in common, this is more likely the wrong column or question than a model of other things.
  const hasCommon = names.some((name) => known.includes(name));
  const chosen = assumptions[hasCommon ? 'decide' : 'ask']('new-classes', reason, options);
  if (chosen !== 'add')
    throw new Error(
      `the project ${lack}, and its own are ${alternatives(known)}; rename the classes, or choose to add the new ones`,
    );
  return names;
}
