import { type ReactNode, useState } from 'react';
import { criterionHelp } from '../../api/run-wording';
import type { Run } from '../../api/runs';
import { describeScale } from '../../api/scale-wording';
import { number } from '../../api/wording';
import { FREE_SCALES, sameScales } from '../../model/mixture/scales/names';
import { Card } from '../parts/controls';
import './model.css';

/** The close rivals. The rest lie so far behind that they would flatten the chart. */
const FIRST_SHOWN = 8;

/** The criterion of every pair of structures that was tried for the chosen model, best first. */
export function StructureChoice({ run }: { run: Run }): ReactNode {
  const [showsAll, setShowsAll] = useState(false);
  const { criterion } = run.settings;
  const chosen = run.search?.chosen;
  const ranked = [...(chosen?.structures ?? [])].sort((a, b) => b[criterion] - a[criterion]);
  if (ranked.length < 2) return null;
  const name = criterion.toUpperCase();
  const shown = ranked.filter(
    (scales, place) => showsAll || place < FIRST_SHOWN || sameScales(scales, FREE_SCALES),
  );
  const behind = (place: number): number => shown[0][criterion] - shown[place][criterion];
  const furthest = behind(shown.length - 1) || 1;
  return (
    <Card title={`${name} by scale structure`}>
      <section className="scroll" tabIndex={0} aria-label="Scale structures">
        <table className="data structures">
          <thead>
            <tr>
              {['Rows', 'Columns', 'Parameters', name, 'Behind the best'].map((heading) => (
                <th key={heading}>{heading}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((each, place) => {
              const isChosen = each.rowScale === chosen?.rowScale && each.columnScale === chosen?.columnScale;
              return (
                <tr key={`${each.rowScale} ${each.columnScale}`} className={isChosen ? 'marked' : undefined}>
                  <th>{describeScale('rowScale', each.rowScale)}</th>
                  <th>{describeScale('columnScale', each.columnScale)}</th>
                  <td>{number(each.parameters)}</td>
                  <td>{number(Math.round(each[criterion]))}</td>
                  <td>
                    <span className="gap">
                      {!isChosen && (
                        <i style={{ width: `calc((100% - 64px) * ${behind(place) / furthest})` }} />
                      )}
                      {isChosen ? 'Chosen' : number(Math.round(behind(place)))}
                    </span>
                  </td>
                </tr>
              );
            })}
          </tbody>
        </table>
      </section>
      <small>{criterionHelp(criterion)}</small>
      {shown.length < ranked.length && (
        <p>
          <button type="button" className="link" onClick={() => setShowsAll(true)}>
            Show all {ranked.length} that were tried
          </button>
        </p>
      )}
    </Card>
  );
}
