import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Warning } from '../../api/warnings';
import './estimates.css';

export function Warnings({ warnings }: { warnings: Warning[] }): ReactNode {
  if (warnings.length === 0) return null;
  return (
    <ul className="note warning warnings" aria-label="Warnings">
      {warnings.map(({ message }) => (
        <li key={message}>
          <TriangleAlert />
          <span className="grow">{message}</span>
        </li>
      ))}
    </ul>
  );
}
