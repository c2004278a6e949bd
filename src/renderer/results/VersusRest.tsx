import { type ReactNode, useState } from 'react';
import { classPlots } from '../../api/figures/judging';
import { orderOf, sideName } from '../../api/grades';
import {
  type Aim,
  type VersusRest as Figures,
  HIGHEST_PROMISE,
  type ThresholdChoice,
} from '../../api/judging';
import { areaText, promiseSentence, thresholdRows, thresholdText } from '../../api/judging-wording';
import type { ProjectSummary } from '../../api/projects';
import { isKeptFor, type ThresholdPart } from '../../api/tasks/classify/kept-threshold';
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

function Sides({
  run,
  classId,
  orWorse,
  figures,
}: {
  run: number;
  classId: number;
  orWorse?: boolean;
  figures: Figures;
}): ReactNode {
  const { noun } = useWorkspace();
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
          filter={{ kind, id: classId, orWorse, threshold }}
          preview={{ kind, id: classId, orWorse, threshold, most: PICTURES }}
          title={title}
          note={() => `${noun.count(count, 'tested')} ${where}, nearest first`}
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
  side,
  picker,
}: {
  run: ShownRun & ThresholdPart;
  side: Side;
  picker: ReactNode;
}): ReactNode {
  const { noun } = useWorkspace();
  const colours = usePlotColours();
  const [measure, setMeasure] = useState<Aim['measure'] | 'dragged'>('dragged');
  const [percent, setPercent] = useState<number | undefined>(USUAL_PERCENT);
  const [dragged, setDragged] = useState<number>();
  const target = useSettled((percent ?? USUAL_PERCENT) / 100);
  const threshold = useSettled(dragged, DRAG_PAUSE_MILLISECONDS);
  const isPossible = measure === 'dragged' || (target > 0 && target <= HIGHEST_PROMISE);
  const asked = measure === 'dragged' || !isPossible ? { threshold } : { aim: { measure, target } };
  const choice = { run: run.run, ...side, ...asked };
  const { data: curves } = useRequest('scores.curves', { run: run.run, ...side });
  const { data: figures, isPlaceholderData, error } = useRequest('scores.versusRest', choice, { keep: true });
  if (!figures || !curves || figures.auc === null)
    return (
      <>
        <div className="row">{picker}</div>
        <p className="quiet">{error?.message ?? (figures?.auc === null && areaText(figures, noun.one))}</p>
      </>
    );
  const shown = (measure === 'dragged' ? dragged : undefined) ?? figures.threshold;
  const kept = run.keptThreshold;
  const isKept = kept && isKeptFor(kept, side) && kept.threshold === figures.threshold;
  const isCurrent = isPossible && !isPlaceholderData && shown === figures.threshold;
  const { classId } = run.predicts[side.group];
  function drag(odds: number): void {
    setMeasure('dragged');
    // What is kept is then the very number that is shown.
    setDragged(Number(thresholdText(logistic(odds))));
  }
  return (
    <>
      <div className="row">
        {picker}
        <p className="grow quiet">{areaText(figures, noun.one)}</p>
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
            {
              title: side.orWorse ? 'The lower grades' : 'All other classes',
              look: 'plain',
              counts: curves.counts.negatives,
            },
          ]}
          value={shown === null ? null : logit(shown)}
          valueText={shown === null ? 'None' : thresholdText(shown)}
          ends={['Likely', 'Unlikely']}
          onDrag={drag}
        />
        <p role="status">
          {isPossible ? promiseSentence(figures, noun.one) : 'A promise must be above 0% and below 100%.'}
        </p>
      </section>
      <Warnings warnings={figures.warnings} />
      <FigureTable figures={figures} />
      {classId !== null && <Sides run={run.run} classId={classId} orWorse={side.orWorse} figures={figures} />}
    </>
  );
}

interface Side {
  group: number;
  orWorse?: boolean;
}

const keyOf = ({ group, orWorse }: Side): string => (orWorse ? `${group} or worse` : String(group));

/** Each grade or worse, and then each class alone. Classes that were merged are one choice. */
function sidesOf({ classes }: ProjectSummary, { predicts }: ShownRun): Side[] {
  const grades = orderOf(classes).length;
  const groups = predicts.flatMap(({ classId }, group) =>
    classId !== null && predicts.findIndex((each) => each.classId === classId) === group
      ? { group, grade: classes.find(({ id }) => id === classId)?.grade ?? grades }
      : [],
  );
  groups.sort((a, b) => a.grade - b.grade);
  return [
    ...groups
      .filter(({ grade }) => grade > 0 && grade < grades)
      .map(({ group }) => ({ group, orWorse: true })),
    ...groups.map(({ group }) => ({ group })),
  ];
}

export function VersusRest({ run }: { run: ShownRun & ThresholdPart }): ReactNode {
  const { project } = useWorkspace();
  const sides = sidesOf(project, run);
  const kept = run.keptThreshold;
  const [chosen, setChosen] = useState(kept && keyOf({ group: kept.groups[0], orWorse: kept.orWorse }));
  const side = sides.find((each) => keyOf(each) === chosen) ?? sides[0] ?? { group: 0 };
  const picker = (
    <Select
      label="Class to judge"
      value={keyOf(side)}
      options={sides.map((each) => [
        keyOf(each),
        sideName(groupLook(project, run, each.group).name, each.orWorse),
      ])}
      onChange={setChosen}
    />
  );
  return <OneClass run={run} side={side} picker={picker} />;
}
