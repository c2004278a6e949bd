// Sets a project's rule for cases, and says what comes of it.

import { type CaseReport, type CaseRule, type CaseSummary, caseNoun } from '../../../api/cases';
import { nounOf } from '../../../api/nouns';
import { NO } from '../../../api/questions';
import type { Warning } from '../../../api/warnings';
import { counted } from '../../../api/wording';
import { sum } from '../../../model/numeric/arrays';
import { UserError } from '../../../model/user-error';
import { backgroundOf } from '../answers/case-answers';
import { classNames, ensureClass, findClass, listClasses } from '../answers/classes';
import { listTags, questionOf, setBackground } from '../answers/questions';
import { edit, rehearse } from '../history/writer';
import { requireField } from '../items/fields';
import { itemCount } from '../items/items';
import { nounIn, unitOf } from '../items/unit';
import type { Cases } from '../project/case-view';
import { CASES_SETTING } from '../project/case-view';
import type { Project } from '../project/project';
import { byCase } from './by-case';
import { casesBy, fieldOfRule, readCaseRule, readCases } from './cases';
import { readLooseAnswers } from './marks';
import { BACKGROUND_IS_CHOSEN, cameraField } from './offer';
import { caseWarnings } from './warnings';

export function summariseCases(project: Project): CaseSummary | null {
  const cases = readCases(project);
  return cases && { rule: cases.rule, count: cases.ids.length, background: backgroundOf(project) };
}

function requireUsable(project: Project, rule: CaseRule): void {
  const field = fieldOfRule(rule);
  if (field !== undefined) requireField(project, field);
  const { loners } = casesBy(project, rule);
  if (loners < itemCount(project) || loners === 0) return;
  throw new UserError(
    rule.kind === 'field'
      ? `No item has a value of "${rule.field}", so it makes no cases.`
      : 'Visits go by the time at which each image was taken, and these files do not say. Add a field with times such as 2025-03-04 07:30:15, from a table or from their names.',
  );
}

/** Before there is any class, the background is the first. Afterwards an unknown name is more likely a slip. */
function backgroundClass(project: Project, name: string): number {
  const classes = listClasses(project);
  if (classes.length === 0 || findClass(project, name) !== undefined) return ensureClass(project, name);
  throw new UserError(
    `There is no class "${name}" to be the background. The classes are ${classes.map((each) => `"${each.name}"`).join(', ')}.`,
  );
}

/** A tag is present in a case that any item shows it in, wherever a question goes by any item. */
function chooseBackground(project: Project, name: string | null): void {
  if (listClasses(project).length > 0) project.setSetting(BACKGROUND_IS_CHOSEN, true);
  const { isTag } = questionOf(project);
  if (isTag && name !== null && findClass(project, name) !== findClass(project, NO))
    throw new UserError(`The background of a tag is "${NO}".`);
  if (!isTag) setBackground(project, name === null ? null : backgroundClass(project, name));
  for (const tag of listTags(project).map(({ id }) => project.asking(id)))
    setBackground(tag, name === null ? null : ensureClass(tag, NO));
}

function ruleWarnings(project: Project, { rule, loners, members }: Cases): Warning[] {
  const noun = nounOf(caseNoun(rule));
  const item = nounIn(project.byItem);
  const lacked = [rule.kind === 'events' && 'time', fieldOfRule(rule) && `value of “${fieldOfRule(rule)}”`];
  const camera = rule.kind === 'events' && rule.within === undefined && cameraField(project);
  return [
    loners > 0 && {
      code: 'items-without-case',
      message: `${item.count(loners)} ${loners === 1 ? 'has' : 'have'} no ${lacked.filter(Boolean).join(' or no ')}. Each is ${noun.a} of its own.`,
    },
    members.length > 1 &&
      members.every(({ length }) => length === 1) && {
        code: 'single-item-cases',
        message: `Every ${noun.one} has just one ${item.one}, so this rule changes nothing.`,
      },
    camera && {
      code: 'one-camera',
      message: `All the images are taken to come from one camera. If “${camera}” tells cameras apart, make the visits within it.`,
    },
  ].filter((warning) => typeof warning === 'object') as Warning[];
}

function dormantWarnings(project: Project): Warning[] {
  const { length } = readLooseAnswers(project);
  const message = `${counted(length, 'answer was', 'answers were')} given for whole cases. They are kept, and count again when the project has those cases.`;
  return length > 0 ? [{ code: 'answers-of-other-cases', message }] : [];
}

function reportCases(project: Project): CaseReport {
  const cases = readCases(project);
  const sizes = cases?.members.map(({ length }) => length) ?? [];
  return {
    rule: cases?.rule ?? null,
    background: (cases && classNames(project).get(backgroundOf(project))) ?? null,
    cases: sizes.length,
    items: sum(sizes),
    unit: unitOf(project),
    largest: sizes.reduce((most, size) => Math.max(most, size), 0),
    warnings: cases
      ? [...ruleWarnings(project, cases), ...caseWarnings(byCase(project))]
      : dormantWarnings(project),
  };
}

export interface CaseChoice {
  rule?: CaseRule | null;
  background?: string | null;
  apply: boolean;
}

/** With nothing chosen, it only reports. */
export function chooseCases(project: Project, { rule, background, apply }: CaseChoice): CaseReport {
  if (rule === undefined && background === undefined) return reportCases(project);
  if (rule) requireUsable(project, rule);
  if (background && (rule === undefined ? readCaseRule(project) : rule) === null)
    throw new UserError(
      'A background is for cases. First say what they are: the values of a field, or visits.',
    );
  const choose = (): CaseReport => {
    edit(project, rule === null ? 'take away the cases' : 'choose the cases', () => {
      if (rule !== undefined) project.setSetting(CASES_SETTING, rule);
      // Without cases the background stays, so that an answer for a case never becomes a label for each of its items.
      if (background !== undefined && rule !== null) chooseBackground(project, background);
    });
    return reportCases(project);
  };
  return apply ? choose() : rehearse(project, choose).result;
}
