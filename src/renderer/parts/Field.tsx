import { type ReactNode, useState } from 'react';

/** One row of the settings: a name, its controls, and a line of help below. */
export function Field({
  name,
  help,
  children,
}: {
  name: string;
  help?: string;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="field">
      <span>{name}</span>
      <div className="row">{children}</div>
      {help && <small>{help}</small>}
    </div>
  );
}

interface NumberProps {
  label: string;
  value?: number;
  /** Shown while it is empty, which leaves the choice to Skewmix. */
  usual: string;
  onChange(value?: number): void;
}

export function NumberInput({ label, value, usual, onChange }: NumberProps): ReactNode {
  // While it has the focus it shows what was typed, which may be only half a number.
  const [typed, setTyped] = useState<string | null>(null);
  return (
    <input
      type="number"
      aria-label={label}
      min={0}
      step="any"
      placeholder={usual}
      value={typed ?? value ?? ''}
      onBlur={() => setTyped(null)}
      onChange={({ target }) => {
        setTyped(target.value);
        onChange(target.value === '' ? undefined : target.valueAsNumber);
      }}
    />
  );
}

type Pair = [number | undefined, number | undefined];

interface PairProps {
  labels: [string, string];
  between: string;
  usual: string;
  value: Pair;
  onChange(pair: Pair): void;
}

/** Two numbers of which either may be left empty while the other is typed. */
export function NumberPair({ labels, between, usual, value, onChange }: PairProps): ReactNode {
  const [typed, setTyped] = useState(value);
  function change(pair: Pair): void {
    setTyped(pair);
    onChange(pair);
  }
  const isSet = (pair: Pair): boolean => Boolean(pair[0] || pair[1]);
  const [first, second] = isSet(value) && isSet(typed) ? typed : value;
  return (
    <>
      <NumberInput
        label={labels[0]}
        usual={usual}
        value={first}
        onChange={(next) => change([next, second])}
      />
      {between}
      <NumberInput
        label={labels[1]}
        usual={usual}
        value={second}
        onChange={(next) => change([first, next])}
      />
    </>
  );
}
