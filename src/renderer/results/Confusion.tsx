import { Download } from 'lucide-react';
import { type CSSProperties, type ReactNode, useState } from 'react';
import type { Evaluation } from '../../api/runs';
import { number, percent, percentOrDash } from '../../api/wording';
import { sum } from '../../model/numeric/arrays';
import { Card, IconButton, Segmented } from '../parts/controls';
import { useWorkspace } from '../workspace/context';
import { exportAs } from '../workspace/exporting';

export function Confusion({
  evaluation: { classes, predicted, confusion, matches, precision, recall },
}: {
  evaluation: Evaluation;
}): ReactNode {
  const workspace = useWorkspace();
  const [unit, setUnit] = useState<'counts' | 'shares'>('counts');
  const hasLongNames = predicted.some(({ length }) => length * predicted.length > 90 && length > 3);

  function cell(count: number, row: number, col: number, total: number): ReactNode {
    const title = `${classes[row]} predicted as ${predicted[col]}`;
    // The root keeps a few mistakes visible beside a full diagonal.
    const strength = { '--strength': `${Math.round(8 + 92 * Math.sqrt(count / total))}%` } as CSSProperties;
    return (
      <td key={predicted[col]}>
        {count > 0 && (
          <button
            type="button"
            className={matches[row] === col ? 'right' : 'wrong'}
            style={strength}
            title={title}
            aria-label={`${title}: ${count}`}
            onClick={() => workspace.show({ kind: 'cell', actual: row, predicted: col }, title)}
          >
            {unit === 'counts' ? number(count) : count < total / 200 ? '<1%' : percent(count / total, 0)}
          </button>
        )}
      </td>
    );
  }
  return (
    <Card
      title="Confusion matrix"
      tools={
        <>
          <Segmented
            label="Unit"
            value={unit}
            options={[
              ['counts', 'Counts'],
              ['shares', 'Percent'],
            ]}
            onChange={setUnit}
          />
          <IconButton label="Save the confusion matrix as CSV" icon={Download} onClick={() => exportAs(workspace, 'confusion')} />
        </>
      }
    >
      <div className="scroll confusion-frame">
        <table className={hasLongNames ? 'confusion long-names' : 'confusion'}>
          <thead>
            <tr>
              <th scope="col">
                <small>
                  Actual ↓<br />
                  Predicted →
                </small>
              </th>
              {predicted.map((name) => (
                <th key={name} scope="col" title={name}>
                  <span className="truncate">{name}</span>
                </th>
              ))}
              <th scope="col">
                <small>Precision</small>
              </th>
              <th scope="col">
                <small>Recall</small>
              </th>
            </tr>
          </thead>
          <tbody>
            {confusion.map((counts, row) => {
              const total = sum(counts);
              return (
                <tr key={classes[row]}>
                  <th scope="row" title={classes[row]}>
                    <span className="truncate">{classes[row]}</span>
                  </th>
                  {counts.map((count, col) => cell(count, row, col, total))}
                  <td className="score">{percentOrDash(precision[row], 0)}</td>
                  <td className="score">{percentOrDash(recall[row], 0)}</td>
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
      <small>Click a cell to see its items.</small>
    </Card>
  );
}
