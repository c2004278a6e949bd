import { type ReactNode, useState } from 'react';
import { headline } from '../../api/estimate-wording';
import type { ScoredRun } from '../../api/runs';
import { taskOf } from '../../api/tasks';
import type { SettingRow } from '../../api/tasks/task';
import { counted } from '../../api/wording';
import { useRequest } from '../backend/queries';
import { runTitle } from '../fit/RunList';
import { Button, Card, Select } from '../parts/controls';
import { useWorkspace } from '../workspace/context';
import { Strip } from '../workspace/Picture';
import { showItems } from '../workspace/view';

function factsOf(run: ScoredRun): Map<string, string> {
  const task = taskOf(run);
  const accuracy: SettingRow[] = task.predictsClasses ? [['Accuracy', headline(run).figure]] : [];
  return new Map([...accuracy, ...task.settingRows(run), ['Time', `${run.seconds.toFixed(1)} s`]]);
}

export function Comparison({ run }: { run: ScoredRun }): ReactNode {
  const { project } = useWorkspace();
  const others = project.runs.filter((each) => each.run !== run.run);
  const [chosen, setChosen] = useState('');
  const otherId = others.find((each) => String(each.run) === chosen)?.run;
  const { data: other } = useRequest('runs.get', otherId ? { run: otherId } : null);
  const filter = { kind: 'differ', other: otherId ?? 0 } as const;
  const { data: differing } = useRequest('items.list', otherId ? { filter, run: run.run, limit: 16 } : null, {
    steadyUntil: ['differ', run.run, otherId],
  });
  const columns = other ? [run, other] : [run];
  const facts = columns.map(factsOf);
  const options = others.map((each): [string, string] => [
    String(each.run),
    `#${each.run} ${runTitle(each)}`,
  ]);
  return (
    <Card
      title="This run’s settings"
      tools={
        others.length > 0 && (
          <Select
            label="Compare with"
            value={chosen}
            options={[['', 'Compare with…'], ...options]}
            onChange={setChosen}
          />
        )
      }
    >
      {differing && (
        <div className="row">
          <span className="grow">
            <Strip ids={differing.ids} />
          </span>
          <Button onClick={() => showItems(filter, `Where #${run.run} and #${otherId} differ`)}>
            They differ on {counted(differing.total, 'image')}
          </Button>
        </div>
      )}
      <table className="data words">
        <thead>
          <tr>
            <th>Run</th>
            {columns.map((each) => (
              <th key={each.run}>
                #{each.run} {each.name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {[...new Set(facts.flatMap((each) => [...each.keys()]))].map((name) => (
            <tr
              key={name}
              className={other && facts[0].get(name) !== facts[1].get(name) ? 'marked' : undefined}
            >
              <th className="quiet">{name}</th>
              {columns.map((each, i) => (
                <td key={each.run}>{facts[i].get(name) ?? '–'}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </Card>
  );
}
