// A pattern or a naming of folders is remembered, so that images imported later get their fields too.

import type { FieldSource } from '../../api/fields';
import { UserError } from '../../model/user-error';
import { clearFields, fieldNames, pathsAfter, saveFields } from '../store/items/fields';
import { itemPaths } from '../store/items/items';
import type { Project } from '../store/project/project';
import { withValues } from './found-fields';
import { fieldsByPaths, type PathSource } from './from-paths';

interface PathRule {
  source: PathSource;
  fields: string[];
  /** The items up to this id have had it applied. */
  appliedTo: number;
}

const SETTING = 'pathRules';

const readRules = (project: Project): PathRule[] => project.setting<PathRule[]>(SETTING) ?? [];

/** Call it inside the step that gives the items up to `appliedTo` their values. */
export function rememberSource(
  project: Project,
  source: FieldSource,
  fields: string[],
  appliedTo: number,
): void {
  const others = readRules(project).filter((rule) => JSON.stringify(rule.source) !== JSON.stringify(source));
  // Where several rules give one field, the later wins. A table takes its fields over.
  const rules =
    source.kind === 'table'
      ? others.map((rule) => ({ ...rule, fields: rule.fields.filter((name) => !fields.includes(name)) }))
      : [...others, { source, fields, appliedTo }];
  project.setSetting(SETTING, rules);
}

/** Makes the fields, for `extendFields` to fill. It replaces what an earlier import said of the same folder. */
export function nameLevels(
  project: Project,
  source: PathSource & { kind: 'folders' },
  fields: string[],
): void {
  saveFields(project, fields, []);
  const others = readRules(project).filter(
    (rule) => rule.source.kind !== 'folders' || rule.source.below !== source.below,
  );
  project.setSetting(SETTING, [...others, { source, fields, appliedTo: 0 }]);
}

function applyRule(project: Project, rule: PathRule, moved: { id: number; path: string }[]): PathRule {
  const added = pathsAfter(project, rule.appliedTo);
  const items = [...moved, ...added];
  const kept = fieldNames(project).filter((name) => rule.fields.includes(name));
  try {
    const { names, rows } = withValues(fieldsByPaths(items, rule.source));
    const columns = kept.map((name) => names.indexOf(name));
    saveFields(
      project,
      kept,
      rows.map(({ item, cells }) => ({ item, cells: columns.map((column) => cells[column] ?? '') })),
    );
  } catch (error) {
    // A pattern that takes too long on the new paths must not undo their import.
    if (!(error instanceof UserError)) throw error;
  }
  return { ...rule, fields: kept, appliedTo: added.at(-1)?.id ?? rule.appliedTo };
}

/** An item that has left the folder of a rule, as when that is renamed, keeps what the rule gave it. */
const speaksOf = (source: PathSource, path: string): boolean =>
  source.kind !== 'folders' || source.below === undefined || path.startsWith(`${source.below}/`);

/** Gives new items, and those that have moved, the fields that their paths hold. Call it inside a step. */
export function extendFields(project: Project, moved: number[]): void {
  const rules = readRules(project).filter(({ fields }) => fields.length > 0);
  if (rules.length === 0) return;
  const items = itemPaths(project, moved).map((path, i) => ({ id: moved[i], path }));
  for (const { source, fields } of rules) {
    const covered = items.filter(({ path }) => speaksOf(source, path));
    clearFields(
      project,
      fields,
      covered.map(({ id }) => id),
    );
  }
  project.setSetting(
    SETTING,
    rules.map((rule) => applyRule(project, rule, items)),
  );
}
