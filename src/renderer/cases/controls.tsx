import { Settings2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { caseNoun } from '../../api/cases';
import { useRequest } from '../backend/queries';
import { useSignal } from '../backend/signal';
import { Button, IconButton, Segmented } from '../parts/controls';
import { Field } from '../parts/Field';
import { itemUnit, useWorkspace } from '../workspace/context';
import { chosenSettings } from '../workspace/fit-choices';
import { showCasesDialog } from './CasesDialog';
import { ruleTitle, showsCases } from './choices';
import './cases.css';

/** The grid, the sidebar, Results, Counts and the exports all follow it. */
export function CaseSwitch(): ReactNode {
  const { project, byCase } = useWorkspace();
  if (!project.cases) return null;
  return (
    <div className="case-switch row">
      <Segmented
        label="Cases or single items"
        value={byCase ? 'cases' : 'items'}
        options={[
          ['cases', `By ${caseNoun(project.cases.rule)}`],
          ['items', `By ${itemUnit(project)}`],
        ]}
        onChange={(shown) => showsCases.set(shown === 'cases')}
      />
      <IconButton label="Change the cases" icon={Settings2} onClick={showCasesDialog} />
    </div>
  );
}

/** For wherever the items are split. It shows nothing in a project that has no fields to make cases of. */
export function CasesField(): ReactNode {
  const { data: fields = [] } = useRequest('fields.list', {});
  const cases = useRequest('app.state', {}, { byItem: true }).data?.project?.cases;
  const { groupBy } = useSignal(chosenSettings);
  if (fields.length === 0) return null;
  return (
    <Field name="Cases" help="The items of one case, such as a patient’s scans, never test each other.">
      <Button className="cases-button" aria-label="Cases" onClick={showCasesDialog}>
        <span className="truncate grow">
          {ruleTitle(cases?.rule ?? (groupBy ? { kind: 'field', field: groupBy } : null))}
        </span>
        <Settings2 />
      </Button>
    </Field>
  );
}
