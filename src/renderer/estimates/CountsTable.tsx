import { type ReactNode, useState } from 'react';
import { paletteColour } from '../../api/colours';
import { AREA_HEADING, areaText, countRangeText } from '../../api/estimate-wording';
import { type ClassCounts, groupTitle } from '../../api/estimates';
import type { Filter } from '../../api/items';
import { counted, number, percent } from '../../api/wording';
import { chunked, sum } from '../../model/numeric/arrays';
import { Button, Swatch } from '../parts/controls';
import { ClassName } from '../workspace/ClassName';
import { showItems } from '../workspace/view';

const ROWS_AT_FIRST = 300;

/** Shows the images that are assigned to the row at this place. */
export function showRow({ rows, classes, groupings }: ClassCounts, place: number): void {
  const inGroup = groupings.map(({ key, field: name, period, question }): Filter => {
    const value = rows[place].groups[key] || null;
    return period
      ? { kind: 'period', name, period, value }
      : { kind: question ? 'answer' : 'field', name, value };
  });
  showItems([...classes[place % classes.length].filters, ...inGroup]);
}

/** A row for each class, under each group. */
export function CountsTable({ counts }: { counts: ClassCounts }): ReactNode {
  const { groupings, classes, rows } = counts;
  const groups = [...chunked(rows, classes.length)];
  const step = Math.ceil(ROWS_AT_FIRST / classes.length);
  const [shown, setShown] = useState(step);
  return (
    <>
      <table className="data counts" aria-label="Counts of each class">
        <thead>
          <tr>
            <th>Class</th>
            <th title="Images whose label, check or prediction is this class">Assigned</th>
            <th title="Images that truly are of this class, allowing for the model’s mistakes">Estimate</th>
            <th>95% range</th>
            <th>{rows[0]?.area ? AREA_HEADING : 'Share'}</th>
          </tr>
        </thead>
        {groups.slice(0, shown).map((own, g) => {
          const total = sum(own.map(({ estimate }) => estimate));
          return (
            <tbody key={JSON.stringify(own[0].groups)}>
              {groupings.length > 0 && (
                <tr className="count-group">
                  <th scope="rowgroup" colSpan={5}>
                    {groupings
                      .map((grouping) => groupTitle(grouping, own[0].groups[grouping.key]))
                      .join(' · ')}{' '}
                    <small>{counted(total, 'image')}</small>
                  </th>
                </tr>
              )}
              {own.map((row, c) => (
                <tr key={row.class}>
                  <th scope="row">
                    <button
                      type="button"
                      className="row"
                      title="Show these images"
                      onClick={() => showRow(counts, g * classes.length + c)}
                    >
                      <Swatch colour={paletteColour(classes[c].colour)} />
                      <ClassName name={row.class} />
                    </button>
                  </th>
                  <td className="quiet">{number(row.assigned)}</td>
                  <td>
                    <b>{number(row.estimate)}</b>
                  </td>
                  <td>{countRangeText(row.interval)}</td>
                  <td className="quiet">
                    {row.area ? areaText(row.area) : percent(row.estimate / (total || 1), 0)}
                  </td>
                </tr>
              ))}
            </tbody>
          );
        })}
      </table>
      {shown < groups.length && (
        <Button onClick={() => setShown(shown + step)}>
          Show more ({number(groups.length - shown)} groups left)
        </Button>
      )}
    </>
  );
}
