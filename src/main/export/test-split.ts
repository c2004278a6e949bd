// Which items go into the test folder of a set that another program will train on.

import type { Warning } from '../../api/warnings';
import { counted } from '../../api/wording';
import { stratifiedShare } from '../../model/evaluation/splits';
import { groupBy, range } from '../../model/numeric/arrays';
import { createRandom } from '../../model/numeric/random';
import { mergeSets } from '../../model/review/duplicates';
import { duplicatesForFolds } from '../features/duplicates';
import { readCases } from '../store/cases/cases';
import { fieldNames, fieldValues, requireField } from '../store/items/fields';
import type { ExportRequest } from './formats/format';
import type { Row } from './rows';

export interface Example {
  id: number;
  /** The picture that it is a region of, or else its own id. */
  picture: number;
  /** Null for a picture with nothing in it. */
  className: string | null;
  /** A person gave it that class. */
  isPersons: boolean;
}

/** The final answer, except that withheld truth comes before anything that a model said. */
export function trainingAnswer(row: Row): Pick<Example, 'className' | 'isPersons'> {
  if (row.classSource === 'person' || row.classSource === 'check')
    return { className: row.class, isPersons: true };
  return { className: row.truth ?? row.class, isPersons: row.truth !== null };
}

const COPIES_CACHE = 'copies among the exported';

/** The field that was asked for, or else the one that the run's own folds kept together. */
function groupingField({ project, run, split }: ExportRequest): string | undefined {
  if (split.groupBy === undefined) return fieldNames(project).find((name) => name === run?.settings.groupBy);
  requireField(project, split.groupBy);
  return split.groupBy;
}

/** The places that have each value. One with no value is on its own. */
function placesByValue(values: ArrayLike<unknown>): number[][] {
  const places = groupBy(range(values.length), (place) => values[place]);
  places.delete(null);
  return [...places.values()];
}

function casesAmong(request: ExportRequest, ids: number[]): number[][] {
  const { project } = request;
  const cases = readCases(project);
  // An empty picture is in no case, but it has the field that names them.
  const ofRule = cases?.rule.kind === 'field' ? cases.rule.field : undefined;
  const fields = [groupingField(request), ofRule].filter((field) => field !== undefined);
  const ofCases = cases ? ids.map(cases.placeOf).map((place) => (place < 0 ? null : place)) : [];
  return [ofCases, ...fields.map((field) => fieldValues(project, field, ids))].flatMap(placesByValue);
}

/** Regions are not compared with each other, as blank tiles would join every picture. */
async function copiesAmong(
  { project, job }: ExportRequest,
  examples: Example[],
  classes: Int32Array,
): Promise<number[][]> {
  const placeOf = new Map(examples.map(({ picture }, place) => [picture, place]));
  const ids = Int32Array.from(placeOf.keys());
  // A picture that is cut up has no class, and a number of its own stands for one.
  const labels = Int32Array.from(placeOf, ([picture, place]) =>
    examples[place].id === picture ? classes[place] : examples.length + place,
  );
  const copies = await duplicatesForFolds(project, job, { ids, labels }, COPIES_CACHE);
  return copies.map((set) => set.flatMap((id) => placeOf.get(id) ?? []));
}

/** For each example, the place of the first of those that it must stay with. */
function groupsOf(count: number, sets: number[][]): Int32Array {
  const groups = Int32Array.from(range(count));
  for (const set of mergeSets(sets.filter(({ length }) => length > 1)))
    for (const place of set) groups[place] = set[0];
  return groups;
}

/** A small class may get no share. It then gives its smallest group, if every class keeps something to train on. */
function addUntestedClasses(tested: Set<number>, groups: Int32Array, classes: Int32Array): void {
  const members = groupBy(groups.keys(), (place) => groups[place]);
  const sizeOf = (group: number): number => members.get(group)?.length ?? 0;
  const groupsOfClass = new Map(
    [...groupBy(classes.keys(), (place) => classes[place])].map(([label, places]) => [
      label,
      [...new Set(places.map((place) => groups[place]))],
    ]),
  );
  const canSpare = (group: number): boolean =>
    [...new Set(members.get(group)?.map((place) => classes[place]))].every((label) =>
      groupsOfClass.get(label)?.some((other) => other !== group && !tested.has(other)),
    );
  for (const own of groupsOfClass.values()) {
    if (own.some((group) => tested.has(group))) continue;
    const spared = own.sort((a, b) => sizeOf(a) - sizeOf(b)).find(canSpare);
    if (spared !== undefined) tested.add(spared);
  }
}

const SHARED_PICTURES: Warning = {
  code: 'shared-pictures',
  message:
    'There are too few pictures to keep the regions of each together, so the training and the test share some. A score on this test may be too good.',
};

/**
 * The ids of a share of each class. It is drawn from people's answers, where the class has enough of those to split.
 * Copies, cases and a field's values always stay together, and so do a picture's regions where that leaves a test.
 */
export async function chooseTest(
  request: ExportRequest,
  examples: Example[],
  writes: 'pictures' | 'items',
): Promise<{ test: Set<number>; warnings: Warning[] }> {
  const { split } = request;
  const ids = examples.map(({ id }) => id);
  const classes = new Int32Array(examples.length);
  const drawnFrom = new Int32Array(examples.length).fill(-1);
  const byClass = groupBy(examples.keys(), (place) => examples[place].className);
  for (const [label, places] of [...byClass.values()].entries()) {
    const ofPeople = places.filter((place) => examples[place].isPersons);
    for (const place of places) classes[place] = label;
    for (const place of ofPeople.length > 1 ? ofPeople : places) drawnFrom[place] = label;
  }
  function testKeeping(sets: number[][]): Set<number> {
    const groups = groupsOf(ids.length, sets);
    const drawn = stratifiedShare(drawnFrom, split.testShare, createRandom(split.seed), groups);
    const tested = new Set(drawn.map((place) => groups[place]));
    addUntestedClasses(tested, groups, classes);
    return new Set(ids.filter((_, place) => tested.has(groups[place])));
  }
  const sets = [...(await copiesAmong(request, examples, classes)), ...casesAmong(request, ids)];
  const test = testKeeping([...sets, ...placesByValue(examples.map(({ picture }) => picture))]);
  if (test.size > 0 || writes === 'pictures') return { test, warnings: [] };
  return { test: testKeeping(sets), warnings: [SHARED_PICTURES] };
}

/** `folder` is the test's. `advice` follows the names of the classes that it lacks. */
export function testWarnings(examples: Example[], test: Set<number>, folder: string, advice = ''): Warning[] {
  const classed = examples.filter(({ className }) => className !== null);
  const inTest = classed.filter(({ id }) => test.has(id));
  const tested = new Set(inTest.map(({ className }) => className));
  const untested = [...new Set(classed.map(({ className }) => className))].filter(
    (name) => !tested.has(name),
  );
  const ofModel = inTest.filter(({ isPersons }) => !isPersons).length;
  const warnings: Warning[] = [];
  if (untested.length > 0)
    warnings.push({
      code: 'untested-classes',
      message: `"${folder}" has nothing of ${new Intl.ListFormat('en-GB').format(untested.map((name) => `“${name}”`))}. A class needs at least two examples that are not copies, and are not of one picture or case.${advice}`,
    });
  if (ofModel > 0)
    warnings.push({
      code: 'predicted-in-test',
      message: `In "${folder}", ${counted(ofModel, 'item has', 'items have')} a class from a model, and not from a person. A score on those shows only how far two models agree.`,
    });
  return warnings;
}
