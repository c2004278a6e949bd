import { type ReactNode, useState } from 'react';
import type { ClassCounts, CountRow } from '../../api/estimates';
import type { Filter } from '../../api/items';
import { number, percent } from '../../api/wording';
import { groupBy, sum } from '../../model/numeric/arrays';
import { paletteColour } from '../parts/appearance';
import { Button, Swatch } from '../parts/controls';
import { ClassName } from '../workspace/ClassName';
import { useWorkspace } from '../workspace/context';
import { showItems } from '../workspace/view';

const ROWS_AT_FIRST = 300;

/** A bar for the estimate, a line for its range and a ring for the assigned count. The row's figures say the same. */
function CountBar({ row, most, colour }: { row: CountRow; most: number; colour: string }): ReactNode {
  const along = (count: number): string => percent(count / most, 2);
  return (
    <div className="count-bar" aria-hidden>
      <span className="estimate" style={{ width: along(row.estimate), background: colour }} />
      <span className="range" style={{ left: along(row.interval[0]), width: along(row.interval[1] - row.interval[0]) }} />
      <span className="assigned" style={{ left: along(row.assigned) }} />
    </div>
  );
}

/** The chart and the table in one: a row for each class, under each value of the field. */
export function CountsTable({ counts: { by, rows } }: { counts: ClassCounts }): ReactNode {
  const { classes } = useWorkspace().project;
  const groups = [...groupBy(rows, ({ group }) => group)];
  const step = Math.ceil((ROWS_AT_FIRST * groups.length) / rows.length);
  const [shown, setShown] = useState(step);
  const most = rows.reduce((top, { assigned, interval }) => Math.max(top, assigned, interval[1]), 1);

  function countRow(row: CountRow, total: number): ReactNode {
    const known = classes.find(({ name }) => name === row.class);
    const colour = known ? paletteColour(known.colour) : 'var(--quiet)';
    const inGroup: Filter[] = by === null ? [] : [{ kind: 'field', name: by, value: row.group || null }];
    return (
      <tr key={row.class}>
        <th scope="row">
          <button
            type="button"
            className="row"
            disabled={!known}
            title={`Show the images predicted as ${row.class}`}
            onClick={() => known && showItems([{ kind: 'predicted-class', id: known.id }, ...inGroup])}
          >
            <Swatch colour={colour} />
            <ClassName name={row.class} />
          </button>
        </th>
        <td className="bar">
          <CountBar row={row} most={most} colour={colour} />
        </td>
        <td className="quiet">{number(row.assigned)}</td>
        <td>
          <b>{number(row.estimate)}</b>
        </td>
        <td>{[...new Set(row.interval)].map(number).join(' to ')}</td>
        <td className="quiet">{percent(row.estimate / (total || 1), 0)}</td>
      </tr>
    );
  }
  return (
    <>
      <div className="scroll">
        <table className="data counts" aria-label="Counts of each class">
          <thead>
            <tr>
              <th>Class</th>
              <td className="bar">
                <span className="count-key" aria-hidden>
                  <i className="estimate" /> estimate <i className="range" /> range <i className="assigned" /> assigned
                </span>
              </td>
              <th title="Images whose label, check or prediction is this class">Assigned</th>
              <th title="Images that truly are of this class, allowing for the model’s mistakes">Estimate</th>
              <th>95% range</th>
              <th>Share</th>
            </tr>
          </thead>
          {groups.slice(0, shown).map(([group, own]) => {
            const total = sum(own.map(({ estimate }) => estimate));
            return (
              <tbody key={group}>
                {group !== null && (
                  <tr className="count-group">
                    <th scope="rowgroup" colSpan={6}>
                      {group || `No ${by}`} <small>{number(total)}</small>
                    </th>
                  </tr>
                )}
                {own.map((row) => countRow(row, total))}
              </tbody>
            );
          })}
        </table>
      </div>
      {shown < groups.length && (
        <Button onClick={() => setShown(shown + step)}>Show more ({number(groups.length - shown)} values left)</Button>
      )}
    </>
  );
}
