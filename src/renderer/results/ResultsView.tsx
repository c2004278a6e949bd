import { ChartNoAxesColumn } from 'lucide-react';
import type { ReactNode } from 'react';
import { taskOf } from '../../api/tasks';
import { Empty } from '../parts/controls';
import { type ShownRun, useWorkspace } from '../workspace/context';
import { AgreementCard } from './AgreementCard';
import { ByField } from './ByField';
import { Comparison } from './Comparison';
import { Statistics } from './parts';
import './results.css';

const SUBTITLES = {
  model: 'a saved model, applied to this project',
  table: 'another model’s predictions, read from a table',
};

function Results({ run }: { run: ShownRun }): ReactNode {
  const { project, runTask } = useWorkspace();
  const subtitle = run.origin === 'fitted' ? taskOf(run).subtitle(run) : SUBTITLES[run.origin];
  return (
    <section className="page" tabIndex={0} aria-label="Results">
      <h2 className="page-title">
        {project.questions.length > 1 && `${project.question.name}: `}
        {run.name || `Run ${run.run}`} <span className="quiet">{subtitle}</span>
      </h2>
      <runTask.Results run={run} />
      {taskOf(run).predictsClasses && <ByField run={run} />}
      <Comparison run={run} />
      <AgreementCard />
      <Statistics run={run} />
    </section>
  );
}

export function ResultsView(): ReactNode {
  const { project, noun, run } = useWorkspace();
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
      <p>Name your classes or label a few {noun.many} in each, and press Classify. Or look for clusters.</p>
    </Empty>
  );
}
