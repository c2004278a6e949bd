import type { ReactNode } from 'react';
import { number } from '../../api/wording';

const SHOWN = 200;

/** Each is a name and its detail. */
export function Chips({ label, entries }: { label: string; entries: [string, string][] }): ReactNode {
  return (
    <ul className="chips" aria-label={label} tabIndex={0}>
      {entries.slice(0, SHOWN).map(([name, detail]) => (
        <li key={name}>
          <span className="truncate">{name}</span>
          <span className="quiet">{detail}</span>
        </li>
      ))}
      {entries.length > SHOWN && <li className="quiet">and {number(entries.length - SHOWN)} more</li>}
    </ul>
  );
}
