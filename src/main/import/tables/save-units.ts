// Writes a table's units into the project. Call all of it inside a step.
import { naturalOrder } from '../../../api/class-names';
import type { Warning } from '../../../api/warnings';
import { counted } from '../../../api/wording';
import { digestOf } from '../../formats/bytes';
import { exactValues } from '../../formats/working-copy';
import { copyOf, rearranging } from '../../reading/tables/matrices/names';
import { unitPath } from '../../reading/tables/matrices/units';
import { giveFolderAnswer, personsAnswers } from '../../store/answers/answers';
import { ensureClass, findClass } from '../../store/answers/classes';
import { ensureQuestion } from '../../store/answers/questions';
import { clearFields, saveFields } from '../../store/items/fields';
import type { Project } from '../../store/project/project';
import { outdatePredictions } from '../../store/runs/later-predictions';
import { moveRoot } from '../../store/sources/roots';
import {
  addItem,
  hasCopy,
  markMissing,
  placeItem,
  recordImport,
  renameItem,
  type SourceRecord,
  saveCopy,
} from '../../store/sources/sources';
import { resizeSource } from '../../store/sources/units';
import { rootId } from '../changes/follow';
import { chooseQuestion } from '../question';
import type { PlannedRoot } from '../roots';
import { saveRules } from '../rules';
import type { MatrixTable, TableUnit } from './read-matrices';
import type { UnitPlan } from './unit-changes';

export interface TableFile {
  name: string;
  location: string;
  stamp: string;
}

/** Frees the paths that other units need. No real path begins with a slash, so a renamed unit can wait there. */
function clearPaths(project: Project, rootName: string, { units }: MatrixTable, plan: UnitPlan): void {
  const names = new Set(units.map(({ name }) => name));
  for (const [unit, { item, name }] of plan.matches)
    if (unit.name !== name) renameItem(project, item, `/${item}`);
  for (const { item, name, missing } of plan.absent) {
    if (missing === 'replaced') continue;
    markMissing(project, item, names.has(name) ? 'replaced' : 'gone');
    if (!names.has(name)) continue;
    let copy = 1;
    while (!renameItem(project, item, unitPath(rootName, `${name} (missing${copy > 1 ? ` ${copy}` : ''})`)))
      copy++;
  }
}

export interface Saving {
  /** The item of each unit that has been saved. */
  items: Map<TableUnit, number>;
  /** Null where the table has no new units. */
  importId: number | null;
  save(unit: TableUnit): void;
}

/** Brings the project's own matrices up to date at once, since they must all have one shape. New units are left to `save`. */
export function beginSaving(project: Project, file: TableFile, table: MatrixTable, plan: UnitPlan): Saving {
  const { sides } = plan;
  const root: PlannedRoot = plan.root ?? { name: file.name, location: file.location };
  if (plan.root) moveRoot(project, plan.root.id, file.location);
  const id = plan.root?.id ?? rootId(project, root);
  const size = { width: sides.columns.length, height: sides.rows.length };
  const record: SourceRecord = {
    ...size,
    pages: 0,
    stamp: file.stamp,
    bands: 1,
    depth: null,
    taken: null,
    checksum: null,
  };

  function saveValues(item: number, values: Float64Array, isNew = false): void {
    const copy = copyOf(values, sides);
    const digest = digestOf(copy.data);
    if (!isNew && hasCopy(project, item, copy, digest)) return;
    saveCopy(project, item, copy, digest, isNew);
    if (isNew) return;
    resizeSource(project, item, size);
    outdatePredictions(project, item);
  }

  saveRules(project, { arrays: 'matrices', sides, table: table.rules });
  clearPaths(project, root.name, table, plan);
  const fromBefore = rearranging(plan.before, sides);
  for (const matrix of plan.kept) saveValues(matrix.item, fromBefore(exactValues(matrix)));
  const fromTable = rearranging(table.sides, sides);
  const items = new Map<TableUnit, number>();
  const importId = plan.changes.imported > 0 ? recordImport(project, file.name, null) : null;
  function save(unit: TableUnit): void {
    const key = { root: id, below: '', entry: unit.name, page: 0 };
    const path = unitPath(root.name, unit.name);
    const earlier = plan.matches.get(unit);
    const item = earlier?.item ?? addItem(project, path, key, record, () => importId as number);
    if (item === undefined || !renameItem(project, item, path))
      throw new Error(`the project has another item called ${path}; give that unit another name`);
    if (earlier) placeItem(project, item, key, record);
    saveValues(item, fromTable(unit.values), !earlier);
    items.set(unit, item);
  }
  for (const unit of plan.matches.keys()) save(unit);
  return { items, importId, save };
}

export function saveUnitFields(
  project: Project,
  { fields }: MatrixTable,
  items: Map<TableUnit, number>,
): void {
  const rows = [...items].map(([{ cells }, item]) => ({ item, cells }));
  for (const [column, name] of fields.entries())
    clearFields(
      project,
      [name],
      rows.flatMap(({ item, cells }) => (cells[column] ? [] : item)),
    );
  saveFields(project, fields, rows);
}

/** A class from the table follows the table, as one from a folder follows its folder. One given by hand stands. */
export function saveUnitClasses(
  project: Project,
  { rules }: MatrixTable,
  items: Map<TableUnit, number>,
  named?: string,
): { questions: string[]; warnings: Warning[] } {
  const classified = [...items]
    .filter(([{ className }]) => className)
    .sort(([a], [b]) => naturalOrder(a.className, b.className));
  if (classified.length === 0) return { questions: [], warnings: [] };
  const names = [...new Set(classified.map(([{ className }]) => className))];
  const question = chooseQuestion(project, named, names, rules.classColumn);
  const asking = ensureQuestion(project, question, false);
  const classIds = new Map<string, number>();
  const overruled: string[] = [];
  for (const [{ name, className }, item] of classified) {
    const answers = personsAnswers(asking, item);
    const outdated = answers.find(({ folder }) => folder !== null && folder !== className);
    // A label must not reveal an answer that is withheld.
    if (!outdated && answers.some(({ role }) => role === rules.as || rules.as === 'label')) {
      const classId = findClass(asking, className, names);
      if (!answers.some((answer) => answer.folder === className || answer.classId === classId))
        overruled.push(name);
      continue;
    }
    const classId = classIds.get(className) ?? ensureClass(asking, className, names);
    classIds.set(className, classId);
    giveFolderAnswer(asking, item, outdated?.role ?? rules.as, classId, className);
  }
  const message = `The table has another class for ${counted(overruled.length, 'unit')} than was given in Skewmix, such as ${overruled[0]}. The labels given in Skewmix stand.`;
  return { questions: [question], warnings: overruled.length > 0 ? [{ code: 'labels-kept', message }] : [] };
}
