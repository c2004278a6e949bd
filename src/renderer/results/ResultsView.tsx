import { ChartNoAxesColumn, Lightbulb } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { EXPECTED_HELP, expectedTable } from '../../api/estimate-wording';
import type { Estimate } from '../../api/estimates';
import { groundOf } from '../../api/run-wording';
import type { CandidateSummary, Evaluation } from '../../api/runs';
import { counted, percent } from '../../api/wording';
import { preference, usePreference } from '../backend/preferences';
import { Headline } from '../estimates/Headline';
import { InspectionResults } from '../inspection/InspectionResults';
import { Families, ModelChoice } from '../model/choices';
import { StructureChoice } from '../model/StructureChoice';
import { Card, Empty } from '../parts/controls';
import { FeaturesUsed } from '../pretrained/FeaturesUsed';
import { ClassName } from '../workspace/ClassName';
import { type ShownRun, useWorkspace } from '../workspace/context';
import { Warnings } from '../workspace/Warnings';
import { Acceptance } from './Acceptance';
import { AgreementCard } from './AgreementCard';
import { Comparison } from './Comparison';
import { ConfusedPairs } from './ConfusedPairs';
import { Confusion } from './Confusion';
import { Groups } from './Groups';
import { LearningCurve } from './LearningCurve';
import './results.css';

/** The rest is a click away, so that accepting stays in sight. */
const FIRST_ADVICE = 2;

const showsStatistics = preference<boolean>('app', 'statistics', false);

function Figures({ evaluation, isClustering }: { evaluation: Evaluation; isClustering: boolean }): ReactNode {
  const { accuracy, balancedAccuracy, misclassificationRate, ari } = evaluation;
  const figures = [
    [
      'Test score',
      percent(accuracy),
      isClustering ? 'with each cluster matched to a class' : 'right, of those tested',
    ],
    ['Balanced score', percent(balancedAccuracy), 'every class counts the same'],
    ['Misclassified', percent(misclassificationRate), 'of those tested'],
    ['Adjusted Rand', ari.toFixed(3), '1 is perfect, and 0 is chance'],
  ];
  return (
    <dl className="figures">
      {figures.map(([name, value, detail]) => (
        <div key={name}>
          <dt className="quiet">{name}</dt>
          <dd>
            <b>{value}</b>
            <small>{detail}</small>
          </dd>
        </div>
      ))}
    </dl>
  );
}

function Expected({ estimate }: { estimate: Estimate }): ReactNode {
  const [headings, ...rows] = expectedTable(estimate);
  return (
    <Card title="To expect on the unlabelled images">
      <table className="data expected">
        <thead>
          <tr>
            {headings.map((heading) => (
              <th key={heading}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(([name, ...figures]) => (
            <tr key={name}>
              <th>
                <ClassName name={name} />
              </th>
              {figures.map((figure, i) => (
                <td key={headings[i + 1]}>{figure}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <small>{EXPECTED_HELP}</small>
    </Card>
  );
}

function Statistics({ run }: { run: ShownRun }): ReactNode {
  const [isOpen, setOpen] = usePreference(showsStatistics);
  const { evaluation, settings } = run;
  return (
    <details
      className="fold-out statistics"
      open={isOpen}
      onToggle={({ currentTarget, target }) => target === currentTarget && setOpen(currentTarget.open)}
    >
      <summary>Statistics and settings</summary>
      {isOpen && (
        <div>
          <p className="quiet">
            {run.explanation} {evaluation && `The figures below are ${groundOf(evaluation)}.`}
          </p>
          {evaluation && <Figures evaluation={evaluation} isClustering={settings.cluster} />}
          {run.estimate && run.estimate.classes.length > 0 && <Expected estimate={run.estimate} />}
          <ModelChoice run={run} />
          <Comparison run={run} />
        </div>
      )}
    </details>
  );
}

function Advice({ lines }: { lines: string[] }): ReactNode {
  const [showsAll, setShowsAll] = useState(false);
  if (lines.length === 0) return null;
  const shown = showsAll ? lines : lines.slice(0, FIRST_ADVICE);
  return (
    <ul className="note tips" aria-label="Advice">
      {shown.map((line, i) => (
        <li key={line}>
          <Lightbulb />
          <span className="grow">{line}</span>
          {i + 1 === shown.length && shown.length < lines.length && (
            <button type="button" className="link" onClick={() => setShowsAll(true)}>
              {lines.length - shown.length} more
            </button>
          )}
        </li>
      ))}
    </ul>
  );
}

function Results({ run }: { run: ShownRun }): ReactNode {
  const { project } = useWorkspace();
  const [candidate, setCandidate] = useState<CandidateSummary>();
  const { evaluation, settings } = run;
  const summary = settings.cluster
    ? `${counted(run.items, 'image')} in ${counted(run.groups, 'cluster')}`
    : run.inspection && !run.savedModel
      ? `learned from ${counted(run.inspection.goodScores.length, 'good part')}`
      : run.candidates.length > 0
        ? `learned from ${[run.labelled > 0 && counted(run.labelled, 'label'), run.namesWeight && 'the names of the classes'].filter(Boolean).join(' and ')}`
        : 'a saved model, applied to these images';
  const advice = <Advice lines={[...run.advice, ...(settings.recipe === 'auto' ? [] : run.notes)]} />;
  return (
    <section className="page" tabIndex={0} aria-label="Results">
      <h2 className="page-title">
        {project.questions.length > 1 && `${project.question.name}: `}
        {run.name || `Run ${run.run}`} <span className="quiet">{summary}</span>
      </h2>
      {run.awaitsNetwork && advice}
      {!settings.cluster && <Headline run={run} />}
      <Warnings warnings={run.warnings} />
      <AgreementCard />
      {!run.awaitsNetwork && advice}
      {run.inspection ? <InspectionResults run={run} inspection={run.inspection} /> : <Groups run={run} />}
      {!run.inspection && <LearningCurve />}
      <Acceptance run={run} />
      {evaluation && !settings.cluster && !run.inspection && (
        <ConfusedPairs run={run.run} evaluation={evaluation} />
      )}
      <Families run={run} shown={candidate?.family ?? run.family} onShow={setCandidate} />
      <Confusion run={run} candidate={candidate} />
      <StructureChoice run={run} />
      <FeaturesUsed run={run} />
      <Statistics run={run} />
    </section>
  );
}

export function ResultsView(): ReactNode {
  const { project, run } = useWorkspace();
  if (project.runs.length > 0) return run && <Results key={run.run} run={run} />;
  if (project.hasColleagues)
    return (
      <section className="page" aria-label="Results">
        <AgreementCard />
        <p className="quiet">Press Classify for the model’s results.</p>
      </section>
    );
  return (
    <Empty icon={ChartNoAxesColumn} title="No results yet">
      <p>Name your classes or label a few images in each, and press Classify. Or look for clusters.</p>
    </Empty>
  );
}
