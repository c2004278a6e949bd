import { type ReactNode, useState } from 'react';
import { comparisonText } from '../../api/judging-wording';
import type { RunListing, ScoredRun } from '../../api/runs';
import { taskOf } from '../../api/tasks';
import { useRequest } from '../backend/queries';
import { runTitle } from '../fit/RunList';
import { Select } from '../parts/controls';
import { useWorkspace } from '../workspace/context';
import { FoldOut } from './FoldOut';
import { ItemsRow } from './ItemsRow';
import { RunFacts } from './RunFacts';

function TwoRuns({ run, others }: { run: ScoredRun; others: RunListing[] }): ReactNode {
  const { noun } = useWorkspace();
  const [chosen, setChosen] = useState<number>();
  const listing =
    others.find((each) => each.run === chosen) ?? others.find((each) => each.run < run.run) ?? others[0];
  const other = listing.run;
  const areJudged = taskOf(run).predictsClasses && taskOf(listing).predictsClasses;
  const { data: theirs } = useRequest('runs.get', { run: other });
  const { data: comparison } = useRequest(
    'scores.compare',
    areJudged ? { run: run.run, against: other } : null,
  );
  return (
    <>
      <div className="row">
        <Select
          label="Compare with"
          value={String(other)}
          options={others.map((each) => [String(each.run), `#${each.run} ${runTitle(each)}`])}
          onChange={(value) => setChosen(Number(value))}
        />
        <p className="grow">{comparison && comparisonText(comparison, noun.one)}</p>
      </div>
      <div className="pairs">
        {comparison?.tested ? (
          <>
            <ItemsRow
              run={run.run}
              filter={{ kind: 'fixed', other }}
              title={`Fixed by run ${run.run}`}
              note={(count) => `${noun.count(count, 'tested')} that only this run gets right`}
            />
            <ItemsRow
              run={run.run}
              filter={{ kind: 'broken', other }}
              title={`Broken by run ${run.run}`}
              note={(count) => `${noun.count(count, 'tested')} that only run ${other} gets right`}
            />
          </>
        ) : null}
        <ItemsRow
          run={run.run}
          filter={{ kind: 'differ', other }}
          title={`Where runs ${run.run} and ${other} differ`}
          note={(count) => `${noun.count(count)}, tested or not`}
        />
      </div>
      {theirs && <RunFacts runs={[run, theirs]} />}
    </>
  );
}

export function Comparison({ run }: { run: ScoredRun }): ReactNode {
  const others = useWorkspace().project.runs.filter((each) => each.run !== run.run);
  if (others.length === 0) return null;
  return (
    <FoldOut title="Compare with another run">
      <TwoRuns run={run} others={others} />
    </FoldOut>
  );
}
