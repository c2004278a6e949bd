import { Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { groundOf, RECIPE_TITLES } from '../../api/run-wording';
import type { RecipeName } from '../../api/settings';
import { percent } from '../../api/wording';
import { useActivity } from '../backend/queries';
import { ActivityBar } from '../parts/ActivityBar';
import { paletteColour } from '../parts/appearance';
import { Button, Segmented, Select } from '../parts/controls';
import { LineChart, numbered } from '../parts/LineChart';
import { useWorkspace } from '../workspace/context';
import { RunList } from './RunList';
import { SettingsForm } from './SettingsForm';
import { useFit } from './useFit';
import './fit.css';

function LiveFit(): ReactNode {
  const traces = useActivity('fit')?.traces ?? [];
  return (
    <section>
      <ActivityBar kind="fit" />
      {traces.length > 0 && (
        <>
          <LineChart
            compact
            title="Log-likelihood so far"
            x={{ title: 'Iteration', unit: 'whole' }}
            y={{ title: 'Log-likelihood' }}
            series={traces.map(({ name, values }, i) => ({ name, colour: paletteColour(i), points: numbered(values) }))}
          />
          <small>Log-likelihood by iteration</small>
        </>
      )}
    </section>
  );
}

function Headline({ onShowResults }: { onShowResults(): void }): ReactNode {
  const { run } = useWorkspace();
  if (!run) return null;
  const { evaluation, settings } = run;
  const halfWidth = evaluation && Math.max(1, Math.round(50 * (evaluation.interval[1] - evaluation.interval[0])));
  return (
    <button type="button" className="headline" onClick={onShowResults}>
      {evaluation && !settings.cluster ? (
        <b>
          {percent(evaluation.accuracy, 0)} <span>± {halfWidth}</span>
        </b>
      ) : (
        <b>
          {run.groups} <span>{run.groups === 1 ? 'group' : 'groups'}</span>
        </b>
      )}
      <small>
        {evaluation
          ? `${settings.cluster ? `ARI ${evaluation.ari.toFixed(2)}` : 'Accuracy'}, ${groundOf(evaluation)}`
          : 'Nothing to score against'}
      </small>
      {run.stale && <small className="stale">Labels or items have changed since this run.</small>}
    </button>
  );
}

export function FitPanel({ onShowResults }: { onShowResults(): void }): ReactNode {
  const { project, show } = useWorkspace();
  const { settings, change, isFitting, fit, refits, setRefits } = useFit(onShowResults);
  const isBusy = useActivity('fit') !== undefined && isFitting;
  const recipes: RecipeName[] = project.hasImages || project.counts.items === 0 ? ['auto', 'paper', 'plain'] : ['plain'];
  const recipe = settings.recipe ?? recipes[0];
  const needsLabels =
    !settings.cluster && project.counts.items > 0 && project.classes.filter(({ labelled }) => labelled > 0).length < 2;
  return (
    <aside className="fit-panel" aria-label="Fit">
      <section>
        <Segmented
          label="Task"
          value={settings.cluster ? 'cluster' : 'classify'}
          options={[
            ['classify', 'With labels'],
            ['cluster', 'No labels'],
          ]}
          onChange={(task) => change({ cluster: task === 'cluster', groups: undefined })}
        />
        <Select
          label="Recipe"
          value={recipe}
          options={recipes.map((name) => [name, RECIPE_TITLES[name]])}
          onChange={(name) => change({ recipe: name, size: undefined })}
        />
        <Button className="primary large" disabled={isFitting || project.counts.items === 0} onClick={() => fit()}>
          <Play />
          {settings.cluster ? 'Cluster' : 'Classify'}
        </Button>
        {!settings.cluster && (
          <label className="row quiet">
            <input type="checkbox" checked={refits} onChange={(event) => setRefits(event.target.checked)} />
            Refit as I label
          </label>
        )}
      </section>
      {needsLabels && !isFitting && (
        <section className="next-step">
          <p>Label a few items in at least two classes, then classify.</p>
          <Button onClick={() => show({ kind: 'next' }, 'Label next')}>Show me which</Button>
        </section>
      )}
      {isBusy ? <LiveFit /> : <Headline onShowResults={onShowResults} />}
      <SettingsForm key={`${recipe} ${settings.cluster}`} recipe={recipe} settings={settings} change={change} />
      <RunList />
    </aside>
  );
}
