import { Shapes } from 'lucide-react';
import type { ReactNode } from 'react';
import { scaleRows } from '../../api/run-wording';
import type { ComponentView, CurrentRun } from '../../api/runs';
import { counted, number, percent } from '../../api/wording';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import { useRequest } from '../backend/queries';
import { Button, Card, Empty, Swatch } from '../parts/controls';
import { HeatMap } from '../parts/HeatMap';
import { LineChart, numbered } from '../parts/LineChart';
import { ClassName } from '../workspace/ClassName';
import { groupLook, useWorkspace } from '../workspace/context';
import { Strip } from '../workspace/Picture';
import { showPredicted } from '../workspace/view';
import { Marginals } from './Marginals';
import { ScaleParts } from './ScaleParts';
import { describeTail } from './tails';
import './model.css';

function Parameters({ matrices, run }: { matrices: NonNullable<ComponentView['matrices']>; run: CurrentRun }): ReactNode {
  const { M, A, mean, Sigma, Psi, draws } = matrices;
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
      <ScaleParts matrices={matrices} />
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

function fitFigures({ savedModel, logLikelihood, bic, parameters, converged, iterations }: CurrentRun): string {
  if (savedModel) return `from ${savedModel}`;
  return [
    `log-likelihood ${number(Math.round(logLikelihood))}`,
    parameters && counted(parameters, 'parameter'),
    `BIC ${number(Math.round(bic))}`,
    `${converged ? 'converged in' : 'stopped after'} ${counted(iterations, 'iteration')}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

const scalesSentence = (run: CurrentRun): string =>
  scaleRows(run)
    .map(([name, value]) => `${name}: ${value}.`)
    .join(' ');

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
          <span className="quiet"> {fitFigures(run)}</span>
        </h2>
        <p className="quiet">
          {run.explanation} {scalesSentence(run)} {run.notes.join(' ')}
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
                <ClassName name={name} />
              </>
            }
            tools={
              <span className="row">
                <small>Weight {percent(weight)} of the items</small>
                <Button className="small" onClick={() => showPredicted(run, group)}>
                  Show {project.hasImages ? 'images' : 'items'}
                </Button>
              </span>
            }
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
