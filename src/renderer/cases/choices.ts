import { type CaseReport, type CaseRule, caseNoun } from '../../api/cases';
import { nounOf } from '../../api/nouns';
import { call } from '../backend/connection';
import { preference } from '../backend/preferences';
import { notifyUndoable } from '../parts/Toasts';
import { editsSaved } from '../workspace/edits';
import { changeSettings } from '../workspace/fit-choices';

/** The switch between cases and single items. It means nothing in a project without cases. */
export const showsCases = preference<boolean>('project', 'showsCases', true);

export interface CaseChoice {
  rule: CaseRule | null;
  background?: string | null;
}

export function ruleTitle(rule: CaseRule | null): string {
  if (!rule) return 'None';
  if (rule.kind === 'events') return 'Visits, close in time';
  return caseNoun(rule) === 'video' ? 'Videos' : `Same ${rule.field}`;
}

function outcomeOf({ rule, cases, background }: CaseReport): string {
  if (!rule) return 'This project has no cases.';
  const found = `This project has ${nounOf(caseNoun(rule)).count(cases)}.`;
  return background === null ? found : `${found} “${background}” is the class that shows nothing.`;
}

export async function setCases(choice: CaseChoice): Promise<void> {
  await editsSaved();
  const report = await call('cases.set', choice);
  // Cases keep their own items together, and a field left in the settings would overrule them unseen.
  changeSettings({ groupBy: undefined });
  showsCases.set(true);
  notifyUndoable(outcomeOf(report));
}
