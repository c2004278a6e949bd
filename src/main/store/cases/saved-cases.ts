// What a saved model remembers of cases, and what a project takes over from it.

import type { SavedCases } from '../../../api/cases';
import type { FieldSource } from '../../../api/fields';
import { setBackground } from '../answers/questions';
import { fieldNames } from '../items/fields';
import { itemCount } from '../items/items';
import { CASES_SETTING } from '../project/case-view';
import type { Project } from '../project/project';
import { byCase } from './by-case';
import { casesBy, fieldOfRule } from './cases';
import { BACKGROUND_IS_CHOSEN } from './offer';
import { casePredictions } from './predictions';

/** As they are today. Undefined where the project has none. */
export function savedCasesOf(project: Project, run: number): SavedCases | undefined {
  const view = byCase(project);
  if (!view.cases) return undefined;
  const rules = project.setting<{ source: FieldSource; fields: string[] }[]>('pathRules') ?? [];
  return {
    rule: view.cases.read().rule,
    ...casePredictions(view, run).pooling,
    fieldFrom: rules.filter(({ fields }) => fields.length > 0).map(({ source }) => source),
  };
}

/** Only where the user has chosen nothing, and the items have what the rule goes by. Call it inside a step. */
export function adoptCases(
  project: Project,
  { rule, background }: SavedCases,
  classIds: (number | null)[],
): boolean {
  const field = fieldOfRule(rule);
  const chosen = project.setting(CASES_SETTING);
  if (
    project.setting(BACKGROUND_IS_CHOSEN) ||
    (chosen !== undefined && JSON.stringify(chosen) !== JSON.stringify(rule))
  )
    return false;
  if (field !== undefined && !fieldNames(project).includes(field)) return false;
  if (casesBy(project, rule).loners === itemCount(project)) return false;
  project.setSetting(CASES_SETTING, rule);
  setBackground(project, classIds[background[0]] ?? null);
  return chosen === undefined;
}
