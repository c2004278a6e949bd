// The cards that set one fit beside others.
import type { ReactNode } from 'react';
import type { CandidateSummary, Run } from '../../api/runs';
import { number, percent } from '../../api/wording';
import { FAMILY_NAMES, type FamilyName } from '../../model/mixture/families/family';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import { bestBy, groupBy } from '../../model/numeric/arrays';
import { paletteColour } from '../parts/appearance';
import { Card } from '../parts/controls';
import { LineChart } from '../parts/LineChart';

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

interface FamiliesProps {
  run: Run;
  /** The family whose confusion matrix is on show. */
  shown: FamilyName;
  onShow(candidate: CandidateSummary): void;
}

export function Families({ run, shown, onShow }: FamiliesProps): ReactNode {
  const { criterion } = run.settings;
  const finalists = byFamily(run).map((own) => bestBy(soundOf(own), (candidate) => candidate[criterion]));
  if (finalists.length < 2) return null;
  return (
    <Card
      title="Families side by side"
      tools={<small>{run.evaluation ? 'Click one to see its matrix' : `Chosen by ${criterion.toUpperCase()}`}</small>}
    >
      <section className="scroll" tabIndex={0} aria-label="Families">
        <table className="data families">
          <thead>
            <tr>
              {['Family', 'Groups', 'Accuracy', 'ARI', 'Log-likelihood', criterion.toUpperCase(), 'Iterations'].map((heading) => (
                <th key={heading}>{heading}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {finalists.map((each) => (
              <tr key={each.family} className={each.family === shown ? 'marked' : undefined}>
                <th>
                  <button
                    type="button"
                    aria-pressed={each.family === shown}
                    disabled={!each.evaluation}
                    onClick={() => onShow(each)}
                  >
                    {FAMILY_TITLES[each.family]}
                  </button>
                  {each.family === run.family && <small> chosen</small>}
                </th>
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
