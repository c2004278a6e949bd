import { ChartNoAxesColumn } from 'lucide-react';
import type { ReactNode } from 'react';
import { groundOf } from '../../api/run-wording';
import type { Evaluation } from '../../api/runs';
import { percent } from '../../api/wording';
import { Empty } from '../parts/controls';
import { useWorkspace } from '../workspace/context';
import { Acceptance } from './Acceptance';
import { Comparison } from './Comparison';
import { Confusion } from './Confusion';
import { Families, LearningCurve, ModelChoice } from './choices';
import { Groups } from './Groups';
import './results.css';

function Figures({ evaluation, isClustering }: { evaluation: Evaluation; isClustering: boolean }): ReactNode {
  const { accuracy, interval, balancedAccuracy, misclassificationRate, ari } = evaluation;
  const figures = [
    ['Accuracy', percent(accuracy), isClustering ? 'at best matching' : `${percent(interval[0])} to ${percent(interval[1])}`],
    ['Balanced accuracy', percent(balancedAccuracy), 'mean recall'],
    ['Misclassified', percent(misclassificationRate), 'of those scored'],
    ['Adjusted Rand', ari.toFixed(3), '1 is perfect'],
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

export function ResultsView(): ReactNode {
  const { run } = useWorkspace();
  if (!run)
    return (
      <Empty icon={ChartNoAxesColumn} title="No results yet">
        <p>Label a few items in each class and press Classify, or cluster without labels.</p>
      </Empty>
    );
  const { evaluation, settings, advice } = run;
  const notes = settings.recipe === 'auto' ? [] : run.notes;
  return (
    <section className="page" key={run.run} tabIndex={0} aria-label="Results">
      <header>
        <h2 className="page-title">
          {run.name || `Run ${run.run}`}{' '}
          <span className="quiet">{evaluation ? groundOf(evaluation) : 'with nothing to score against'}</span>
        </h2>
        <p className="quiet">{run.explanation}</p>
      </header>
      {evaluation && <Figures evaluation={evaluation} isClustering={settings.cluster} />}
      {advice.length + notes.length > 0 && (
        <ul className="note warning">
          {[...advice, ...notes].map((line) => (
            <li key={line}>{line}</li>
          ))}
        </ul>
      )}
      <Groups run={run} />
      {evaluation && <Confusion evaluation={evaluation} />}
      <ModelChoice run={run} />
      <Families run={run} />
      <Acceptance run={run} />
      <LearningCurve run={run} />
      <Comparison run={run} />
    </section>
  );
}
