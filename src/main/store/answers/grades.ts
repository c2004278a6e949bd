// Gives the classes of a question their order.

import { orderOf, orderText } from '../../../api/grades';
import type { Warning } from '../../../api/warnings';
import { UserError } from '../../../model/user-error';
import { edit } from '../history/writer';
import type { Project } from '../project/project';
import { type ClassRow, ensureClass, findClass, listClasses } from './classes';
import { questionOf } from './questions';

function writeOrder(project: Project, ids: number[]): void {
  for (const { id } of listClasses(project))
    project.run('UPDATE classes SET grade = ? WHERE id = ?', ids.includes(id) ? ids.indexOf(id) : null, id);
}

/** Once a project has classes, a name that is none of them is more likely a slip than a new grade. */
function classesNamed(project: Project, names: string[]): number[] {
  const known = listClasses(project);
  if (known.length === 0) return names.map((name) => ensureClass(project, name));
  return names.map((name) => {
    const id = findClass(project, name);
    if (id !== undefined) return id;
    const all = known.map((each) => `"${each.name}"`).join(', ');
    throw new UserError(`There is no class "${name}" to put in order. Add it first, or choose from ${all}.`);
  });
}

/** From the least to the worst. Classes that are not named stand outside the order, so no names remove it. */
export function orderClasses(project: Project, names: string[]): void {
  if (names.length === 1) throw new UserError('An order needs at least two classes.');
  if (names.length > 0 && questionOf(project).isTag)
    throw new UserError('A tag has only yes and no, which take no order.');
  edit(project, names.length > 0 ? 'order the classes' : 'remove the order of the classes', () => {
    const ids = classesNamed(project, names);
    const repeated = names.find((_, i) => ids.indexOf(ids[i]) < i);
    if (repeated !== undefined) throw new UserError(`"${repeated}" is in the order twice.`);
    writeOrder(project, ids);
  });
}

/**
 * Takes the order of a model or of a colleague, by our classes' ids. An order of our own stands, and only gains the classes
 * that came with theirs. `before` has our classes as they were until then. Call it inside a step.
 */
export function adoptOrder(project: Project, given: number[], before: ClassRow[], source: string): Warning[] {
  const theirs = [...new Set(given)];
  if (theirs.length < 2 || questionOf(project).isTag) return [];
  const ours = before.filter(({ grade }) => grade !== null).map(({ id }) => id);
  const shared = theirs.filter((id) => ours.includes(id));
  const ownText = (): string => orderText(orderOf(listClasses(project)));
  if (String(shared) !== String(ours.filter((id) => shared.includes(id))))
    return [
      {
        code: 'order-differs',
        message: `The classes have another order in ${source}. Yours stands: ${ownText()}.`,
      },
    ];
  const isNew = (id: number): boolean => before.every((each) => each.id !== id);
  const joined = theirs.filter((id) => ours.length === 0 || ours.includes(id) || isNew(id));
  // Where they lack one of our grades, nothing says on which side of it a new one falls.
  if (shared.length < ours.length || joined.length === ours.length) return [];
  writeOrder(project, joined);
  return [{ code: 'order-taken', message: `The classes now have the order of ${source}: ${ownText()}.` }];
}
