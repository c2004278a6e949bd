import type { ReactNode, SyntheticEvent } from 'react';
import { preference, usePreference } from '../backend/preferences';

/** The titles of the parts that are open. They stay so in every project. */
const openParts = preference<string[]>('app', 'openResults', []);

/** A part of Results that does no work until it is asked for. */
export function FoldOut({ title, children }: { title: string; children: ReactNode }): ReactNode {
  const [open, setOpen] = usePreference(openParts);
  const isOpen = open.includes(title);
  function remember({ currentTarget, target }: SyntheticEvent<HTMLDetailsElement>): void {
    if (target !== currentTarget || currentTarget.open === isOpen) return;
    setOpen(isOpen ? open.filter((each) => each !== title) : [...open, title]);
  }
  return (
    <details className="fold-out statistics" open={isOpen} onToggle={remember}>
      <summary>{title}</summary>
      {isOpen && <div>{children}</div>}
    </details>
  );
}
