import { type CaseRule, caseNoun, caseReportText } from '../../api/cases';
import { call } from '../backend/connection';
import { preference } from '../backend/preferences';
import { notifyUndoable } from '../parts/Toasts';
import { changeSettings } from '../runs/choices';
import { editsSaved } from '../workspace/edits';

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

export async function setCases(choice: CaseChoice): Promise<void> {
  await editsSaved();
  const report = await call('cases.set', choice);
  // Cases keep their own items together, and a field left in the settings would overrule them unseen.
  changeSettings({ groupBy: undefined });
  showsCases.set(true);
  notifyUndoable(caseReportText(report));
}
