import type { ReactNode } from 'react';
import { headline } from '../../api/estimate-wording';
import type { ScoredRun } from '../../api/runs';
import { taskOf } from '../../api/tasks';
import type { SettingRow } from '../../api/tasks/task';

function factsOf(run: ScoredRun): Map<string, string> {
  const task = taskOf(run);
  const accuracy: SettingRow[] = task.predictsClasses ? [['Accuracy', headline(run).figure]] : [];
  return new Map([...accuracy, ...task.settingRows(run), ['Time', `${run.seconds.toFixed(1)} s`]]);
}

/** A run's settings, or those in which two runs differ. */
export function RunFacts({ runs }: { runs: ScoredRun[] }): ReactNode {
  const facts = runs.map(factsOf);
  const names = [...new Set(facts.flatMap((each) => [...each.keys()]))].filter(
    (name) => runs.length === 1 || facts[0].get(name) !== facts[1].get(name),
  );
  return (
    <table className="data words">
      <thead>
        <tr>
          <th>Run</th>
          {runs.map((each) => (
            <th key={each.run}>
              #{each.run} {each.name}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {names.map((name) => (
          <tr key={name}>
            <th className="quiet">{name}</th>
            {runs.map((each, i) => (
              <td key={each.run}>{facts[i].get(name) ?? '–'}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
