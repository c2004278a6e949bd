// What the dialogs of tables share.
import type { ReactNode } from 'react';
import type { TablePreview } from '../../api/imports';
import { Select } from '../parts/controls';
import './importing.css';

/** A wider table shows this many columns, and those that are chosen. */
const SHOWN_COLUMNS = 30;

export function Cells({
  preview: { columns, rows },
  chosen,
}: {
  preview: Pick<TablePreview, 'columns' | 'rows'>;
  chosen: (string | null | undefined)[];
}): ReactNode {
  const shown = columns.flatMap((name, column) => {
    const isChosen = chosen.some((each) => each === name || each?.split(', ').includes(name));
    return column < SHOWN_COLUMNS || isChosen
      ? { name, column, className: isChosen ? 'chosen' : undefined }
      : [];
  });
  return (
    <section className="scroll table-preview" tabIndex={0} aria-label="The first rows">
      <table className="data">
        <thead>
          <tr>
            {shown.map(({ name, column, className }) => (
              <th key={column} className={className}>
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {[...rows.entries()].map(([row, cells]) => (
            <tr key={row}>
              {shown.map(({ column, className }) => (
                <td key={column} className={className} title={cells[column]}>
                  {cells[column]}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

interface PickerProps {
  label: string;
  value: string | null | undefined;
  names: string[];
  onChange(name: string | undefined): void;
}

export function ColumnPicker({ label, value, names, onChange }: PickerProps): ReactNode {
  const options = [...new Set(names)].map((name): [string, string] => [name, name]);
  return (
    <div className="stacked">
      <span>{label}</span>
      <Select
        label={label}
        value={value ?? ''}
        options={value ? options : [['', 'Choose a column'], ...options]}
        onChange={(name) => onChange(name || undefined)}
      />
    </div>
  );
}
