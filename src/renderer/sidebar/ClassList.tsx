import { Ellipsis, Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { ClassInfo } from '../../api/projects';
import { number } from '../../api/wording';
import { paletteColour } from '../parts/appearance';
import { IconButton, Menu, Swatch } from '../parts/controls';
import { askText } from '../parts/prompts';
import { notify, send } from '../parts/Toasts';
import { classKeys, useWorkspace } from '../workspace/context';
import { pickClass } from './ClassPicker';

function NewClass(): ReactNode {
  const [name, setName] = useState('');
  return (
    <form
      className="entry new-class"
      onSubmit={(event) => {
        event.preventDefault();
        if (name.trim()) send('classes.add', { name });
        setName('');
      }}
    >
      <Plus />
      <input
        aria-label="Add class"
        placeholder="Add class"
        maxLength={200}
        value={name}
        onChange={(event) => setName(event.target.value)}
        onKeyDown={({ key, currentTarget }) => key === 'Escape' && currentTarget.blur()}
      />
    </form>
  );
}

export function ClassList({ isActive }: { isActive: boolean }): ReactNode {
  const { project, view, show } = useWorkspace();
  const keys = classKeys(project);

  async function rename({ id, name: initial }: ClassInfo): Promise<void> {
    const name = await askText({ title: 'Rename the class', label: 'Name', action: 'Rename', initial });
    if (name) send('classes.rename', { id, name });
  }
  async function merge({ id, name }: ClassInfo): Promise<void> {
    const into = await pickClass(
      `Merge “${name}” into`,
      project.classes.filter((other) => other.id !== id),
      false,
    );
    if (typeof into === 'number') send('classes.merge', { id, into });
  }
  function remove({ id, name }: ClassInfo): void {
    send('classes.delete', { id });
    notify(`Deleted “${name}”. Undo brings it back, with its labels.`);
  }

  return (
    <section className="classes">
      <h2 className="heading">Classes</h2>
      <ul>
        {project.classes.map((each, i) => (
          <li key={each.id} className="with-menu">
            <button
              type="button"
              className="entry"
              title={each.name}
              aria-current={isActive && view.filters.some(({ filter }) => filter.kind === 'class' && filter.id === each.id)}
              onClick={() => show({ kind: 'class', id: each.id }, each.name)}
            >
              <kbd className={keys[i] ? undefined : 'unused'}>{keys[i]}</kbd>
              <Swatch colour={paletteColour(each.colour)} />
              <span className="grow truncate">{each.name}</span>
              <small>{number(each.labelled)}</small>
            </button>
            <Menu
              entries={[
                { label: 'Rename…', run: () => rename(each) },
                { label: 'Merge into…', disabled: project.classes.length < 2, run: () => merge(each) },
                { label: 'Delete', run: () => remove(each) },
              ]}
            >
              <IconButton label={`Edit ${each.name}`} icon={Ellipsis} />
            </Menu>
          </li>
        ))}
      </ul>
      <NewClass />
    </section>
  );
}
