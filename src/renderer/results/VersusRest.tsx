import { type ReactNode, useState } from 'react';
import { classPlots } from '../../api/figures/judging';
import {
  type Aim,
  type VersusRest as Figures,
  HIGHEST_PROMISE,
  type ThresholdChoice,
} from '../../api/judging';
import { areaText, promiseSentence, thresholdRows, thresholdText } from '../../api/judging-wording';
import type { ThresholdPart } from '../../api/tasks/classify/kept-threshold';
import { counted } from '../../api/wording';
import { logistic, logit } from '../../model/numeric/special/logistic';
import { call } from '../backend/connection';
import { useRequest } from '../backend/queries';
import { Button, Select } from '../parts/controls';
import { NumberInput } from '../parts/Field';
import { LineChart } from '../parts/LineChart';
import { attempt, notify } from '../parts/Toasts';
import { useSettled } from '../parts/useSettled';
import { groupLook, type ShownRun, useWorkspace } from '../workspace/context';
import { Warnings } from '../workspace/Warnings';
import { ItemsRow, PICTURES } from './ItemsRow';
import { usePlotColours } from './plot-colours';
import { ThresholdBars } from './ThresholdBars';

const USUAL_PERCENT = 90;
/** Short enough that the figures follow the hand. */
const DRAG_PAUSE_MILLISECONDS = 30;

function Sides({ run, classId, figures }: { run: number; classId: number; figures: Figures }): ReactNode {
  const { class: name, threshold, hits, falseAlarms, positives, negatives } = useSettled(figures);
  if (threshold === null || hits === null || falseAlarms === null) return null;
  const from = thresholdText(threshold);
  const taken = hits + falseAlarms;
  const sides = [
    { kind: 'above-threshold', title: `Taken as ${name}`, count: taken, where: `from ${from} up` },
    {
      kind: 'below-threshold',
      title: `Not taken as ${name}`,
      count: positives + negatives - taken,
      where: `below ${from}`,
    },
  ] as const;
  return (
    <div className="pairs">
      {sides.map(({ kind, title, count, where }) => (
        <ItemsRow
          key={kind}
          run={run}
          filter={{ kind, id: classId, threshold }}
          preview={{ kind, id: classId, threshold, most: PICTURES }}
          title={title}
          note={() => `${counted(count, 'tested image')} ${where}, nearest first`}
        />
      ))}
    </div>
  );
}

function FigureTable({ figures }: { figures: Figures }): ReactNode {
  return (
    <div className="threshold-figures">
      {thresholdRows(figures).map(([title, value, range, meaning]) => (
        <p key={title}>
          <small>{title}</small>
          <span>
            <b>{value}</b> <small>{range}</small>
          </span>
          <small>{meaning}</small>
        </p>
      ))}
    </div>
  );
}

async function keep(choice: ThresholdChoice): Promise<void> {
  const { run } = await call('threshold.keep', choice);
  notify(
    `Run ${run} keeps the threshold, in its predictions, exports and model. A new fit starts without it.`,
  );
}

function OneClass({
  run,
  group,
  picker,
}: {
  run: ShownRun & ThresholdPart;
  group: number;
  picker: ReactNode;
}): ReactNode {
  const colours = usePlotColours();
  const [measure, setMeasure] = useState<Aim['measure'] | 'dragged'>('dragged');
  const [percent, setPercent] = useState<number | undefined>(USUAL_PERCENT);
  const [dragged, setDragged] = useState<number>();
  const target = useSettled((percent ?? USUAL_PERCENT) / 100);
  const threshold = useSettled(dragged, DRAG_PAUSE_MILLISECONDS);
  const isPossible = measure === 'dragged' || (target > 0 && target <= HIGHEST_PROMISE);
  const asked = measure === 'dragged' || !isPossible ? { threshold } : { aim: { measure, target } };
  const choice = { run: run.run, group, ...asked };
  const { data: curves } = useRequest('scores.curves', { run: run.run, group });
  const { data: figures, isPlaceholderData, error } = useRequest('scores.versusRest', choice, { keep: true });
  if (!figures || !curves || figures.auc === null)
    return (
      <>
        <div className="row">{picker}</div>
        <p className="quiet">{error?.message ?? (figures?.auc === null && areaText(figures))}</p>
      </>
    );
  const shown = (measure === 'dragged' ? dragged : undefined) ?? figures.threshold;
  const kept = run.keptThreshold;
  const isKept = kept?.groups.includes(group) && kept.threshold === figures.threshold;
  const isCurrent = isPossible && !isPlaceholderData && shown === figures.threshold;
  const { classId } = run.predicts[group];
  function drag(odds: number): void {
    setMeasure('dragged');
    // What is kept is then the very number that is shown.
    setDragged(Number(thresholdText(logistic(odds))));
  }
  return (
    <>
      <div className="row">
        {picker}
        <p className="grow quiet">{areaText(figures)}</p>
      </div>
      <div className="curves">
        {classPlots(figures, curves.outline, colours).map((plot) => (
          <LineChart key={plot.title} {...plot} />
        ))}
      </div>
      <section className="class-threshold" aria-label="Threshold">
        <div className="row">
          <b className="grow">{shown === null ? 'No threshold' : `Threshold ${thresholdText(shown)}`}</b>
          <Select
            label="Choose the threshold by"
            value={measure}
            options={[
              ['dragged', 'As dragged'],
              ['precision', 'Promise a precision of'],
              ['recall', 'Promise a recall of'],
            ]}
            onChange={setMeasure}
          />
          {measure !== 'dragged' && (
            <>
              <NumberInput
                label="Per cent to promise"
                usual={String(USUAL_PERCENT)}
                value={percent}
                onChange={setPercent}
              />
              %
            </>
          )}
          <Button
            disabled={!isCurrent || shown === null || isKept}
            onClick={() => attempt(() => keep(choice))}
          >
            {isKept ? 'Kept' : kept ? 'Keep this one instead' : 'Keep this threshold'}
          </Button>
        </div>
        <ThresholdBars
          edges={curves.edges}
          kinds={[
            { title: figures.class, look: 'accent', counts: curves.counts.positives },
            { title: 'All other classes', look: 'plain', counts: curves.counts.negatives },
          ]}
          value={shown === null ? null : logit(shown)}
          valueText={shown === null ? 'None' : thresholdText(shown)}
          ends={['Likely', 'Unlikely']}
          onDrag={drag}
        />
        <p role="status">
          {isPossible ? promiseSentence(figures) : 'A promise must be above 0% and below 100%.'}
        </p>
      </section>
      <Warnings warnings={figures.warnings} />
      <FigureTable figures={figures} />
      {classId !== null && <Sides run={run.run} classId={classId} figures={figures} />}
    </>
  );
}

export function VersusRest({ run }: { run: ShownRun & ThresholdPart }): ReactNode {
  const { project } = useWorkspace();
  // Classes that were merged are one choice.
  const options = run.predicts.flatMap(({ classId }, group): [string, string][] =>
    classId !== null && run.predicts.findIndex((each) => each.classId === classId) === group
      ? [[String(group), groupLook(project, run, group).name]]
      : [],
  );
  const [group, setGroup] = useState(run.keptThreshold?.groups[0] ?? Number(options[0]?.[0] ?? 0));
  const picker = (
    <Select
      label="Class to judge"
      value={String(group)}
      options={options}
      onChange={(value) => setGroup(Number(value))}
    />
  );
  return <OneClass run={run} group={group} picker={picker} />;
}
