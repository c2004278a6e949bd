import type { ReactNode } from 'react';
import { type Assume, type Assumption, warningCodeOf } from '../../api/assumptions';
import type { Warning } from '../../api/warnings';
import { Select } from '../parts/controls';
import './dialogs.css';

/** The warnings that the list of assumptions does not show already. */
export const otherWarnings = ({
  warnings,
  assumptions,
}: {
  warnings: Warning[];
  assumptions: Assumption[];
}): Warning[] => warnings.filter(({ code }) => !assumptions.some(({ name }) => warningCodeOf(name) === code));

interface Props {
  made: Assumption[] | undefined;
  chosen: Assume;
  onChange(chosen: Assume): void;
}

export function Assumptions({ made = [], chosen, onChange }: Props): ReactNode {
  if (made.length === 0) return null;
  return (
    <ul className="assumptions" aria-label="Assumptions">
      {made.map(({ name, reason, value, options }) => {
        const titled = options.map((each): [string, string] => [
          each.value,
          each.deed[0].toUpperCase() + each.deed.slice(1),
        ]);
        return (
          <li key={name}>
            <span>{reason}</span>
            <Select
              label={reason}
              value={chosen?.[name] ?? value ?? ''}
              options={value === null ? [['', 'Choose'], ...titled] : titled}
              onChange={(next) => next && onChange({ ...chosen, [name]: next })}
            />
          </li>
        );
      })}
    </ul>
  );
}
