import { nameKey, naturalOrder } from '../../../api/class-names';
import type { AnswerSource, LabelSource, Role } from '../../../api/labels';
import { LIMITS } from '../../../api/limits';
import { NO, YES } from '../../../api/questions';
import { counted } from '../../../api/wording';
import { groupBy } from '../../../model/numeric/arrays';
import { UserError } from '../../../model/user-error';
import { edit } from '../history/writer';
import { type ItemRow, itemsTable, markedIds, markedTable } from '../items/items';
import { itemsOf } from '../project/case-view';
import type { Project } from '../project/project';
import {
  changeRole,
  confirmAnswers,
  giveAnswers,
  giveForSets,
  giveLabels,
  type MarkKind,
  passAnswersOn,
} from './answers';
import { storedAuthor } from './authors';
import { ensureClass, findClass, listClasses, requireClass, tidyClassName } from './classes';
import { looseAnswers } from './derived-labels';

export interface Mark {
  id: number;
  name: string;
  as: MarkKind;
  /** Left out for the project's own user. */
  author?: string;
  /** Where it was given for several items together, as by a table of patients: what they are called. */
  ofCase?: string;
}

type Marks = Pick<ItemRow, 'label' | 'labelSource' | 'truth' | 'truthSource'>;

/** The class that a fit may learn from. A cluster's name gives way to a test of the same item. */
export const trainingLabel = ({ label, labelSource, truth }: Marks): number | null =>
  labelSource === 'person' || (labelSource === 'cluster' && truth === null) ? label : null;

/** The classes that a fit would have labels for. */
export const trainedClassIds = ({ byItem: project }: Project): number[] =>
  project.column(
    `SELECT label FROM ${markedTable(project)}
     WHERE NOT excluded AND (label_source = 'person' OR (label_source = 'cluster' AND truth IS NULL))
     UNION SELECT class FROM ${looseAnswers(project)} AND role != 'truth' AND source != 'accepted'`,
  );

export const trainedClassCount = (project: Project): number => trainedClassIds(project).length;

/** The items that have a truth or a check. */
export const testedItems = (project: Project): { id: number; truth: number }[] =>
  project.all(`SELECT id, truth FROM ${markedTable(project)} WHERE truth NOT NULL`);

/** By item, the class of each label that came from this source. */
export const labelsFrom = (project: Project, source: LabelSource): Map<number, number> =>
  new Map(
    JSON.parse(
      project.column<string>(
        `SELECT json_group_array(json_array(id, label)) FROM ${markedTable(project)} WHERE label_source = ?`,
        source,
      )[0],
    ),
  );

/** The items that no queue offers. To label a check or a truth would take it out of the test. */
export const closedIds = (project: Project): number[] =>
  markedIds(project, "label_source = 'person' OR truth NOT NULL OR excluded");

/** The items whose label a run's answer may not replace: a person's label or check stands, and so does one that a fit learns from. */
export const unadoptableIds = (project: Project): number[] =>
  markedIds(project, "label_source != 'accepted' OR truth_source = 'check' OR excluded");

/** An item's one answer, given the class that a run predicts for it. Classes are ids. */
export function finalAnswer(
  { label, labelSource, truth, truthSource }: Marks,
  predicted: number | null,
): { classId: number; source: AnswerSource } | null {
  if (truth !== null && truthSource === 'check' && labelSource !== 'person')
    return { classId: truth, source: 'check' };
  if (label !== null && labelSource !== null) return { classId: label, source: labelSource };
  return predicted === null ? null : { classId: predicted, source: 'predicted' };
}

export function setLabels(project: Project, ids: number[], classId: number | null, role: Role): void {
  const items = counted(ids.length, project.cases ? 'case' : 'item');
  const verb = role === 'check' ? 'check' : 'label';
  const title =
    classId === null
      ? `clear the ${role} of ${items}`
      : `${verb} ${items} “${requireClass(project, classId).name}”`;
  edit(project, title, () =>
    role === 'label' && classId !== null
      ? giveLabels(project, ids, classId)
      : giveAnswers(project, ids, classId, role),
  );
}

function markItems(project: Project, marks: Mark[], byHand: boolean, keepsCase: boolean): void {
  const names = [...new Set(marks.map(({ name }) => name))].sort(naturalOrder);
  const apart = keepsCase ? [...names, ...listClasses(project).map(({ name }) => name)] : [];
  const classIds = new Map(names.map((name) => [name, ensureClass(project, name, apart)]));
  const kindOf = ({ name, as, author, ofCase }: Mark): string =>
    JSON.stringify([as, name, author, ofCase === undefined]);
  const idsOf = (some: Mark[]): number[] => some.map(({ id }) => id);
  for (const alike of groupBy(marks, kindOf).values()) {
    const [{ name, as, author, ofCase }] = alike;
    const classId = classIds.get(name) as number;
    const by = author && storedAuthor(project, author);
    if (byHand) giveLabels(project, idsOf(alike), classId);
    else if (ofCase === undefined) giveAnswers(project, idsOf(alike), classId, as, by);
    else {
      const sets = [...groupBy(alike, (mark) => mark.ofCase as string)];
      giveForSets(
        project,
        sets.map(([name, own]) => ({ name, ids: idsOf(own) })),
        classId,
        as,
        by,
      );
    }
  }
}

/**
 * Gives each item the class of exactly that name, for a table whose spellings have been settled. Classes are made as
 * needed. A run's answer never replaces a person's label. Call it inside a step.
 */
export const giveMarks = (project: Project, marks: Mark[]): void => markItems(project, marks, false, true);

/** Like `giveMarks`, as a step, and for names in any case. */
export const assignNames = (project: Project, title: string, marks: Mark[], byHand = false): void =>
  edit(project, title, () => markItems(project, marks, byHand, false));

/** Turns these items' labels into truth. */
export function withholdLabels(project: Project, ids: number[]): void {
  edit(project, `withhold ${counted(ids.length, 'label')}`, () => changeRole(project, ids, 'truth'));
}

export function revealTruth(project: Project, ids: number[]): void {
  edit(project, 'turn truth into labels', () => changeRole(project, ids, 'label'));
}

/** A confirmed label is no longer listed as suspect. */
export function confirmLabels(project: Project, ids: number[]): void {
  edit(project, `confirm ${counted(ids.length, 'label')}`, () => confirmAnswers(project, ids));
}

/** Call it inside a step. */
export function excludeItems(project: Project, ids: number[], excluded: boolean): void {
  project.run(
    'UPDATE items SET excluded = ? WHERE id IN (SELECT value FROM json_each(?))',
    Number(excluded),
    JSON.stringify(itemsOf(project, ids)),
  );
}

export function setExcluded(project: Project, ids: number[], excluded: boolean): void {
  edit(project, `${excluded ? 'exclude' : 'bring back'} ${counted(ids.length, 'item')}`, () =>
    excludeItems(project, ids, excluded),
  );
}

/** Excludes them, or brings them back. Where they all are so already, it does the opposite. Returns whether they are now excluded. */
export function toggleExcluded(project: Project, ids: number[], excluded: boolean): boolean {
  const others = project.list<number>(
    `SELECT id AS value FROM ${itemsTable(project)} WHERE excluded != ? AND id IN (SELECT value FROM json_each(?))`,
    Number(excluded),
    JSON.stringify(ids),
  );
  if (others.length > 0) setExcluded(project, others, excluded);
  else setExcluded(project, ids, !excluded);
  return others.length > 0 ? excluded : !excluded;
}

function requireFreeName(project: Project, name: string, except?: number): void {
  const holder = findClass(project, name);
  if (holder !== undefined && holder !== except)
    throw new UserError(
      `There is already a class called "${requireClass(project, holder).name}". Choose another name, or merge the two.`,
    );
}

export function addClass(project: Project, name: string): number {
  return edit(project, `add “${tidyClassName(name)}”`, () => {
    requireFreeName(project, name);
    return ensureClass(project, name);
  });
}

/** Adds the names that are new, in their order, and then sets the descriptions. An empty one is taken away. */
export function nameClasses(
  project: Project,
  names: string[],
  descriptions: { name: string; text: string }[],
): void {
  const added = names.filter((name) => findClass(project, name) === undefined);
  const title =
    added.length > 0
      ? `add ${counted(new Set(added.map(nameKey)).size, 'class', 'classes')}`
      : `describe ${counted(descriptions.length, 'class', 'classes')}`;
  edit(project, title, () => {
    for (const name of added) ensureClass(project, name);
    for (const { name, text } of descriptions) {
      const id = findClass(project, name);
      if (id === undefined) throw new UserError(`There is no class "${name}" to describe. Add it first.`);
      const description = text.replace(/[\s\p{Cc}]+/gu, ' ').trim() || null;
      if (description && description.length > LIMITS.classNameLength)
        throw new UserError(
          `The description of "${name}" is over the limit of ${LIMITS.classNameLength} characters. The network reads only a short sentence.`,
        );
      project.run(
        'UPDATE classes SET description = ? WHERE id = ? AND description IS NOT ?',
        description,
        id,
        description,
      );
    }
  });
}

/** A tag is read by the names of its two classes, so without them its answers would silently stop counting. */
function refuseClassOfTag(project: Project, id: number): void {
  const { name } = requireClass(project, id);
  const isTag = project.one('SELECT 1 FROM questions WHERE id = ? AND is_tag', project.question);
  if (isTag && (name === YES || name === NO))
    throw new UserError(`A tag always has the answer "${name}". Rename or delete the tag itself instead.`);
}

export function renameClass(project: Project, id: number, name: string): void {
  refuseClassOfTag(project, id);
  edit(project, `rename “${requireClass(project, id).name}”`, () => {
    requireFreeName(project, name, id);
    project.run('UPDATE classes SET name = ? WHERE id = ?', tidyClassName(name), id);
  });
}

/** Its items go to `heir`, or lose their class when that is null. */
export function removeClass(project: Project, id: number, heir: number | null): void {
  if (heir === id) throw new UserError('A class cannot be merged into itself.');
  refuseClassOfTag(project, id);
  const { name } = requireClass(project, id);
  const title =
    heir === null ? `delete “${name}”` : `merge “${name}” into “${requireClass(project, heir).name}”`;
  edit(project, title, () => {
    passAnswersOn(project, id, heir);
    project.run('UPDATE questions SET background = ? WHERE background = ?', heir, id);
    project.run(
      'INSERT INTO class_heirs VALUES (?, ?) ON CONFLICT DO UPDATE SET heir = excluded.heir',
      id,
      heir,
    );
    project.run('DELETE FROM classes WHERE id = ?', id);
  });
}
