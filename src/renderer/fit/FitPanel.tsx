import { Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { paletteColour } from '../../api/colours';
import { counted } from '../../api/wording';
import { useActivity, useIsBusy } from '../backend/queries';
import { Headline } from '../estimates/Headline';
import { ActivityBar } from '../parts/ActivityBar';
import { Button, Segmented, Select } from '../parts/controls';
import { Field } from '../parts/Field';
import { LineChart, numbered } from '../parts/LineChart';
import { NetworkCard } from '../pretrained/NetworkCard';
import { chooseJob, goodClass, goodClassIn, type Job } from '../runs/job';
import { useFit } from '../runs/useFit';
import { useWorkspace } from '../workspace/context';
import { showScreen } from '../workspace/view';
import { NextStep } from './NextStep';
import { RunList } from './RunList';
import { GroupsField, SettingsForm } from './SettingsForm';
import './fit.css';

const JOBS: [Job, string][] = [
  ['classify', 'Classes'],
  ['inspect', 'Faults'],
  ['cluster', 'Clusters'],
];
const VERBS: Record<Job, string> = { classify: 'Classify', inspect: 'Find faults', cluster: 'Cluster' };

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
          <small>The model fits your images better as the line rises.</small>
        </>
      )}
    </section>
  );
}

function Outcome(): ReactNode {
  const { run, view } = useWorkspace();
  const isStale = run?.stale && !run.settings.cluster;
  const staleness = isStale && (
    <small className="caution">Labels, classes or images have changed since this run.</small>
  );
  // Results says the rest itself.
  if (!run || view.screen === 'results') return staleness;
  return (
    <button
      type="button"
      className="panel-card outcome"
      title="Show the results"
      onClick={() => showScreen('results')}
    >
      {run.settings.cluster ? <b>{counted(run.groups, 'cluster')} found</b> : <Headline run={run} compact />}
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
  const { project } = useWorkspace();
  const fitting = useFit();
  const { settings, job, isFitting, occasion, fit, refits, setRefits } = fitting;
  const isBusy = useIsBusy('fit') && isFitting;
  return (
    <aside className="fit-panel" aria-label="Fit">
      {isBusy && occasion === 'asked' ? <LiveFit /> : <NextStep fitting={fitting} />}
      <Outcome />
      <section>
        <Segmented
          label="Task"
          value={job}
          options={JOBS.filter(([each]) => each !== 'inspect' || project.hasImages)}
          onChange={chooseJob}
        />
        {job === 'inspect' && project.classes.length > 1 && (
          <Field name="Good class">
            <Select
              label="Good class"
              value={String(goodClassIn(project)?.id)}
              options={project.classes.map(({ id, name }) => [String(id), name])}
              onChange={(id) => goodClass.set(Number(id))}
            />
          </Field>
        )}
        {settings.cluster && (
          <GroupsField
            name="Clusters"
            help="Give a number, or a range to try. Leave both empty to let Skewmix choose."
            fitting={fitting}
          />
        )}
        <Button className="large" disabled={isFitting || project.counts.items === 0} onClick={() => fit()}>
          <Play />
          {VERBS[job]}
        </Button>
        {job === 'classify' && (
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
      <SettingsForm fitting={fitting} />
      <RunList />
    </aside>
  );
}
