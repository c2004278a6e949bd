import { type KeyboardEvent, type ReactNode, useId, useState } from 'react';
import { clamp } from '../../model/numeric/arrays';
import { Dialog } from './Dialog';

export interface Choice<Value> {
  key: string | number;
  value: Value;
  content: ReactNode;
}

interface Props<Value> {
  title: string;
  /** Of the text box. */
  label: string;
  placeholder: string;
  text: string;
  onText(text: string): void;
  /** Enter takes the first, unless the arrow keys have moved on. */
  choices: Choice<Value>[];
  close(value?: Value): void;
}

/** A dialog in which typing narrows a list. */
export function Picker<Value>({
  title,
  label,
  placeholder,
  text,
  onText,
  choices,
  close,
}: Props<Value>): ReactNode {
  const [place, setPlace] = useState(0);
  const listId = useId();
  const reveal = (element: HTMLElement | null): void => void element?.scrollIntoView({ block: 'nearest' });

  function move(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    setPlace(clamp(place + step, 0, Math.max(0, choices.length - 1)));
  }
  return (
    <Dialog
      title={title}
      onClose={close}
      action={{ label: 'Choose', run: () => close(choices[place].value), disabled: !choices[place] }}
    >
      <input
        type="text"
        role="combobox"
        aria-label={label}
        aria-expanded
        aria-autocomplete="list"
        aria-controls={listId}
        aria-activedescendant={choices[place] && `${listId}-${place}`}
        placeholder={placeholder}
        value={text}
        onKeyDown={move}
        onChange={(event) => {
          onText(event.target.value);
          setPlace(0);
        }}
      />
      <div id={listId} className="choices" role="listbox" aria-label="Choices">
        {choices.map(({ key, value, content }, i) => (
          <button
            key={key}
            ref={i === place ? reveal : undefined}
            type="button"
            id={`${listId}-${i}`}
            role="option"
            tabIndex={i === place ? 0 : -1}
            aria-selected={i === place}
            onClick={() => close(value)}
          >
            {content}
          </button>
        ))}
      </div>
    </Dialog>
  );
}
