import { ChevronDown, Plus } from 'lucide-react';
import { type CSSProperties, type MouseEvent, type ReactNode, type RefObject, useState } from 'react';
import { namesIn } from '../../api/class-names';
import { paletteColour } from '../../api/colours';
import { orderOf } from '../../api/grades';
import type { ClassInfo } from '../../api/projects';
import { number } from '../../api/wording';
import { placesWhere } from '../../model/numeric/arrays';
import { call } from '../backend/connection';
import { pickClass } from '../dialogs/ClassPicker';
import { Swatch } from '../parts/controls';
import { EntryWithMenu } from '../parts/EntryWithMenu';
import type { MenuEntry } from '../parts/menus';
import { askText } from '../parts/prompts';
import { attempt, notifyUndoable, send } from '../parts/Toasts';
import { useOneTabStop } from '../parts/useOneTabStop';
import { useSize } from '../parts/useSize';
import { ClassName } from '../workspace/ClassName';
import {
  classKeys,
  groupLook,
  type ShownRun,
  showsClasses,
  showsClusters,
  sizeOfGroup,
  useWorkspace,
} from '../workspace/context';
import { narrowTo, openClass, predictedAs, showGroup, showInScope, shownClass } from '../workspace/view';
import { type OrderingProps, orderEntries, useOrdering } from './class-order';

/** That of `.entry`, in pixels. */
const ROW_HEIGHT = 28;

export function NewName({ label, add }: { label: string; add(names: string[]): void }): ReactNode {
  const [name, setName] = useState('');
  return (
    <form
      className="entry new-class"
      onSubmit={(event) => {
        event.preventDefault();
        if (name.trim()) add([name]);
        setName('');
      }}
    >
      <Plus />
      <input
        aria-label={label}
        placeholder={label}
        maxLength={200}
        value={name}
        onChange={(event) => setName(event.target.value)}
        onPaste={(event) => {
          const text = event.clipboardData.getData('text');
          if (!/[\n\t]/.test(text.trim())) return;
          event.preventDefault();
          add(namesIn(text));
        }}
        onKeyDown={({ key, currentTarget }) => key === 'Escape' && currentTarget.blur()}
      />
    </form>
  );
}

async function rename({ id, name: initial }: ClassInfo): Promise<void> {
  const name = await askText({ title: 'Rename the class', label: 'Name', action: 'Rename', initial });
  if (name) send('classes.rename', { id, name });
}

async function describe({ name, description }: ClassInfo): Promise<void> {
  const text = await askText({
    title: `Describe “${name}”`,
    label: 'What it looks like, in English',
    action: 'Describe',
    initial: description ?? name,
    help: 'The network reads this in place of the name. For example, “empty” could be “a forest path with no animal”.',
  });
  if (text) send('classes.name', { descriptions: [{ name, text }] });
}

async function merge({ id, name }: ClassInfo, classes: ClassInfo[]): Promise<void> {
  const others = classes.filter((other) => other.id !== id);
  const into = await pickClass(`Merge “${name}” into`, others, false);
  if (typeof into === 'number') send('classes.merge', { id, into });
}

async function remove({ id, name }: ClassInfo): Promise<void> {
  await call('classes.delete', { id });
  notifyUndoable(`Deleted “${name}”.`);
}

/** How many rows of a list lie below its lower edge. */
function useRowsBelow(list: RefObject<HTMLElement | null>, rows: number): [number, () => void] {
  const [scrolled, setScrolled] = useState(0);
  const { height } = useSize(list);
  const below = height > 0 ? Math.round(rows - (scrolled + height) / ROW_HEIGHT) : 0;
  return [Math.max(0, below), () => setScrolled(list.current?.scrollTop ?? 0)];
}

function ClassEntry({
  info,
  shortcut,
  predicted,
  ordering,
}: {
  info: ClassInfo;
  shortcut?: string;
  predicted?: number;
  ordering: OrderingProps;
}): ReactNode {
  const { project, view } = useWorkspace();
  const { id, name, colour, labelled, answered } = info;
  const assigned = predicted === undefined ? undefined : answered + predicted;
  const isOutside = info.grade === null && project.classes[0].grade !== null;
  function open({ target, shiftKey }: MouseEvent): void {
    const side =
      assigned !== undefined && !(target as Element).matches('.labelled-count') ? 'assigned' : 'labelled';
    if (shiftKey) narrowTo({ kind: side === 'assigned' ? side : 'class', id });
    else openClass(id, side);
  }
  const byConfidence = (order: 'most' | 'least'): MenuEntry => ({
    label: `Show predicted, ${order} confident first`,
    disabled: !predicted,
    run: () => showInScope(predictedAs(id), `${order}-confident`),
  });
  return (
    <EntryWithMenu
      title={`${name}${isOutside ? ', which is not a grade' : ''}${info.description ? ` (${info.description})` : ''}: ${number(labelled)} labelled${assigned === undefined ? '' : `, ${number(assigned)} assigned in all`}`}
      aria-current={view.screen === 'images' && shownClass(view) === id}
      onClick={open}
      {...ordering}
      data-outside={isOutside || undefined}
      menuLabel={`Edit ${name}`}
      menu={[
        { label: 'Show labelled', run: () => openClass(id, 'labelled') },
        byConfidence('most'),
        byConfidence('least'),
        'line',
        { label: 'Rename…', run: () => rename(info) },
        ...(project.hasImages ? [{ label: 'Describe…', run: () => describe(info) }] : []),
        {
          label: 'Merge into…',
          disabled: project.classes.length < 2,
          run: () => merge(info, project.classes),
        },
        { label: 'Delete', run: () => attempt(() => remove(info)) },
        'line',
        ...orderEntries(project, info),
      ]}
    >
      <kbd className={shortcut ? undefined : 'unused'}>{shortcut}</kbd>
      <Swatch colour={paletteColour(colour)} />
      <ClassName name={name} />
      <small className="labelled-count">{number(labelled)}</small>
      {assigned !== undefined && <small className="assigned-count">{number(assigned)}</small>}
    </EntryWithMenu>
  );
}

/** A cluster, or a group that may be a new class. */
function GroupEntry({ run, group }: { run: ShownRun; group: number }): ReactNode {
  const workspace = useWorkspace();
  const { project, view } = workspace;
  const { name, colour } = groupLook(project, run, group);
  const [{ filter }] = view.filters;
  const isShown = view.screen === 'images' && filter.kind === 'predicted' && filter.group === group;
  return (
    <li>
      <button
        type="button"
        className="entry"
        title={name}
        aria-current={isShown}
        onClick={() => showGroup(run, group)}
      >
        <kbd className="unused" />
        <Swatch colour={colour} />
        <ClassName name={name} />
        <small className="assigned-count">{number(sizeOfGroup(workspace, group))}</small>
      </button>
    </li>
  );
}

export function ClassList(): ReactNode {
  const { project, run, groups } = useWorkspace();
  const keys = classKeys(project);
  const orderingOf = useOrdering(project);
  const oneTabStop = useOneTabStop<HTMLUListElement>();
  const classless = placesWhere(
    groups.length,
    (group) =>
      !groups[group].isDeleted &&
      groups[group].classId === null &&
      groups[group].namedAs === null &&
      (groups[group].unlabelled > 0 || showsClusters(run)),
  );
  const [below, onScroll] = useRowsBelow(oneTabStop.ref, project.classes.length + classless.length);
  const assigns = showsClasses(run) || project.classes.some(({ labelled, answered }) => answered > labelled);
  const predicted = new Map<number | null, number>();
  for (const { classId, unlabelled } of groups)
    predicted.set(classId, (predicted.get(classId) ?? 0) + unlabelled);
  const digits = number(
    Math.max(0, ...project.classes.map(({ id, answered }) => answered + (predicted.get(id) ?? 0))),
  ).length;

  return (
    <section className="classes" style={{ '--digits': digits } as CSSProperties}>
      <header className="row">
        <h2 className="heading grow">{orderOf(project.classes).length > 0 ? 'Grades' : 'Classes'}</h2>
        {project.classes.length > 0 && <small>{assigns ? 'labelled · assigned' : 'labelled'}</small>}
      </header>
      <ul {...oneTabStop} onScroll={onScroll}>
        {project.classes.map((each, i) => (
          <ClassEntry
            key={each.id}
            info={each}
            shortcut={keys[i]}
            ordering={orderingOf(i)}
            predicted={assigns ? (predicted.get(each.id) ?? 0) : undefined}
          />
        ))}
        {run && classless.map((group) => <GroupEntry key={`group ${group}`} run={run} group={group} />)}
      </ul>
      <div className="list-end">
        <NewName
          label="Add class"
          add={(names) =>
            names.length > 1 ? send('classes.name', { names }) : send('classes.add', { name: names[0] })
          }
        />
        {below > 0 && (
          <button
            type="button"
            className="more"
            tabIndex={-1}
            onClick={() =>
              oneTabStop.ref.current?.scrollBy({
                top: oneTabStop.ref.current.clientHeight - ROW_HEIGHT,
                behavior: 'smooth',
              })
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
