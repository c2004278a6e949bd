import { ChevronDown, Plus } from 'lucide-react';
import { type CSSProperties, type MouseEvent, type ReactNode, type RefObject, useState } from 'react';
import type { ClassInfo } from '../../api/projects';
import { number } from '../../api/wording';
import { call } from '../backend/connection';
import { paletteColour } from '../parts/appearance';
import { Swatch } from '../parts/controls';
import { EntryWithMenu } from '../parts/EntryWithMenu';
import type { MenuEntry } from '../parts/menus';
import { askText } from '../parts/prompts';
import { attempt, notifyUndoable, send } from '../parts/Toasts';
import { useOneTabStop } from '../parts/useOneTabStop';
import { useSize } from '../parts/useSize';
import { ClassName } from '../workspace/ClassName';
import { classKeys, useWorkspace } from '../workspace/context';
import { narrowTo, openClass, predictedAs, showInScope, shownClass } from '../workspace/view';
import { pickClass } from './ClassPicker';

/** That of `.entry`, in pixels. */
const ROW_HEIGHT = 28;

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

async function rename({ id, name: initial }: ClassInfo): Promise<void> {
  const name = await askText({ title: 'Rename the class', label: 'Name', action: 'Rename', initial });
  if (name) send('classes.rename', { id, name });
}

async function merge({ id, name }: ClassInfo, classes: ClassInfo[]): Promise<void> {
  const others = classes.filter((other) => other.id !== id);
  const into = await pickClass(`Merge “${name}” into`, others, false);
  if (typeof into === 'number') send('classes.merge', { id, into });
}

async function remove({ id, name }: ClassInfo): Promise<void> {
  await call('classes.delete', { id });
  notifyUndoable(`Deleted “${name}” and its labels.`);
}

/** How many rows of a list lie below its lower edge. */
function useRowsBelow(list: RefObject<HTMLElement | null>, rows: number): [number, () => void] {
  const [scrolled, setScrolled] = useState(0);
  const { height } = useSize(list);
  const below = height > 0 ? Math.round(rows - (scrolled + height) / ROW_HEIGHT) : 0;
  return [Math.max(0, below), () => setScrolled(list.current?.scrollTop ?? 0)];
}

function ClassEntry({ info, shortcut, predicted }: { info: ClassInfo; shortcut?: string; predicted?: number }): ReactNode {
  const { project, view } = useWorkspace();
  const { id, name, colour, labelled } = info;
  function open({ target, shiftKey }: MouseEvent): void {
    const side = predicted && !(target as Element).matches('.labelled-count') ? 'predicted' : 'labelled';
    if (shiftKey) narrowTo({ kind: side === 'predicted' ? 'predicted-class' : 'class', id });
    else openClass(id, side);
  }
  const byConfidence = (order: 'most' | 'least'): MenuEntry => ({
    label: `Show predicted, ${order} confident first`,
    disabled: !predicted,
    run: () => showInScope(predictedAs(id), `${order}-confident`),
  });
  return (
    <EntryWithMenu
      title={`${name}: ${number(labelled)} labelled${predicted === undefined ? '' : `, ${number(predicted)} more predicted`}`}
      aria-current={view.screen === 'images' && shownClass(view) === id}
      onClick={open}
      menuLabel={`Edit ${name}`}
      menu={[
        { label: 'Show labelled', run: () => openClass(id, 'labelled') },
        byConfidence('most'),
        byConfidence('least'),
        'line',
        { label: 'Rename…', run: () => rename(info) },
        { label: 'Merge into…', disabled: project.classes.length < 2, run: () => merge(info, project.classes) },
        { label: 'Delete', run: () => attempt(() => remove(info)) },
      ]}
    >
      <kbd className={shortcut ? undefined : 'unused'}>{shortcut}</kbd>
      <Swatch colour={paletteColour(colour)} />
      <ClassName name={name} />
      <small className="labelled-count">{number(labelled)}</small>
      {predicted !== undefined && <small className="predicted-count">{number(predicted)}</small>}
    </EntryWithMenu>
  );
}

export function ClassList(): ReactNode {
  const { project, run, groups } = useWorkspace();
  const keys = classKeys(project);
  const oneTabStop = useOneTabStop<HTMLUListElement>();
  const [below, onScroll] = useRowsBelow(oneTabStop.ref, project.classes.length);
  const predicts = run && !run.settings.cluster ? run.predicts : undefined;
  const predicted = new Map<number | null, number>();
  for (const [group, { classId }] of predicts?.entries() ?? [])
    predicted.set(classId, (predicted.get(classId) ?? 0) + (groups[group]?.unlabelled ?? 0));
  const digits = number(Math.max(0, ...predicted.values())).length;

  return (
    <section className="classes" style={{ '--digits': digits } as CSSProperties}>
      <header className="row">
        <h2 className="heading grow">Classes</h2>
        {project.classes.length > 0 && <small>{predicts ? 'labelled · predicted' : 'labelled'}</small>}
      </header>
      <ul {...oneTabStop} onScroll={onScroll}>
        {project.classes.map((each, i) => (
          <ClassEntry key={each.id} info={each} shortcut={keys[i]} predicted={predicts && (predicted.get(each.id) ?? 0)} />
        ))}
      </ul>
      <div className="list-end">
        <NewClass />
        {below > 0 && (
          <button
            type="button"
            className="more"
            tabIndex={-1}
            onClick={() =>
              oneTabStop.ref.current?.scrollBy({ top: oneTabStop.ref.current.clientHeight - ROW_HEIGHT, behavior: 'smooth' })
            }
          >
            {number(below)} more
            <ChevronDown />
          </button>
        )}
      </div>
    </section>
  );
}
