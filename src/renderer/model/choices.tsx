// The cards that set one fit beside others.

import type { ReactNode } from 'react';
import { paletteColour } from '../../api/colours';
import { candidateFigures, criterionHelp, SCORE_WHEN_FITTED } from '../../api/run-wording';
import type { CandidateSummary, Run } from '../../api/runs';
import { FAMILY_NAMES, type FamilyName } from '../../model/mixture/families/family';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import { bestBy, groupBy } from '../../model/numeric/arrays';
import { Card } from '../parts/controls';
import { LineChart } from '../parts/LineChart';

const byFamily = ({ search }: Run): CandidateSummary[][] => [
  ...groupBy(search?.candidates ?? [], ({ family }) => family).values(),
];
const soundOf = (own: CandidateSummary[]): CandidateSummary[] =>
  own.some(({ sound }) => sound) ? own.filter(({ sound }) => sound) : own;

export const bestOfEachFamily = (run: Run): CandidateSummary[] =>
  byFamily(run).map((own) => bestBy(soundOf(own), (candidate) => candidate[run.settings.criterion]));

export function ModelChoice({ run }: { run: Run }): ReactNode {
  const { criterion } = run.settings;
  if (new Set(run.search?.candidates.map(({ groups }) => groups)).size < 2) return null;
  const name = criterion.toUpperCase();
  const series = byFamily(run).map((own) => ({
    name: FAMILY_TITLES[own[0].family],
    colour: paletteColour(FAMILY_NAMES.indexOf(own[0].family)),
    look: 'marked' as const,
    points: soundOf(own).map((candidate) => ({ x: candidate.groups, y: candidate[criterion] })),
  }));
  return (
    <Card
      title={`${name} by number of groups`}
      tools={<small>Higher is better. Chosen: {run.predicts.length}</small>}
    >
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
  shown: FamilyName | undefined;
  onShow(candidate: CandidateSummary): void;
}

export function Families({ run, shown, onShow }: FamiliesProps): ReactNode {
  const { criterion } = run.settings;
  const familyFits = bestOfEachFamily(run);
  if (familyFits.length < 2) return null;
  const areScored = familyFits.some(({ evaluation }) => evaluation);
  const headings = [
    'Groups',
    'Parameters',
    criterion.toUpperCase(),
    'Behind the best',
    ...(areScored ? [SCORE_WHEN_FITTED] : []),
  ];
  return (
    <Card title="Families side by side" tools={areScored && <small>Click one to see its matrix</small>}>
      <table className="data families">
        <thead>
          <tr>
            {['Family', ...headings].map((heading) => (
              <th key={heading}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {familyFits.map((each) => (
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
              </th>
              {headings.map((heading) => (
                <td key={heading}>{candidateFigures(run, each)[heading]}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <small>{criterionHelp(criterion)}</small>
    </Card>
  );
}
