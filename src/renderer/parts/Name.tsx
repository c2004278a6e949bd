import type { ReactNode } from 'react';

/** Text that, short of room, loses its first `cuttable` characters before any of the rest. */
export const Name = ({ text, cuttable }: { text: string; cuttable: number }): ReactNode => (
  <span className="name">
    {cuttable > 0 && <span className="shared">{text.slice(0, cuttable)}</span>}
    <span>{text.slice(cuttable)}</span>
  </span>
);
