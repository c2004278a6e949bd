import { Shapes } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ComponentView, CurrentRun } from '../../api/runs';
import { counted, number, percent } from '../../api/wording';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import { useRequest } from '../backend/queries';
import { Card, Empty, Swatch } from '../parts/controls';
import { HeatMap } from '../parts/HeatMap';
import { LineChart, numbered } from '../parts/LineChart';
import { groupLook, useWorkspace } from '../workspace/context';
import { Strip } from '../workspace/Picture';
import { Marginals } from './Marginals';
import { describeTail } from './tails';
import './model.css';

function Parameters({
  matrices: { M, A, mean, Sigma, Psi, draws },
  run,
}: {
  matrices: NonNullable<ComponentView['matrices']>;
  run: CurrentRun;
}): ReactNode {
  const { hasImages } = useWorkspace().project;
  const scale = hasImages ? 'grey' : 'sequential';
  const extent: [number, number] | undefined = hasImages
    ? [0, 255 + (run.settings.recipe === 'paper' ? run.settings.offset : 0)]
    : undefined;
  return (
    <>
      <div className="parameters">
        <HeatMap caption matrix={M} scale={scale} label="Location M" />
        {run.family !== 'normal' && <HeatMap caption matrix={A} scale="diverging" label="Skewness A" />}
        {mean && <HeatMap caption matrix={mean} scale={scale} label="Mean" />}
        <HeatMap caption matrix={Sigma} scale="diverging" label="Row scale Σ" />
        <HeatMap caption matrix={Psi} scale="diverging" label="Column scale Ψ" />
      </div>
      <div className="examples-row">
        <small>Drawn from the model</small>
        <span className="strip">
          {draws.map((draw) => (
            <HeatMap key={draw[0][0]} matrix={draw} scale={scale} extent={extent} label="A draw from this component" />
          ))}
        </span>
      </div>
    </>
  );
}

export function ModelView(): ReactNode {
  const { project, run } = useWorkspace();
  const { data: components } = useRequest('runs.components', run ? { run: run.run } : null, { steadyUntil: [run?.run] });
  if (!run)
    return (
      <Empty icon={Shapes} title="No model yet">
        <p>Classify or cluster, and the fitted components will be shown here.</p>
      </Empty>
    );
  return (
    <section className="page" key={run.run} tabIndex={0} aria-label="Model">
      <header>
        <h2 className="page-title">
          {FAMILY_TITLES[run.family]} mixture
          <span className="quiet">
            {' '}
            log-likelihood {number(Math.round(run.logLikelihood))} · BIC {number(Math.round(run.bic))} ·{' '}
            {run.converged ? 'converged in' : 'stopped after'} {counted(run.iterations, 'iteration')}
          </span>
        </h2>
        <p className="quiet">
          {run.explanation} {run.notes.join(' ')}
        </p>
      </header>
      {components?.map(({ group, weight, tail, typical, matrices }) => {
        const { name, colour } = groupLook(project, run, group);
        return (
          <Card
            key={`${group} ${weight} ${typical[0]}`}
            title={
              <>
                <Swatch colour={colour} />
                <span className="truncate">{name}</span>
              </>
            }
            tools={<small>Weight {percent(weight)} of the items</small>}
          >
            <p className="quiet">{describeTail(run.family, tail)}</p>
            {matrices && <Parameters matrices={matrices} run={run} />}
            <div className="examples-row">
              <small>Most typical</small>
              <Strip ids={typical} />
            </div>
          </Card>
        );
      })}
      {components && run.settings.size && (
        <Marginals run={run} columns={run.settings.size.cols} classIndices={components.map(({ group }) => group)} />
      )}
      <Card title="Convergence">
        <LineChart
          title="Log-likelihood by iteration"
          x={{ title: 'Iteration', unit: 'whole' }}
          y={{ title: 'Log-likelihood' }}
          series={[{ points: numbered(run.trace) }]}
        />
      </Card>
    </section>
  );
}
