import { Plus } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useState } from 'react';
import type { ClassInfo } from '../../api/projects';
import { clamp } from '../../model/numeric/arrays';
import { paletteColour } from '../parts/appearance';
import { Swatch } from '../parts/controls';
import { Dialog, showDialog } from '../parts/Dialog';

/** A class's id, or the name for a new one. */
type Picked = number | string;

function ClassPicker({
  title,
  classes,
  canCreate,
  close,
}: {
  title: string;
  classes: ClassInfo[];
  canCreate: boolean;
  close(picked?: Picked): void;
}): ReactNode {
  const [text, setText] = useState('');
  const [place, setPlace] = useState(0);
  const typed = text.trim();
  const found = classes
    .filter(({ name }) => name.toLowerCase().includes(typed.toLowerCase()))
    .sort((a, b) => Number(b.name === typed) - Number(a.name === typed));
  const offersNew = canCreate && typed !== '' && found[0]?.name !== typed;
  const options: Picked[] = [...found.map(({ id }) => id), ...(offersNew ? [typed] : [])];
  const reveal =
    (i: number) =>
    (element: HTMLElement | null): void =>
      void (i === place && element?.scrollIntoView({ block: 'nearest' }));

  function move(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    setPlace(clamp(place + step, 0, options.length - 1));
  }
  return (
    <Dialog
      title={title}
      onClose={close}
      action={{ label: 'Choose', run: () => close(options[place]), disabled: options.length === 0 }}
    >
      <input
        type="text"
        aria-label="Class name"
        placeholder={canCreate ? 'Find a class, or name a new one' : 'Find a class'}
        value={text}
        onKeyDown={move}
        onChange={(event) => {
          setText(event.target.value);
          setPlace(0);
        }}
      />
      <div className="choices">
        {found.map(({ id, name, colour }, i) => (
          <button key={id} ref={reveal(i)} type="button" aria-current={i === place} onClick={() => close(id)}>
            <Swatch colour={paletteColour(colour)} />
            <span className="truncate">{name}</span>
          </button>
        ))}
        {offersNew && (
          <button type="button" aria-current={place === found.length} onClick={() => close(typed)}>
            <Plus />
            <span className="truncate">New class “{typed}”</span>
          </button>
        )}
      </div>
    </Dialog>
  );
}

export const pickClass = (title: string, classes: ClassInfo[], canCreate: boolean): Promise<Picked | undefined> =>
  showDialog<Picked>((close) => <ClassPicker title={title} classes={classes} canCreate={canCreate} close={close} />);
