import type { ReactNode } from 'react';
import type { CurrentRun } from '../../../api/runs';
import { counted } from '../../../api/wording';
import { GroupsField, SettingsForm } from '../../fit/SettingsForm';
import { Confusion } from '../../results/Confusion';
import { Groups } from '../../results/Groups';
import { Advice, Rivals } from '../../results/parts';
import type { TaskView } from '../../workspace/task-view';
import { showScreen } from '../../workspace/view';
import { Warnings } from '../../workspace/Warnings';
import { suggestions } from './suggestions';

function Results({ run }: { run: CurrentRun }): ReactNode {
  return (
    <>
      <Warnings warnings={run.warnings} />
      <Advice run={run} />
      <Groups run={run} />
      <Confusion run={run} />
      <Rivals run={run} />
    </>
  );
}

export const cluster: TaskView = {
  label: 'Clusters',
  verb: 'Cluster',
  describesAhead: true,
  Controls: ({ fitting }) => (
    <GroupsField
      name="Clusters"
      help="Give a number, or a range to try. Leave both empty to let Skewmix choose."
      fitting={fitting}
    />
  ),
  Settings: ({ fitting }) => <SettingsForm fitting={fitting} usesLabels={false} />,
  suggestions,
  showRun: () => showScreen('results'),
  Outcome: ({ run }) => <b>{counted(run.predicts.length, 'cluster')} found</b>,
  Results,
};
