import { type ReactNode, useState } from 'react';
import { paletteColour } from '../../api/colours';
import { countColumns } from '../../api/estimate-wording';
import { type ClassCounts, groupTitle } from '../../api/estimates';
import type { Filter } from '../../api/items';
import { nounOf } from '../../api/nouns';
import { number } from '../../api/wording';
import { chunked } from '../../model/numeric/arrays';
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
  const { groupings, classes, rows, unit } = counts;
  const noun = nounOf(unit);
  const columns = countColumns(counts);
  const groups = [...chunked(rows, classes.length)];
  const step = Math.ceil(ROWS_AT_FIRST / classes.length);
  const [shown, setShown] = useState(step);
  return (
    <>
      <table className="data counts" aria-label="Counts of each class">
        <thead>
          <tr>
            <th>Class</th>
            {columns.map(({ heading, help }) => (
              <th key={heading} title={help}>
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        {groups.slice(0, shown).map((own, g) => (
          <tbody key={JSON.stringify(own[0].groups)}>
            {groupings.length > 0 && (
              <tr className="count-group">
                <th scope="rowgroup" colSpan={1 + columns.length}>
                  {groupings.map((grouping) => groupTitle(grouping, own[0].groups[grouping.key])).join(' · ')}{' '}
                  <small>{noun.count(counts.groups[g].items)}</small>
                </th>
              </tr>
            )}
            {own.map((row, c) => (
              <tr key={row.class}>
                <th scope="row">
                  <button
                    type="button"
                    className="row"
                    title={`Show the ${noun.many} that are assigned to it`}
                    onClick={() => showRow(counts, g * classes.length + c)}
                  >
                    <Swatch colour={paletteColour(classes[c].colour)} />
                    <ClassName name={row.class} />
                  </button>
                </th>
                {columns.map(({ heading, cell, leads }) => (
                  <td key={heading} className={leads ? 'leading' : 'quiet'}>
                    {cell(g * classes.length + c)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        ))}
      </table>
      {shown < groups.length && (
        <Button onClick={() => setShown(shown + step)}>
          Show more ({number(groups.length - shown)} groups left)
        </Button>
      )}
    </>
  );
}
