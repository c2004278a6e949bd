// Every change to labels and classes goes through `edit`, and every removal through `removal`, which makes it undoable.
import { type ClassRow, listClasses } from '../answers/classes';
import type { Project } from '../project/project';
import { bringBack, setAside } from './removed-items';

const KEPT_EDITS = 200;

interface EditRow {
  id: number;
  classes: string;
  items: string;
  removal: string | null;
}

interface Removal {
  ids: readonly number[];
  /** The project's `contents` on this side of the step and on the other, so that a run is current again after an undo. */
  contents: [here: string, there: string];
}

function marksOf(project: Project, idsJson: string): string {
  const sql =
    'SELECT json_group_array(json_array(id, label, label_source, confirmed, truth, truth_source, excluded)) FROM items WHERE id IN (SELECT value FROM json_each(?))';
  return project.column<string>(sql, idsJson)[0];
}

const classesOf = (project: Project): string => JSON.stringify(listClasses(project));

function record(project: Project, title: string, classes: string, items: string): number {
  project.run('DELETE FROM edits WHERE undone');
  const id = project.run('INSERT INTO edits (title, classes, items) VALUES (?, ?, ?)', title, classes, items);
  project.run('DELETE FROM edits WHERE id <= ?', id - KEPT_EDITS);
  return id;
}

/** Runs `change` as one undoable step. It may touch any class, and only the items in `ids`. */
export function edit<Result>(
  project: Project,
  title: string,
  ids: readonly number[],
  change: (idsJson: string) => Result,
): Result {
  return project.write(() => {
    const idsJson = JSON.stringify(ids);
    const [classes, items] = [classesOf(project), marksOf(project, idsJson)];
    const result = change(idsJson);
    if (classes !== classesOf(project) || items !== marksOf(project, idsJson)) record(project, title, classes, items);
    return result;
  });
}

function keepRemoval(project: Project, edit: number, ids: readonly number[], contentsBefore: string): void {
  const kept: Removal = { ids, contents: [project.contents, contentsBefore] };
  project.run('UPDATE edits SET removal = ? WHERE id = ?', JSON.stringify(kept), edit);
}

/** Removes items as one undoable step. `afterwards` may touch any class. */
export function removal(project: Project, title: string, ids: readonly number[], afterwards?: () => void): void {
  project.write(() => {
    const { contents } = project;
    const id = record(project, title, classesOf(project), '[]');
    setAside(project, id, ids);
    keepRemoval(project, id, ids, contents);
    afterwards?.();
  });
}

function swapRemoval(project: Project, edit: number, { ids, contents: [here, there] }: Removal, direction: Direction): void {
  const { contents } = project;
  if (direction === 'undo') bringBack(project, edit);
  else setAside(project, edit, ids);
  if (contents === here) project.setSetting('contents', there);
  keepRemoval(project, edit, ids, contents);
}

const NEXT = {
  undo: 'FROM edits WHERE NOT undone ORDER BY id DESC LIMIT 1',
  redo: 'FROM edits WHERE undone ORDER BY id LIMIT 1',
};
type Direction = keyof typeof NEXT;

export const nextStepTitle = (project: Project, direction: Direction): string | null =>
  project.column<string>(`SELECT title ${NEXT[direction]}`)[0] ?? null;

export function step(project: Project, direction: Direction): void {
  project.write(() => {
    const other = project.one<EditRow>(`SELECT id, classes, items, removal ${NEXT[direction]}`);
    if (!other) return;
    const ids = (JSON.parse(other.items) as number[][]).map(([id]) => id);
    const classes = classesOf(project);
    project.run(
      'UPDATE edits SET undone = NOT undone, classes = ?, items = ? WHERE id = ?',
      classes,
      marksOf(project, JSON.stringify(ids)),
      other.id,
    );
    project.run(
      `UPDATE items SET label = value ->> 1, label_source = value ->> 2, confirmed = value ->> 3,
         truth = value ->> 4, truth_source = value ->> 5, excluded = value ->> 6
       FROM json_each(?) WHERE items.id = value ->> 0`,
      other.items,
    );
    if (other.removal) swapRemoval(project, other.id, JSON.parse(other.removal), direction);
    if (classes === other.classes) return;
    const wanted = JSON.parse(other.classes) as ClassRow[];
    project.run("DELETE FROM classes WHERE id NOT IN (SELECT value ->> 'id' FROM json_each(?))", other.classes);
    for (const row of wanted)
      project.run('INSERT INTO classes VALUES (:id, :name, :colour) ON CONFLICT (id) DO UPDATE SET name = :name', row);
  });
}

/** For a change made outside `edit`, which older steps could not be undone across. */
export function forgetHistory(project: Project): void {
  project.run('DELETE FROM edits');
}
