import { Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { paletteColour } from '../../api/colours';
import { TASK_NAMES, USUAL_TASK } from '../../api/tasks';
import { counted } from '../../api/wording';
import { useActivity, useIsBusy } from '../backend/queries';
import { ActivityBar } from '../parts/ActivityBar';
import { Button, Segmented } from '../parts/controls';
import { LineChart, numbered } from '../parts/LineChart';
import { NetworkCard } from '../pretrained/NetworkCard';
import { useFit } from '../runs/useFit';
import { showsClasses, useWorkspace } from '../workspace/context';
import { chooseTask, taskIn } from '../workspace/fit-choices';
import { showScreen } from '../workspace/view';
import { NextStep } from './NextStep';
import { RunList } from './RunList';
import './fit.css';

function LiveFit(): ReactNode {
  const traces = useActivity('fit')?.traces ?? [];
  return (
    <section className="panel-card">
      <ActivityBar kind="fit" />
      {traces.length > 0 && (
        <>
          <LineChart
            compact
            title="Log-likelihood so far"
            x={{ title: 'Iteration', unit: 'whole' }}
            y={{ title: 'Log-likelihood' }}
            series={traces.map(({ name, values }, i) => ({
              name,
              colour: paletteColour(i),
              points: numbered(values),
            }))}
          />
          <small>The model fits your data better as the line rises.</small>
        </>
      )}
    </section>
  );
}

function Outcome(): ReactNode {
  const { run, runTask, view } = useWorkspace();
  const isStale = run?.stale && showsClasses(run);
  const staleness = isStale && <small className="caution">This run is out of date.</small>;
  // Results says the rest itself.
  if (!run || view.screen === 'results') return staleness;
  return (
    <button
      type="button"
      className="panel-card outcome"
      title="Show the results"
      onClick={() => showScreen('results')}
    >
      <runTask.Outcome run={run} />
      {run.warnings.length > 0 && (
        <small className="caution">
          See the {counted(run.warnings.length, 'warning').replace(/^1 /, '')} in Results.
        </small>
      )}
      {staleness}
    </button>
  );
}

export function FitPanel(): ReactNode {
  const { project, tasks, task } = useWorkspace();
  const fitting = useFit();
  const { settings, occasion, fit, refits, setRefits } = fitting;
  const isBusy = useIsBusy('fit');
  // A model that is being applied was asked for too, though not here.
  const isAwaited = isBusy && (occasion === 'asked' || occasion === null);
  const isDisabled = isBusy || occasion !== null || project.counts.items === 0;
  const isUsual = taskIn(settings) === USUAL_TASK;
  const offered = TASK_NAMES.filter((name) => project.hasImages || !tasks[name].needsImages);
  return (
    <aside className="fit-panel" aria-label="Fit">
      {isAwaited ? <LiveFit /> : <NextStep fitting={fitting} />}
      <Outcome />
      <section className="fit-controls">
        <Segmented
          label="Task"
          value={taskIn(settings)}
          options={offered.map((name) => [name, tasks[name].label])}
          onChange={chooseTask}
        />
        {task.Controls && <task.Controls fitting={fitting} />}
        <Button className="large" disabled={isDisabled} onClick={() => fit()}>
          <Play />
          {task.verb}
        </Button>
        {isUsual && project.questions.length > 1 && project.questions.some(({ isTag }) => !isTag) && (
          <Button disabled={isDisabled} onClick={() => fit(true)}>
            {task.verb} all the questions
          </Button>
        )}
        {isUsual && (
          <label
            className="row quiet"
            title="Classifies again whenever you pause, and keeps only the latest of those runs"
          >
            <input type="checkbox" checked={refits} onChange={(event) => setRefits(event.target.checked)} />
            Refit as I label
          </label>
        )}
        {occasion === 'refit' && <ActivityBar kind="fit" />}
      </section>
      <NetworkCard fitting={fitting} />
      {task.Settings && <task.Settings fitting={fitting} />}
      <RunList />
    </aside>
  );
}
