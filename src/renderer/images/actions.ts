import type { ItemList } from '../../api/items';
import { counted } from '../../api/wording';
import { call } from '../backend/connection';
import { attempt } from '../parts/Toasts';
import { pickClass } from '../sidebar/ClassPicker';
import { classKeys, classLook, type WorkspaceState } from '../workspace/context';

export interface Action {
  key: string;
  title: string;
  run(): void;
}

/** Edits are sent one after another, so that fast keys land in order. */
let queue: Promise<unknown> = Promise.resolve();

/** What can be done to the chosen places, by key or by button. `advance` moves on to the next item. */
export function actionsOn(
  { project, run, view }: WorkspaceState,
  list: ItemList,
  places: number[],
  advance: (saved: Promise<unknown>) => void,
): { labels: Action[]; others: Action[] } {
  const { kind } = view.filters[0].filter;
  const ids = places.map((place) => list.ids[place]);
  const as = kind === 'spot-check' || kind === 'truth' ? 'truth' : 'label';
  const perform = (edit: () => Promise<unknown>): void => {
    queue = queue.then(() => attempt(edit));
    advance(queue);
  };
  const action = (key: string, title: string, edit: () => Promise<unknown>): Action => ({ key, title, run: () => perform(edit) });

  async function labelByName(): Promise<void> {
    const picked = await pickClass(`Label ${counted(ids.length, 'item')}`, project.classes, true);
    if (picked === undefined) return;
    perform(async () =>
      call('labels.set', { ids, as, classId: typeof picked === 'number' ? picked : await call('classes.add', { name: picked }) }),
    );
  }
  async function toggleExcluded(): Promise<unknown> {
    const [first] = await call('items.get', { ids: ids.slice(0, 1) });
    return call('labels.exclude', { ids, excluded: !first.excluded });
  }
  const fixes = (): { id: number; name: string }[] =>
    places.flatMap((place) => {
      const likelier = classLook(project, list.suggestedClasses?.[place] ?? null);
      return likelier ? { id: list.ids[place], name: likelier.name } : [];
    });

  const others: (Action | false | undefined)[] = [
    { key: 'L', title: 'Label', run: labelByName },
    kind === 'suspect' && action('F', 'Fix', () => call('labels.fix', { fixes: fixes() })),
    kind === 'suspect' && action('C', 'Confirm', () => call('labels.confirm', { ids })),
    kind === 'truth' && action('T', 'Make labels', () => call('labels.reveal', { ids })),
    run &&
      !run.settings.cluster &&
      as === 'label' &&
      kind !== 'suspect' &&
      action('A', 'Accept', () => call('labels.accept', { run: run.run, ids })),
    action('X', kind === 'excluded' ? 'Bring back' : 'Exclude', toggleExcluded),
    action('Del', 'Clear', () => call('labels.set', { ids, as, classId: null })),
  ];
  return {
    labels: classKeys(project).map((key, i) =>
      action(key, project.classes[i].name, () => call('labels.set', { ids, as, classId: project.classes[i].id })),
    ),
    others: others.filter((each): each is Action => Boolean(each)),
  };
}

/** Digits go by their place on the keyboard too, for layouts on which they need Shift. */
export const keyName = ({ key, code, shiftKey }: KeyboardEvent): string =>
  key === 'Delete' || key === 'Backspace' ? 'Del' : !shiftKey && code.startsWith('Digit') ? code.slice(-1) : key.toUpperCase();
