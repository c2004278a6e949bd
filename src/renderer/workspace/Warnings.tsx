import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Warning } from '../../api/warnings';
import { Button } from '../parts/controls';
import { showItems } from './view';
import './workspace.css';

export function Warnings({ warnings }: { warnings: Warning[] }): ReactNode {
  if (warnings.length === 0) return null;
  return (
    <ul className="note warning warnings" aria-label="Warnings">
      {warnings.map(({ code, message, mistakesIn }) => (
        <li key={message}>
          <TriangleAlert />
          <span className="grow">{message}</span>
          {code === 'unfamiliar' && (
            <Button className="small" onClick={() => showItems({ kind: 'unfamiliar' })}>
              Show them
            </Button>
          )}
          {mistakesIn && (
            <Button
              className="small"
              onClick={() => showItems([{ kind: 'mistakes' }, { kind: 'field', ...mistakesIn }])}
            >
              Show its mistakes
            </Button>
          )}
        </li>
      ))}
    </ul>
  );
}
