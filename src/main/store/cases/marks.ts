// A case's label and truth, worked out from the answers of its items.

import type { LabelSource } from '../../../api/labels';
import { groupBy } from '../../../model/numeric/arrays';
import type { AnswerRow } from '../answers/authors';
import { backgroundOf } from '../answers/case-answers';
import { looseAnswers } from '../answers/derived-labels';
import { type ItemRow, markedItems } from '../items/items';
import type { Cases } from '../project/case-view';
import type { Project } from '../project/project';

/** One person's word that some of these items show the class. */
export interface LooseAnswer extends Pick<AnswerRow, 'role' | 'author' | 'classId' | 'source'> {
  items: number[];
  confirmed: number;
}

export const readLooseAnswers = (project: Project): LooseAnswer[] =>
  project
    .all<Omit<LooseAnswer, 'items'> & { items: string }>(
      `SELECT role, author, class AS classId, source, max(confirmed) AS confirmed, json_group_array(item) AS items
       FROM ${looseAnswers(project)} AND item IN (SELECT id FROM items WHERE id = item AND cut IS NULL)
       GROUP BY role, author, class, source, of_case`,
    )
    .map((row) => ({ ...row, items: JSON.parse(row.items) }));

/** By the place of the case that holds all of an answer's items. Those that lie in several are under −1, and answer none. */
export const looseAnswersByCase = (project: Project, { placeOf }: Cases): Map<number, LooseAnswer[]> =>
  groupBy(readLooseAnswers(project), ({ items }) =>
    items.every((id) => placeOf(id) === placeOf(items[0])) ? placeOf(items[0]) : -1,
  );

/** Null for a tie. */
function majority(classes: number[]): number | null {
  const [most, next] = [...groupBy(classes, (id) => id).values()].sort((a, b) => b.length - a.length);
  return most && most.length !== next?.length ? most[0] : null;
}

/** As among an item's answers, the user's own verdict stands, then their colleagues', and then the majority. */
export function standingClass(answers: LooseAnswer[]): number | null {
  const verdicts = answers.filter(({ role }) => role === 'verdict');
  const own = verdicts.filter(({ author }) => author === '');
  return majority(
    ([own, verdicts].find(({ length }) => length > 0) ?? answers).map(({ classId }) => classId),
  );
}

export type CaseMarks = Omit<ItemRow, 'path'> & {
  /** People have given its items different classes, other than the background. */
  isMixed: boolean;
};

interface Answered {
  /** How many of its items are not excluded, and those of them that have a mark. */
  size: number;
  marked: ItemRow[];
  loose: LooseAnswer[];
  background: number | null;
}

/** With a background, a case has that only when every item does. */
function classOfCase({ size, background }: Answered, ofItems: number[], loose: LooseAnswer[]): number | null {
  if (loose.length > 0) return standingClass(loose);
  const shown = ofItems.filter((id) => id !== background);
  return shown.length === 0 && ofItems.length === size ? background : majority(shown);
}

function labelOf(answered: Answered): Pick<ItemRow, 'label' | 'labelSource'> {
  const { size, marked, loose } = answered;
  const labelled = marked.filter(({ label }) => label !== null);
  const labels = loose.filter(({ role }) => role !== 'truth');
  const labelsOf = (items: ItemRow[]): number[] => items.map(({ label }) => label as number);
  const byPeople = classOfCase(
    answered,
    labelsOf(labelled.filter(({ labelSource }) => labelSource === 'person')),
    labels.filter(({ source }) => source === 'person'),
  );
  if (byPeople !== null) return { label: byPeople, labelSource: 'person' };
  // A run's answers for a few of its items say nothing of the case.
  const adopted = labels.filter(({ source }) => source !== 'person');
  const source =
    (adopted[0]?.source as LabelSource) ??
    labelled.find(({ labelSource }) => labelSource !== 'person')?.labelSource;
  const label =
    source && (adopted.length > 0 || labelled.length === size)
      ? classOfCase(answered, labelsOf(labelled), adopted)
      : null;
  return { label, labelSource: label === null ? null : source };
}

function truthOf(answered: Answered): Pick<ItemRow, 'truth' | 'truthSource'> {
  const { size, marked, loose, background } = answered;
  const tests = loose.filter(({ role }) => role === 'truth');
  const truth = classOfCase(
    answered,
    marked.flatMap((item) => item.truth ?? []),
    tests,
  );
  const checks = marked.filter(({ truthSource }) => truthSource === 'check').length;
  // With a background, a check of one item answers only the cases that show something, and so is no fair draw of them.
  const isCheck =
    tests.some(({ source }) => source === 'check') || checks >= (background === null ? 1 : size);
  return { truth, truthSource: truth === null ? null : isCheck ? 'check' : 'truth' };
}

/** For the cases that have any mark, in id order. A case is excluded when all its items are. */
export function caseMarks(project: Project, cases: Cases): CaseMarks[] {
  const background = backgroundOf(project);
  const ofItems = groupBy(markedItems(project), ({ id }) => cases.placeOf(id));
  const loose = looseAnswersByCase(project, cases);
  const places = [...new Set([...ofItems.keys(), ...loose.keys()])].filter((place) => place >= 0);
  return places
    .sort((a, b) => a - b)
    .map((place) => {
      const all = ofItems.get(place) ?? [];
      const { length } = cases.members[place];
      const left = all.filter(({ excluded }) => excluded).length;
      const isExcluded = left === length;
      const marked = isExcluded ? all : all.filter(({ excluded }) => !excluded);
      const answered = {
        size: isExcluded ? length : length - left,
        marked,
        loose: loose.get(place) ?? [],
        background,
      };
      const given = new Set(
        marked.map(({ label, labelSource, truth }) => (labelSource === 'person' ? label : truth)),
      );
      return {
        id: cases.ids[place],
        ...labelOf(answered),
        ...truthOf(answered),
        confirmed: Number([...marked, ...answered.loose].some(({ confirmed }) => confirmed)),
        excluded: Number(isExcluded),
        isMixed: [...given].filter((id) => id !== null && id !== background).length > 1,
      };
    });
}
