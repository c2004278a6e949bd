// Accuracy for each value of a field, and the warning when one is clearly worse.

import { naturalOrder } from '../../api/class-names';
import type { Grouping } from '../../api/estimates';
import type { Slice, Slices } from '../../api/judging';
import type { Warning } from '../../api/warnings';
import { counted, number, percent } from '../../api/wording';
import { chanceOfMistakes, type Tally } from '../../model/evaluation/exact-tests';
import { wilsonInterval } from '../../model/evaluation/metrics';
import { sum } from '../../model/numeric/arrays';
import { mixSeed } from '../../model/numeric/random';
import { UserError } from '../../model/user-error';
import { listFields } from '../store/items/fields';
import { groupValues, readGroupings } from '../store/items/groupings';
import type { Project } from '../store/project/project';
import { ENOUGH_ANSWERS, type TestedItem } from './fair-test';
import { type JudgedItems, judgedItems } from './judged-items';

/** The chance that a model which is equally good everywhere has a value called worse. It is low, because nobody asked. */
const RISK = 0.01;
/** A large test proves the smallest gap. To matter, a value has this much more of its items wrong, or twice the share. */
const GAP_THAT_MATTERS = 0.05;
/** A field with more values names individuals, and not conditions. */
const MOST_VALUES = 100;
/** Every score looks at every field, so it first tries this many items. */
const MOST_SCREENED = 20_000;

type Judged = Pick<JudgedItems, 'items' | 'isRight'>;

const valuesOf = (project: Project, by: Grouping, items: TestedItem[]): (string | null)[] =>
  groupValues(
    project,
    by,
    items.map(({ id }) => id),
  );

const totalOf = (tallies: Tally[]): Tally => ({
  tested: sum(tallies.map(({ tested }) => tested)),
  wrong: sum(tallies.map(({ wrong }) => wrong)),
});

const errorOfOthers = (own: Tally, all: Tally): number => (all.wrong - own.wrong) / (all.tested - own.tested);

function isClearlyWorse(own: Tally, all: Tally, risk: number): boolean {
  const others = errorOfOthers(own, all);
  const matters = own.wrong / own.tested >= others + Math.min(GAP_THAT_MATTERS, others);
  return own.tested >= ENOUGH_ANSWERS && matters && chanceOfMistakes(own, all) < risk;
}

const conditionFields = (project: Project): Grouping[] =>
  listFields(project)
    .filter(({ values }) => values <= MOST_VALUES)
    .map(({ name }) => ({ key: name, field: name }));

/** The risk is shared out among the project's fields, and then among this one's values. */
function slicesFrom(project: Project, { items, isRight }: Judged, values: (string | null)[]): Slice[] {
  const tallies = new Map<string | null, Tally>();
  for (let i = 0; i < items.length; i++) {
    const tally = tallies.get(values[i]) ?? { tested: 0, wrong: 0 };
    if (tally.tested++ === 0) tallies.set(values[i], tally);
    if (!isRight(items[i])) tally.wrong++;
  }
  const all = totalOf([...tallies.values()]);
  const isSmall = ({ tested }: Tally): number => Number(tested < ENOUGH_ANSWERS);
  const tried = [...tallies.values()].filter((tally) => !isSmall(tally)).length;
  const risk = RISK / Math.max(1, conditionFields(project).length) / tried;
  return [...tallies]
    .map(([group, tally]): Slice => {
      const accuracy = (tally.tested - tally.wrong) / tally.tested;
      const interval = wilsonInterval(accuracy, tally.tested);
      return { group, ...tally, accuracy, interval, isWorse: isClearlyWorse(tally, all, risk) };
    })
    .sort(
      (a, b) =>
        isSmall(a) - isSmall(b) ||
        a.accuracy - b.accuracy ||
        b.tested - a.tested ||
        naturalOrder(a.group ?? '', b.group ?? ''),
    );
}

export function slicesOf(project: Project, run: number, key: string): Slices {
  const [by, ...more] = readGroupings(project, key);
  if (more.length > 0) throw new UserError('Accuracy is given by one field at a time.');
  const judged = judgedItems(project, run);
  return { by, slices: slicesFrom(project, judged, valuesOf(project, by, judged.items)) };
}

/** Such a field, as of folders that are named for the classes, says only what the table of classes does. */
function repeatsClasses(items: TestedItem[], values: (string | null)[]): boolean {
  const classOf = new Map(values.map((value, i) => [value, items[i].actual]));
  const areDistinct = new Set(classOf.values()).size === classOf.size;
  return areDistinct && values.every((value, i) => classOf.get(value) === items[i].actual);
}

/** The fields in which some value is clearly worse than the rest. */
export function unevenFields(project: Project, run: number): Slices[] {
  const fields = conditionFields(project);
  if (fields.length === 0) return [];
  const judged = judgedItems(project, run);
  const { items } = judged;
  // By a hash and not by a stride, which could fall in step with a field.
  const some = items.filter((_, i) => (mixSeed([i]) >>> 0) % items.length < MOST_SCREENED);
  return fields.flatMap((by) => {
    const values = valuesOf(project, by, some);
    const hasWorse = (slices: Slice[]): boolean => slices.some(({ isWorse }) => isWorse);
    const screened = slicesFrom(project, { ...judged, items: some }, values);
    if (!hasWorse(screened) || repeatsClasses(some, values)) return [];
    const slices = some.length < items.length ? slicesOf(project, run, by.key).slices : screened;
    return hasWorse(slices) ? { by, slices } : [];
  });
}

export const sliceWarnings = (project: Project, run: number): Warning[] =>
  unevenFields(project, run).map(({ by: { field }, slices }) => {
    const [worst, ...more] = slices.filter(({ isWorse }) => isWorse);
    const where = worst.group === null ? `“${field}” has no value` : `“${field}” is “${worst.group}”`;
    const elsewhere = 1 - errorOfOthers(worst, totalOf(slices));
    const also = more.length > 0 ? ` It is also worse for ${counted(more.length, 'other value')}.` : '';
    return {
      code: 'worse-in-field',
      mistakesIn: { name: field, value: worst.group },
      message: `The model is clearly worse where ${where}: ${percent(worst.accuracy)} right of ${number(worst.tested)} tested, against ${percent(elsewhere)} elsewhere.${also}`,
    };
  });
