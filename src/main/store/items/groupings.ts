// Splits items by a field's values, or by the periods of its dates.

import { type Grouping, MOST_GROUPINGS } from '../../../api/estimates';
import { type DateParts, PERIODS, type Period, periodOf } from '../../../api/periods';
import { UserError } from '../../../model/user-error';
import { dayOrderOf, readDate, secondsOf } from '../../formats/dates';
import { listQuestions } from '../answers/questions';
import { derived } from '../project/derived';
import type { Project } from '../project/project';
import { finalAnswers } from '../runs/final-answers';
import { captureTimes } from '../sources/sources';
import { distinctValues, fieldNames, fieldValues, requireField, someValues } from './fields';
import { CUT_PICTURES } from './items';

const otherQuestions = (project: Project): Grouping[] =>
  listQuestions(project).flatMap(({ id, name }) =>
    id === project.question ? [] : { key: name, field: name, question: id },
  );

/** A field's own name comes first, since it may hold a comma or a colon. */
export function readGroupings(project: Project, by: string | string[] | null): Grouping[] {
  const names = fieldNames(project);
  const datedField = (key: string): string => key.slice(0, Math.max(0, key.lastIndexOf(':')));
  const questions = otherQuestions(project);
  const isOne = (key: string): boolean =>
    names.includes(key) || questions.some((each) => each.key === key) || names.includes(datedField(key));
  const keys =
    typeof by === 'string' ? (isOne(by) ? [by] : by.split(',').map((key) => key.trim())) : (by ?? []);
  if (keys.length > MOST_GROUPINGS || new Set(keys).size < keys.length)
    throw new UserError('Count by one field, or by two different ones, as in "site,date:month".');
  return keys.map((key) => {
    const question = questions.find((each) => each.key === key);
    if (question || names.includes(key)) return question ?? { key, field: key };
    const field = datedField(key) || key;
    const period = key.slice(key.lastIndexOf(':') + 1) as Period;
    requireField(project, field);
    if (!PERIODS.includes(period))
      throw new UserError(`"${period}" is not a period. Choose from ${PERIODS.join(', ')}.`);
    return { key, field, period };
  });
}

/** Each of a field's values, as a date. */
const datesOf = derived(
  ['fields', 'pictures'],
  (project, field: string): Map<string | null, DateParts | null> => {
    // A picture with no regions has a date too, though no item has.
    const ofPictures = fieldValues(project, field, emptyPictures(project)).filter((value) => value !== null);
    const values = [...distinctValues(project, field).map(({ value }) => value), ...ofPictures];
    const order = dayOrderOf(values);
    if (!order)
      throw new UserError(
        `The dates in "${field}" do not show whether the day or the month comes first. Read their table again and say which, or write them as 2025-03-04.`,
      );
    return new Map(values.map((value) => [value, readDate(value, order)]));
  },
);

/** A date without a time takes the camera's, where that is of the same day. */
function withCaptureTimes(
  project: Project,
  dates: (DateParts | null)[],
  ids: number[],
): (DateParts | null)[] {
  return captureTimes(project, ids).map((time, i) => {
    const date = dates[i];
    const taken = time === null ? null : readDate(time, 'day-first');
    return date && date.hour === undefined && periodOf(taken, 'day') === periodOf(date, 'day') ? taken : date;
  });
}

/** What a case has of a field in which its items differ. */
const SEVERAL = '(several)';

/** For each of `ids`, the value that its items have. */
export function sharedValues(project: Project, field: string, ids: number[]): (string | null)[] {
  if (!project.cases) return fieldValues(project, field, ids);
  const { members, placeOf } = project.cases.read();
  const ofCases = ids.map((id) => members[placeOf(id)] ?? []);
  const values = fieldValues(project, field, ofCases.flat());
  let end = 0;
  return ofCases.map(({ length }) => {
    end += length;
    const own = new Set(values.slice(end - length, end).filter((value) => value !== null));
    return own.size > 1 ? SEVERAL : ([...own][0] ?? null);
  });
}

/** For each of `ids`, its value or its period, or null where it has none. A case falls in the period of its first item. */
export function groupValues(
  project: Project,
  { field, period, question }: Omit<Grouping, 'key'>,
  ids: number[],
): (string | null)[] {
  if (question !== undefined)
    return finalAnswers(project.asking(question), ids).map((answer) => answer?.name ?? null);
  if (!period) return sharedValues(project, field, ids);
  const known = datesOf(project.byItem, field);
  const dates = fieldValues(project, field, ids).map((value) => known.get(value) ?? null);
  return (period === 'hour' ? withCaptureTimes(project, dates, ids) : dates).map((date) =>
    periodOf(date, period),
  );
}

/** The pictures that were cut up, and have no region that counts. */
export const emptyPictures = (project: Project): number[] =>
  project.list(
    `SELECT id AS value FROM items AS whole WHERE id IN ${CUT_PICTURES} AND NOT excluded
     AND NOT EXISTS (SELECT 1 FROM items WHERE picture = whole.id AND NOT excluded)`,
  );

/** Enough to tell a field of dates from any other. */
const VALUES_TRIED = 200;

/** Every field, with the periods that most of its values have. */
const fieldGroupings = derived(['fields', 'pictures'], (project): Grouping[] =>
  fieldNames(project).flatMap((field) => {
    const some = someValues(project, field, VALUES_TRIED);
    const written = some.map(({ value }) => readDate(value, 'day-first') ?? readDate(value, 'month-first'));
    const dates = withCaptureTimes(
      project,
      written,
      some.map(({ item }) => item),
    );
    const has = (period: Period): boolean =>
      dates.filter((date) => periodOf(date, period) !== null).length > some.length / 2;
    if (!has('month')) return [{ key: field, field }];
    return PERIODS.filter(has).map((period) => ({ key: `${field}:${period}`, field, period }));
  }),
);

export function listGroupings(project: Project): Grouping[] {
  const questions = otherQuestions(project);
  return [
    ...questions,
    ...fieldGroupings(project.byItem).filter(({ key }) => questions.every((each) => each.key !== key)),
  ];
}

/** For each of `ids`, when it was taken, in seconds. A field with times of day comes before the camera's own record. */
export function timesOf(project: Project, ids: number[]): (number | null)[] {
  const timed = fieldGroupings(project).flatMap(({ field, period }) => (period === 'hour' ? field : []));
  const field = timed.includes('date') ? 'date' : timed[0];
  const known = field ? datesOf(project, field) : undefined;
  const written = field ? fieldValues(project, field, ids) : [];
  return captureTimes(project, ids).map((time, i) => {
    const date = known?.get(written[i]) ?? null;
    if (date?.hour !== undefined || time === null) return secondsOf(date);
    const taken = readDate(time, 'day-first');
    return secondsOf(date && periodOf(taken, 'day') !== periodOf(date, 'day') ? date : taken);
  });
}
