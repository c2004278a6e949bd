// Sets a table's units beside the project's. A label stays with its unit, wherever that now is in the table.
import type { UnitChanges } from '../../../api/matrix-tables';
import type { Sides } from '../../../api/sides';
import { counted } from '../../../api/wording';
import { bestBy, groupBy } from '../../../model/numeric/arrays';
import { bytesOf, digestOf } from '../../formats/bytes';
import { exactValues } from '../../formats/working-copy';
import type { Assumptions } from '../../reading/assumptions';
import { rearranging, sidesFrom } from '../../reading/tables/matrices/names';
import { checkSize } from '../../reading/tables/matrices/units';
import type { Project } from '../../store/project/project';
import { listRoots, type Root } from '../../store/sources/roots';
import { readingRules } from '../../store/sources/sources';
import { type StoredMatrix, storedMatrices } from '../../store/sources/units';
import type { MatrixTable, TableUnit } from './read-matrices';

export interface UnitPlan {
  /** The earlier version of the table, if the project has one. */
  root?: Root;
  /** The project's, before and after. */
  before: Sides;
  sides: Sides;
  matches: Map<TableUnit, StoredMatrix>;
  /** The root's units that the table no longer has. */
  absent: StoredMatrix[];
  /** Every matrix that keeps its values, as the absent ones do. */
  kept: StoredMatrix[];
  changes: UnitChanges;
}

/** Each unit's values in the project's rows and columns. */
type Values = Map<TableUnit, Float64Array>;

const areSameValues = (a: Float64Array, b: Float64Array): boolean =>
  a.length === b.length && a.every((value, cell) => Object.is(value, b[cell]));

/** Whether at least half of the cells that both have are equal. Undefined if they have none in common. */
function resembles(values: Float64Array, stored: StoredMatrix): boolean | undefined {
  const earlier = exactValues(stored);
  let common = 0;
  let equal = 0;
  for (const [cell, value] of values.entries()) {
    common += Number(!Number.isNaN(value + earlier[cell]));
    equal += Number(value === earlier[cell]);
  }
  return common === 0 ? undefined : equal >= common / 2;
}

/** One whose name another unit has taken is no longer known by it. */
const byName = (stored: StoredMatrix[]): Map<string, StoredMatrix> =>
  new Map(stored.filter(({ missing }) => missing !== 'replaced').map((each) => [each.name, each]));

/** The units whose values are those of exactly one earlier unit, whatever their names. */
function twins(units: TableUnit[], values: Values, stored: StoredMatrix[]): Map<TableUnit, StoredMatrix> {
  const earlier = groupBy(stored, ({ data }) => digestOf(data));
  const now = groupBy(units, (unit) => digestOf(bytesOf(values.get(unit) as Float64Array)));
  const pairs = new Map<TableUnit, StoredMatrix>();
  for (const [digest, alike] of now) {
    const others = earlier.get(digest);
    if (alike.length === 1 && others?.length === 1) pairs.set(alike[0], others[0]);
  }
  return pairs;
}

/** Two studies may both number their units from 1, so another file is a new version only if the values say so. */
function earlierVersion(
  project: Project,
  location: string,
  values: Values,
  stored: Map<number, StoredMatrix[]>,
  assumptions: Assumptions,
): Root | undefined {
  const roots = listRoots(project).filter(({ id }) => stored.has(id));
  const same = roots.find((root) => root.location === location && !root.isReplaced);
  if (same || roots.length === 0) return same;
  const shares = roots.map((root) => {
    const theirs = stored.get(root.id) as StoredMatrix[];
    const named = byName(theirs);
    const renamed = twins([...values.keys()], values, theirs);
    const known = [...values].filter(([unit, own]) => {
      const namesake = named.get(unit.name);
      return renamed.has(unit) || (namesake && resembles(own, namesake));
    });
    const namesakes = [...values.keys()].filter(({ name }) => named.has(name));
    const fewer = Math.min(values.size, theirs.length);
    return { root, known: known.length / fewer, namesakes: namesakes.length / fewer };
  });
  const { root, known, namesakes } = bestBy(shares, (each) => 2 * each.known + each.namesakes);
  const update: [string, string] = ['update', `take it as a new version of “${root.name}”`];
  const add: [string, string] = ['add', 'add its units as new ones'];
  if (known < 0.5 && namesakes === 0) return undefined;
  const choice =
    known >= 0.5
      ? assumptions.decide('same-table', `This file has units that came from “${root.name}”.`, [update, add])
      : assumptions.decide('same-table', `Units in “${root.name}” have the same names, and other values.`, [
          add,
          update,
        ]);
  return choice === 'update' ? root : undefined;
}

/** Whether units with earlier names and other values are the earlier units. Where a label is at stake, the user must say. */
function areSameUnits(strangers: StoredMatrix[], assumptions: Assumptions): boolean {
  const reason = `${counted(strangers.length, 'unit has its earlier name', 'units have their earlier names')} but mostly other values, such as ${strangers[0].name}.`;
  const options = {
    update: 'take them as the same units, with their labels',
    add: 'add them as new units, and keep the earlier ones',
  };
  const choice = strangers.some(({ hasAnswers }) => hasAnswers)
    ? assumptions.ask('changed-units', reason, options)
    : assumptions.decide('changed-units', reason, options);
  if (!choice) throw new Error('labels could go to the wrong units; choose what the changed ones are');
  return choice === 'update';
}

function matchUnits(
  values: Values,
  stored: StoredMatrix[],
  assumptions: Assumptions,
): Map<TableUnit, StoredMatrix> {
  const named = byName(stored);
  const matches = new Map<TableUnit, StoredMatrix>();
  const taken = new Set<StoredMatrix>();
  const match = (unit: TableUnit, earlier: StoredMatrix): void => {
    matches.set(unit, earlier);
    taken.add(earlier);
  };
  const open = (): TableUnit[] => [...values.keys()].filter((unit) => !matches.has(unit));
  for (const [unit, own] of values) {
    const namesake = named.get(unit.name);
    if (namesake && areSameValues(own, exactValues(namesake))) match(unit, namesake);
  }
  const free = stored.filter((each) => !taken.has(each));
  for (const [unit, twin] of twins(open(), values, free)) match(unit, twin);
  const strangers = new Map<TableUnit, StoredMatrix>();
  for (const unit of open()) {
    const namesake = named.get(unit.name);
    if (!namesake || taken.has(namesake)) continue;
    if (resembles(values.get(unit) as Float64Array, namesake)) match(unit, namesake);
    else strangers.set(unit, namesake);
  }
  if (strangers.size > 0 && areSameUnits([...strangers.values()], assumptions))
    for (const [unit, namesake] of strangers) match(unit, namesake);
  return matches;
}

/** The table's rows and columns, and those in which the matrices that stay have values. The earlier order stands. */
function sidesAfter(table: MatrixTable, before: Sides, kept: StoredMatrix[]): Sides {
  const rows = new Set(table.sides.rows);
  const columns = new Set(table.sides.columns);
  for (const matrix of kept)
    for (const [cell, value] of exactValues(matrix).entries()) {
      if (Number.isNaN(value)) continue;
      rows.add(before.rows[Math.floor(cell / matrix.cols)]);
      columns.add(before.columns[cell % matrix.cols]);
    }
  for (const name of table.rules.leftOut) columns.delete(name);
  return sidesFrom(
    [...before.rows, ...table.sides.rows].filter((name) => rows.has(name)),
    [...before.columns, ...table.sides.columns].filter((name) => columns.has(name)),
    table.sides.time?.side,
  );
}

/** Failures are clauses. */
export function planUnits(
  project: Project | undefined,
  location: string,
  table: MatrixTable,
  assumptions: Assumptions,
): UnitPlan {
  const stored = project ? storedMatrices(project) : [];
  const before = (stored.length > 0 && project && readingRules(project).sides) || table.sides;
  const asBefore = rearranging(table.sides, before);
  const values: Values = new Map(table.units.map((unit) => [unit, asBefore(unit.values)]));
  const byRoot = groupBy(
    stored.filter(({ name }) => name),
    ({ root }) => root,
  );
  const root = project && earlierVersion(project, location, values, byRoot, assumptions);
  const earlier = (root && byRoot.get(root.id)) ?? [];
  const matches = matchUnits(values, earlier, assumptions);
  const matched = new Set(matches.values());
  const kept = stored.filter((each) => !matched.has(each));
  for (const side of ['rows', 'columns'] as const)
    if (kept.length > 0 && !table.sides[side].some((name) => before[side].includes(name)))
      throw new Error(
        `it has none of this project's ${side}, such as "${before[side][0]}"; import it into a project of its own`,
      );
  const sides = sidesAfter(table, before, kept);
  checkSize(sides, kept.length + table.units.length);
  const fromTable = rearranging(table.sides, sides);
  const fromBefore = rearranging(before, sides);
  const absent = earlier.filter((each) => !matched.has(each));
  const imported = table.units.length - matches.size;
  const changes = { imported, updated: 0, unchanged: 0, moved: 0, missing: absent.length };
  for (const [unit, matrix] of matches) {
    const isSame = areSameValues(fromTable(unit.values), fromBefore(exactValues(matrix)));
    changes[unit.name !== matrix.name ? 'moved' : isSame ? 'unchanged' : 'updated']++;
  }
  return { root, before, sides, matches, absent, kept, changes };
}
