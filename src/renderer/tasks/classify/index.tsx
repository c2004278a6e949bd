import type { ReactNode } from 'react';
import { type CurrentRun, hasProbabilities } from '../../../api/runs';
import { keptThresholdText } from '../../../api/tasks/classify/kept-threshold';
import { Headline } from '../../estimates/Headline';
import { SettingsForm } from '../../fit/SettingsForm';
import { Acceptance } from '../../results/Acceptance';
import { Calibration } from '../../results/Calibration';
import { ConfusedPairs } from '../../results/ConfusedPairs';
import { Confusion } from '../../results/Confusion';
import { FoldOut } from '../../results/FoldOut';
import { GradeFigures } from '../../results/GradeFigures';
import { Groups } from '../../results/Groups';
import { Advice, ByClass, Rivals } from '../../results/parts';
import { VersusRest } from '../../results/VersusRest';
import { WeakSpots } from '../../results/WeakSpots';
import type { TaskView } from '../../workspace/task-view';
import { showScreen } from '../../workspace/view';
import { Warnings } from '../../workspace/Warnings';
import { LearningCurve } from './LearningCurve';
import { suggestions } from './suggestions';

function Results({ run }: { run: CurrentRun }): ReactNode {
  const threshold = keptThresholdText(run);
  return (
    <>
      {run.awaitsNetwork && <Advice run={run} />}
      <Headline run={run} />
      <GradeFigures evaluation={run.evaluation} />
      {threshold && <p className="quiet">{threshold}</p>}
      <Warnings warnings={run.warnings} />
      <Confusion run={run} />
      <ByClass run={run} />
      {!run.awaitsNetwork && <Advice run={run} />}
      <Groups run={run} />
      <Rivals run={run} />
      <Acceptance run={run} />
      {run.evaluation && <ConfusedPairs run={run.run} evaluation={run.evaluation} />}
      <WeakSpots run={run} />
      <LearningCurve />
      {run.evaluation && hasProbabilities(run) && (
        <>
          <FoldOut title={run.evaluation.graded ? 'One grade or worse' : 'One class against the rest'}>
            <VersusRest run={run} />
          </FoldOut>
          <FoldOut title="How far to trust the confidences">
            <Calibration run={run.run} />
          </FoldOut>
        </>
      )}
    </>
  );
}

export const classify: TaskView = {
  label: 'Classes',
  verb: 'Classify',
  describesAhead: true,
  Settings: ({ fitting }) => <SettingsForm fitting={fitting} usesLabels />,
  suggestions,
  showRun: () => showScreen('results'),
  Outcome: ({ run }) => <Headline run={run} compact />,
  Results,
};
