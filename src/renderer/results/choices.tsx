// The cards that set one fit beside others.
import type { ReactNode } from 'react';
import type { CandidateSummary, Run } from '../../api/runs';
import { number, percent } from '../../api/wording';
import { FAMILY_NAMES } from '../../model/mixture/families/family';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import { bestBy, groupBy } from '../../model/numeric/arrays';
import { paletteColour } from '../parts/appearance';
import { Card } from '../parts/controls';
import { LineChart } from '../parts/LineChart';
import { useWorkspace } from '../workspace/context';

const byFamily = ({ candidates }: Run): CandidateSummary[][] => [...groupBy(candidates, ({ family }) => family).values()];
const soundOf = (own: CandidateSummary[]): CandidateSummary[] =>
  own.some(({ sound }) => sound) ? own.filter(({ sound }) => sound) : own;

export function ModelChoice({ run }: { run: Run }): ReactNode {
  const { criterion } = run.settings;
  if (new Set(run.candidates.map(({ groups }) => groups)).size < 2) return null;
  const name = criterion.toUpperCase();
  const series = byFamily(run).map((own) => ({
    name: FAMILY_TITLES[own[0].family],
    colour: paletteColour(FAMILY_NAMES.indexOf(own[0].family)),
    look: 'marked' as const,
    points: soundOf(own).map((candidate) => ({ x: candidate.groups, y: candidate[criterion] })),
  }));
  return (
    <Card title={`${name} by number of groups`} tools={<small>Higher is better. Chosen: {run.groups}</small>}>
      <LineChart
        title={`${name} by number of groups`}
        x={{ title: 'Groups', unit: 'whole' }}
        y={{ title: name }}
        series={series}
      />
    </Card>
  );
}

export function Families({ run }: { run: Run }): ReactNode {
  const { criterion } = run.settings;
  const finalists = byFamily(run).map((own) => bestBy(soundOf(own), (candidate) => candidate[criterion]));
  if (finalists.length < 2) return null;
  return (
    <Card title="Families side by side" tools={<small>Predictions come from the best by {criterion.toUpperCase()}</small>}>
      <section className="scroll" tabIndex={0} aria-label="Families">
        <table className="data">
          <thead>
            <tr>
              {['Family', 'Groups', 'Accuracy', 'ARI', 'Log-likelihood', criterion.toUpperCase(), 'Iterations'].map((heading) => (
                <th key={heading}>{heading}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {finalists.map((each) => (
              <tr key={each.family} className={each.family === run.family ? 'marked' : undefined}>
                <th>{FAMILY_TITLES[each.family]}</th>
                <td>{each.groups}</td>
                <td>{each.evaluation ? percent(each.evaluation.accuracy) : '–'}</td>
                <td>{each.evaluation?.ari.toFixed(3) ?? '–'}</td>
                <td>{number(Math.round(each.logLikelihood))}</td>
                <td>{number(Math.round(each[criterion]))}</td>
                <td>
                  {each.iterations}
                  {!each.converged && ', not converged'}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </section>
    </Card>
  );
}

/** Over the runs that are like this one but for their labels. */
export function LearningCurve({ run }: { run: Run }): ReactNode {
  const alike = useWorkspace().project.runs.filter(
    (each) =>
      !each.cluster && each.recipe === run.settings.recipe && each.evaluation && each.evaluation.on === run.evaluation?.on,
  );
  const points = [...groupBy(alike, ({ labelled }) => labelled)]
    .map(([x, [newest]]) => ({ x, y: newest.evaluation?.accuracy ?? 0 }))
    .sort((a, b) => a.x - b.x);
  if (run.settings.cluster || points.length < 2) return null;
  return (
    <Card title="Accuracy against labels spent">
      <LineChart
        title="Accuracy against labels spent"
        x={{ title: 'Labels', unit: 'whole' }}
        y={{ title: 'Accuracy', unit: 'share' }}
        series={[{ points, look: 'marked' }]}
      />
    </Card>
  );
}
