import type { ReactNode } from 'react';
import type { Sides } from '../../api/sides';
import './named-matrix.css';

/** Of a larger matrix, only the corner is shown. */
const SHOWN = { rows: 100, columns: 40 };

const valueText = (value: number): string =>
  value.toLocaleString('en-GB', { maximumSignificantDigits: 10, useGrouping: false });

interface Props {
  label: string;
  sides: Sides;
  /** A missing value is null or NaN. */
  matrix: (number | null)[][];
  /** What the rows are. */
  corner?: string;
}

export function NamedMatrix({ label, sides, matrix, corner }: Props): ReactNode {
  const rows = sides.rows.slice(0, SHOWN.rows);
  const columns = sides.columns.slice(0, SHOWN.columns);
  return (
    <section className="scroll named-matrix" tabIndex={0} aria-label={label}>
      <table className="data">
        <thead>
          <tr>
            {corner ? <th>{corner}</th> : <td />}
            {columns.map((name) => (
              <th key={name} scope="col">
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, i) => (
            <tr key={row}>
              <th scope="row">{row}</th>
              {columns.map((column, j) => {
                const value = matrix[i][j];
                return value === null || Number.isNaN(value) ? (
                  <td key={column} className="quiet">
                    missing
                  </td>
                ) : (
                  <td key={column}>{valueText(value)}</td>
                );
              })}
            </tr>
          ))}
        </tbody>
      </table>
      {(rows.length < sides.rows.length || columns.length < sides.columns.length) && (
        <small>
          These are the first {rows.length} rows and {columns.length} columns.
        </small>
      )}
    </section>
  );
}
