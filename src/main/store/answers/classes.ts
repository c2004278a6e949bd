import { stripVTControlCharacters } from 'node:util';
import { findNamed, nameKey, naturalOrder } from '../../../api/class-names';
import { colourInOrder } from '../../../api/colours';
import { byOrder, orderOf } from '../../../api/grades';
import { LIMITS } from '../../../api/limits';
import { UserError } from '../../../model/user-error';
import { markedTable } from '../items/items';
import type { Project } from '../project/project';

export interface ClassRow {
  id: number;
  name: string;
  colour: number;
  /** What a network reads in place of its name. */
  description: string | null;
  /** Its place in the order, from 0. Null for a class outside it, and for all where there is none. */
  grade: number | null;
}

/** The grades come first. Their places and colours are worked out here, so a deleted or merged one leaves no gap. */
export function listClasses(project: Project): ClassRow[] {
  const rows = project.all<ClassRow>(
    'SELECT id, name, colour, description, grade FROM classes WHERE question = ? ORDER BY grade NULLS LAST, id',
    project.question,
  );
  const grades = rows.filter(({ grade }) => grade !== null).length;
  if (grades === 0) return rows;
  if (grades === 1) return rows.map((row) => ({ ...row, grade: null })).sort((a, b) => a.id - b.id);
  return rows.map((row, place) => ({
    ...row,
    grade: place < grades ? place : null,
    colour: colourInOrder(place, grades) ?? row.colour,
  }));
}

/** The names of the grades. Empty where the classes have no order. */
export const classOrder = (project: Project): string[] => orderOf(listClasses(project));

export const classNames = (project: Project): Map<number | null, string> =>
  new Map(listClasses(project).map(({ id, name }) => [id, name]));

/** Finds what any class, past or present, is today: itself, the class that it was merged into, or null if it was deleted. */
export function classSuccessors(project: Project): (id: number | null) => ClassRow | null {
  const present = new Map(listClasses(project).map((row) => [row.id, row]));
  const heirs = new Map(
    project
      .all<{ class: number; heir: number | null }>('SELECT class, heir FROM class_heirs')
      .map((row) => [row.class, row.heir]),
  );
  return (id) => {
    // Merges that were undone can leave a circle behind.
    for (let steps = 0; id !== null && !present.has(id) && steps <= heirs.size; steps++)
      id = heirs.get(id) ?? null;
    return (id !== null && present.get(id)) || null;
  };
}

export function requireClass(project: Project, id: number): Pick<ClassRow, 'id' | 'name'> {
  const row = project.one<ClassRow>(
    'SELECT id, name FROM classes WHERE (id, question) = (?, ?)',
    id,
    project.question,
  );
  if (!row) throw new UserError('That class no longer exists.');
  return row;
}

export function tidyClassName(text: string): string {
  const name = stripVTControlCharacters(text)
    .normalize('NFC')
    .replace(/\p{Cc}+/gu, ' ')
    .trim();
  if (!name) throw new UserError('A class needs a name.');
  if (name.length > LIMITS.classNameLength)
    throw new UserError(
      `The class name "${name.slice(0, 30)}…" is over the limit of ${LIMITS.classNameLength} characters.`,
    );
  return name;
}

/**
 * Case does not count. `beside` has the other names from the same table, folder or model: if that tells "Aa" from "aa",
 * then so must we, and only the exact name will do.
 */
export function findClass(
  project: Project,
  given: string,
  beside: readonly string[] = [],
): number | undefined {
  const name = tidyClassName(given);
  const [exact] = project.column<number>(
    'SELECT id FROM classes WHERE (question, name) = (?, ?)',
    project.question,
    name,
  );
  if (exact !== undefined || beside.some((other) => other !== given && nameKey(other) === nameKey(given)))
    return exact;
  return findNamed(listClasses(project), name)?.id;
}

export function ensureClass(project: Project, name: string, beside: readonly string[] = []): number {
  const found = findClass(project, name, beside);
  if (found !== undefined) return found;
  const colours = new Set(
    project.column<number>('SELECT colour FROM classes WHERE question = ?', project.question),
  );
  if (colours.size >= LIMITS.classes)
    throw new UserError(`A project holds at most ${LIMITS.classes} classes.`);
  let colour = 0;
  while (colours.has(colour)) colour++;
  return project.run(
    'INSERT INTO classes (name, colour, question) VALUES (?, ?, ?)',
    tidyClassName(name),
    colour,
    project.question,
  );
}

/** The classes that items which are not excluded have in these columns, in the order of their names. */
export function classesInUse(project: Project, columns: ('label' | 'truth')[]): ClassRow[] {
  const used = new Set(
    project.column<number>(
      `SELECT id FROM classes
       WHERE id IN (${columns.map((column) => `SELECT ${column} FROM ${markedTable(project)} WHERE NOT excluded`).join(' UNION ')})`,
    ),
  );
  return listClasses(project)
    .filter(({ id }) => used.has(id))
    .sort((a, b) => naturalOrder(a.name, b.name));
}

/** For sorting the names of classes: by grade, and else as a person would. */
export function nameOrder(project: Project): (a: string, b: string) => number {
  const byGrade = byOrder(classOrder(project));
  return (a, b) => byGrade(a, b) || naturalOrder(a, b);
}

export const textOf = ({ name, description }: ClassRow): string => description ?? name;
