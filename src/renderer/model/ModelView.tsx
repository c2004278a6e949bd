import { Shapes } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { paletteColour } from '../../api/colours';
import { itemCurvesSvg } from '../../api/figures/item-curves';
import type { Extent } from '../../api/figures/matrices';
import { orderOf, placesInOrder } from '../../api/grades';
import { convergenceText, hasFitFigures, scaleRows } from '../../api/run-wording';
import type { CandidateSummary, ComponentView, RunMixture } from '../../api/runs';
import { counted, number } from '../../api/wording';
import type { FamilyName } from '../../model/mixture/families/family';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import type { QuantilePlots } from '../../model/mixture/inference/quantile-plots';
import { useRequest } from '../backend/queries';
import { Button, Card, Empty, Select, Swatch } from '../parts/controls';
import { HeatMap } from '../parts/HeatMap';
import { LineChart, numbered } from '../parts/LineChart';
import { ClassName } from '../workspace/ClassName';
import { groupLook, type Look, type ShownRun, useWorkspace } from '../workspace/context';
import { Strip } from '../workspace/Picture';
import { showGroup } from '../workspace/view';
import { bestOfEachFamily } from './choices';
import { FitCheck } from './FitCheck';
import { Marginals } from './Marginals';
import { Parameters } from './Parameters';
import { ScaleParts } from './ScaleParts';
import { TimeCurves } from './TimeCurves';
import { describeComponent } from './tail-wording';
import './model.css';

function fitFigures(fit: CandidateSummary): string {
  const { logLikelihood, bic, parameters } = fit;
  return [
    `log-likelihood ${number(Math.round(logLikelihood))}`,
    parameters && counted(parameters, 'parameter'),
    `BIC ${number(Math.round(bic))}`,
    convergenceText(fit),
  ]
    .filter(Boolean)
    .join(' · ');
}

function Component({
  run,
  family,
  component,
  look,
  plots,
}: {
  run: ShownRun;
  family: FamilyName;
  component: ComponentView;
  look: Look;
  plots?: QuantilePlots | null;
}): ReactNode {
  const { project, noun } = useWorkspace();

  const { hasImages } = project;
  const { group, typical, matrices } = component;
  const extent: Extent | undefined = hasImages
    ? [0, 255 + (run.settings.recipe === 'paper' ? run.settings.offset : 0)]
    : undefined;
  const isChosen = family === run.mixture?.family;
  return (
    <Card
      title={
        <>
          <Swatch colour={look.colour} />
          <ClassName name={look.name} />
        </>
      }
      tools={
        isChosen && (
          <Button className="small" onClick={() => showGroup(run, group)}>
            Show {noun.many}
          </Button>
        )
      }
    >
      <p className="quiet">{describeComponent(family, component)}</p>
      {plots && <FitCheck {...{ family, plots, look }} />}
      {matrices && <ScaleParts matrices={matrices} />}
      {matrices && (
        <div className="examples-row">
          <small>Drawn from the model</small>
          <span className="strip">
            {matrices.draws.map((draw) =>
              matrices.frame ? (
                <img
                  key={draw[0][0]}
                  className="picture"
                  alt="A draw from this component"
                  src={`data:image/svg+xml,${encodeURIComponent(itemCurvesSvg(draw, matrices.frame))}`}
                />
              ) : (
                <HeatMap
                  key={draw[0][0]}
                  matrix={draw}
                  scale={hasImages ? 'grey' : 'sequential'}
                  extent={extent}
                  label="A draw from this component"
                />
              ),
            )}
          </span>
        </div>
      )}
      {isChosen && (
        <div className="examples-row">
          <small>Most typical</small>
          <Strip ids={typical} />
        </div>
      )}
    </Card>
  );
}

function Model({ run, mixture }: { run: ShownRun; mixture: RunMixture }): ReactNode {
  const { project } = useWorkspace();
  const [family, setFamily] = useState(mixture.family);
  const { data: families = [] } = useRequest('runs.families', { run: run.run }, { steadyUntil: [run.run] });
  const { data: components = [] } = useRequest(
    'runs.components',
    { run: run.run, family },
    { steadyUntil: [run.run, family] },
  );
  const { data: plots = [] } = useRequest(
    'runs.quantiles',
    { run: run.run, family },
    { steadyUntil: [run.run, family] },
  );
  const isChosen = family === mixture.family;
  const hasTime = Boolean(components[0]?.matrices?.frame);
  const fit = isChosen ? run.search?.chosen : bestOfEachFamily(run).find((each) => each.family === family);
  // Another family's clusters are its own, and only its classes are the run's.
  const lookOf = ({ group, name }: ComponentView): Look =>
    isChosen || run.predicts[group]?.classId
      ? groupLook(project, run, group)
      : { name, colour: paletteColour(group + project.classes.length) };
  const names = components.map((component) => lookOf(component).name);
  const listed = placesInOrder(names, orderOf(project.classes)).map((k) => ({ component: components[k], k }));
  const sentences = isChosen
    ? [run.explanation, ...scaleRows(run).map(([name, value]) => `${name}: ${value}.`)]
    : [
        `This is the best fit of its family. The run’s predictions come from the ${FAMILY_TITLES[mixture.family]} mixture.`,
      ];
  return (
    <section className="page" tabIndex={0} aria-label="Model">
      <header>
        <div className="row model-header">
          <h2 className="page-title grow">{FAMILY_TITLES[family]} mixture</h2>
          {families.length > 1 && (
            <Select
              label="Family shown"
              value={family}
              options={families.map((each) => [
                each,
                `${FAMILY_TITLES[each]}${each === mixture.family ? ' (chosen)' : ''}`,
              ])}
              onChange={setFamily}
            />
          )}
        </div>
        {fit && hasFitFigures(run) && <p>{fitFigures(fit)}</p>}
        {[sentences.join(' '), ...(fit?.notes ?? [])].map((text) => (
          <p key={text} className="quiet">
            {text}
          </p>
        ))}
      </header>
      {run.settings.recipe === 'paper' && run.settings.resample === 'smooth' && run.isResized !== false && (
        <small>
          Faint stripes beside a stroke come from the smooth resize. The paper’s own, under Resize in the
          settings, has none, but makes more mistakes.
        </small>
      )}
      {isChosen && hasTime && <TimeCurves run={run} />}
      {components[0]?.matrices && <Parameters mixture={{ family, components }} lookOf={lookOf} />}
      {listed.map(({ component, k }) => (
        <Component
          plots={plots[k]}
          key={`${component.group} ${component.weight} ${component.typical[0]}`}
          look={lookOf(component)}
          {...{ run, family, component }}
        />
      ))}
      {isChosen && !hasTime && components.length > 0 && run.settings.size && (
        <Marginals run={run} columns={run.settings.size.cols} mixture={{ family, components }} />
      )}
      {isChosen && hasFitFigures(run) && (
        <Card title="Convergence">
          <LineChart
            title="Log-likelihood by iteration"
            x={{ title: 'Iteration', unit: 'whole' }}
            y={{ title: 'Log-likelihood' }}
            series={[{ points: numbered(mixture.trace) }]}
          />
        </Card>
      )}
    </section>
  );
}

export function ModelView(): ReactNode {
  const { run } = useWorkspace();
  if (run?.mixture) return <Model key={run.run} run={run} mixture={run.mixture} />;
  if (run)
    return (
      <Empty icon={Shapes} title="This run has no mixture">
        <p>{run.explanation}</p>
      </Empty>
    );

  return (
    <Empty icon={Shapes} title="No model yet">
      <p>Classify or cluster, and the fitted components will be shown here.</p>
    </Empty>
  );
}
