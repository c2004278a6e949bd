// The parts of Results that more than one task shows.

import { Lightbulb } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { CLASS_TABLE_HELP, classTable, hasFitFigures } from '../../api/run-wording';
import type { CandidateSummary, CurrentRun } from '../../api/runs';
import { Families, ModelChoice } from '../model/choices';
import { StructureChoice } from '../model/StructureChoice';
import { Card } from '../parts/controls';
import { FeaturesUsed } from '../pretrained/FeaturesUsed';
import { ClassName } from '../workspace/ClassName';
import { Confusion } from './Confusion';
import { FoldOut } from './FoldOut';
import { RunFacts } from './RunFacts';

/** The rest is a click away. */
const FIRST_ADVICE = 2;

export function Advice({ run }: { run: CurrentRun }): ReactNode {
  const [showsAll, setShowsAll] = useState(false);
  const notes = hasFitFigures(run) ? (run.search?.chosen.notes ?? []) : [];
  const lines = [...run.advice, ...notes];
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

export function ByClass({ run: { evaluation } }: { run: CurrentRun }): ReactNode {
  if (!evaluation) return null;
  const [headings, ...rows] = classTable(evaluation);
  return (
    <Card title="By class">
      <table className="data by-class">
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
      <small>{CLASS_TABLE_HELP}</small>
    </Card>
  );
}

/** It shows something only where the user asked for several families or structures to be compared. */
export function Rivals({ run }: { run: CurrentRun }): ReactNode {
  const [candidate, setCandidate] = useState<CandidateSummary>();
  return (
    <>
      <Families run={run} shown={(candidate ?? run.mixture)?.family} onShow={setCandidate} />
      {candidate && <Confusion run={run} candidate={candidate} />}
      <StructureChoice run={run} />
    </>
  );
}

export function Statistics({ run }: { run: CurrentRun }): ReactNode {
  return (
    <FoldOut title="Statistics and settings">
      <p className="quiet">{run.explanation}</p>
      <FeaturesUsed run={run} />
      <ModelChoice run={run} />
      <Card title="This run’s settings">
        <RunFacts runs={[run]} />
      </Card>
    </FoldOut>
  );
}
