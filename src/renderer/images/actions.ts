import type { ItemList } from '../../api/items';
import type { Role } from '../../api/labels';
import { type Noun, nounOf } from '../../api/nouns';
import { UNNAMED_QUESTION } from '../../api/questions';
import type { Input } from '../../api/requests';
import { counted } from '../../api/wording';
import { call, desktop } from '../backend/connection';
import { pickClass } from '../dialogs/ClassPicker';
import type { MenuEntries, MenuEntry } from '../parts/menus';
import { explain, notify, notifyUndoable } from '../parts/Toasts';
import {
  classKeys,
  classLook,
  itemUnit,
  showsClasses,
  tagsOf,
  type WorkspaceState,
} from '../workspace/context';
import { enqueue } from '../workspace/edits';
import { hasFilter, showItems, shownPicture, type View } from '../workspace/view';
import type { Frames } from './useFrames';

export interface Action {
  /** As `keyName` gives it, or empty. */
  key: string;
  title: string;
  /** Of a class or a tag, in the palette. */
  colour?: number;
  run(): void;
}

export interface Actions {
  /** What the labels answer. */
  heading: string;
  /** One for each class that has a key. */
  labels: Action[];
  /** The everyday ones, which have buttons. */
  edits: Action[];
  /** Those that are only in the menu. */
  more: Action[];
}

type Maybe<Value> = Value | false | undefined;
const present = (actions: Maybe<Action>[]): Action[] => actions.filter((action) => !!action);

/** What an answer given in this list counts as. */
export const roleIn = (view: View): Role =>
  hasFilter(view, 'spot-check') || hasFilter(view, 'checked')
    ? 'check'
    : hasFilter(view, 'truth')
      ? 'truth'
      : 'label';

/** In these lists the number keys answer yes or no to the open tag, where elsewhere they toggle the tags. */
export const asksOfOneTag = (view: View, as: Role = roleIn(view)): boolean =>
  as !== 'label' || hasFilter(view, 'suspect') || hasFilter(view, 'disagreements');

/** Such as "That image has". */
const thoseHave = (noun: Noun, count: number): string =>
  count === 1 ? `That ${noun.one} has` : `Those ${noun.many} have`;

async function accept({ noun, ask }: WorkspaceState, run: number, ids: number[]): Promise<void> {
  const accepted = await ask('labels.accept', { run, ids });
  const rest = ids.length - accepted;
  if (accepted === 0) explain(`${thoseHave(noun, rest)} an answer already.`);
  else if (ids.length > 1)
    notifyUndoable(
      `Accepted ${counted(accepted, 'prediction')}.${rest > 0 ? ` ${noun.count(rest)} had an answer already.` : ''}`,
    );
}

async function toggleExcluded({ noun, ask }: WorkspaceState, ids: number[], wanted: boolean): Promise<void> {
  const excluded = await ask('items.toggleExcluded', { ids, excluded: wanted });
  const chosen = noun.count(ids.length);
  if (excluded !== wanted) notifyUndoable(excluded ? `Excluded ${chosen} again.` : `Brought back ${chosen}.`);
}

const CLEAR_EVERYONES = 'Clear everyone’s answers';

async function clear({ noun, ask }: WorkspaceState, input: Input<'answers.clear'>): Promise<void> {
  const { cleared, checks, left, colleagues } = await ask('answers.clear', input);
  if (left > 0) {
    const names = new Intl.ListFormat('en-GB').format(colleagues);
    const holders = input.ids.length === 1 ? `that ${noun.one}` : noun.count(left);
    explain(
      `Del clears only your own answers, and ${holders} ${left === 1 ? 'has' : 'have'} one from ${names}. Label it to overrule that, or right-click and choose “${CLEAR_EVERYONES}”.`,
    );
  } else if (cleared === 0) explain(`${thoseHave(noun, input.ids.length)} no answer to clear.`);
  else if (input.everyones) notifyUndoable(`Cleared everyone’s answers for ${noun.count(cleared)}.`);
  else if (checks > 0 && input.as === 'label') notifyUndoable(`Cleared ${counted(checks, 'spot check')}.`);
}

async function remove({ project, ask }: WorkspaceState, ids: number[]): Promise<void> {
  const { removed } = await ask('items.remove', { ids });
  const items = nounOf(itemUnit(project)).count(removed);
  notifyUndoable(`Removed ${items} from the project. Your files are untouched.`);
}

async function copyPath(id: number): Promise<void> {
  const { file } = await call('items.details', { id });
  await navigator.clipboard.writeText(file);
  notify(`Copied ${file}`);
}

async function showInPicture(region: number): Promise<void> {
  const [{ picture }] = await call('items.get', { ids: [region] });
  shownPicture.set({ picture: picture ?? region, region: picture === null ? undefined : region });
}

async function showNeighbours(id: number): Promise<void> {
  const [{ path }] = await call('items.get', { ids: [id] });
  showItems(
    path.includes('/') ? { kind: 'folder', path: path.slice(0, path.lastIndexOf('/')) } : { kind: 'all' },
  );
}

/** What can be done to the chosen places, by key, button or menu. `advance` moves on to the next item. */
export function actionsOn(
  workspace: WorkspaceState,
  list: ItemList,
  places: number[],
  advance: () => void,
  as: Role = roleIn(workspace.view),
): Actions {
  const { project, noun, ask, run, view } = workspace;
  const { usualAnswer } = workspace.task;
  const ids = places.map((place) => list.ids[place]);
  const perform = (change: () => Promise<unknown>): void => {
    enqueue(change);
    advance();
  };
  const edit = (key: string, title: string, change: () => Promise<unknown>): Action => ({
    key,
    title,
    run: () => perform(change),
  });
  const other = (key: string, title: string, task: () => Promise<unknown>): Action => ({
    key,
    title,
    run: () => enqueue(task),
  });

  async function labelByName(): Promise<void> {
    const picked = await pickClass(`Label ${noun.count(ids.length)}`, project.classes, true);
    if (picked === undefined) return;
    perform(async () =>
      ask('labels.set', {
        ids,
        as,
        classId: typeof picked === 'number' ? picked : await call('classes.add', { name: picked }),
      }),
    );
  }
  const fixes = (): { id: number; name: string }[] =>
    places.flatMap((place) => {
      const likelier = classLook(project, list.suggestedClasses?.[place] ?? null);
      return likelier ? { id: list.ids[place], name: likelier.name } : [];
    });

  const doubtsLabels = hasFilter(view, 'suspect');
  const togglesTags = project.question.isTag && !asksOfOneTag(view, as);
  const excludes = !hasFilter(view, 'excluded');
  const isOne = ids.length === 1;
  const { name: asked } = project.question;
  return {
    heading: togglesTags ? 'Tags' : asked === UNNAMED_QUESTION ? 'Label as' : `${asked}?`,
    labels: togglesTags
      ? tagsOf(project).map(({ id: tag, name }, i) => ({
          ...other(i < 10 ? String((i + 1) % 10) : '', name, () => ask('tags.toggle', { tag, ids })),
          colour: i,
        }))
      : classKeys(project).map((key, i) => ({
          ...edit(key, project.classes[i].name, () =>
            ask('labels.set', { ids, as, classId: project.classes[i].id }),
          ),
          colour: project.classes[i].colour,
        })),
    edits: present([
      togglesTags
        ? edit('O', 'No other tags', () => ask('tags.denyOthers', { ids }))
        : { key: 'L', title: 'Label', run: labelByName },
      usualAnswer !== undefined &&
        edit(usualAnswer.key, usualAnswer.title, async () =>
          ask('labels.set', { ids, as, classId: await usualAnswer.classFor(project) }),
        ),
      doubtsLabels && edit('F', 'Fix', () => ask('labels.fix', { fixes: fixes() })),
      doubtsLabels && edit('C', 'Confirm', () => ask('labels.confirm', { ids })),
      as === 'truth' && edit('T', 'Make labels', () => ask('labels.reveal', { ids })),
      run &&
        showsClasses(run) &&
        as === 'label' &&
        !doubtsLabels &&
        edit('A', 'Accept', () => accept(workspace, run.run, ids)),
      edit('X', excludes ? 'Exclude' : 'Bring back', () => toggleExcluded(workspace, ids, excludes)),
      edit('Del', 'Clear', () => clear(workspace, { ids, as, ofAllTags: togglesTags })),
    ]),
    more: present([
      project.regions !== null &&
        as === 'label' &&
        other('P', 'Show it in its picture', () => showInPicture(ids[0])),
      { key: 'S', title: 'Find similar', run: () => showItems({ kind: 'similar', ids }) },
      isOne && other('', 'Show others from its folder', () => showNeighbours(ids[0])),
      isOne &&
        (desktop
          ? other('', 'Show in folder', async () => desktop?.reveal(ids[0]))
          : other('', 'Copy its path', () => copyPath(ids[0]))),
      project.hasColleagues &&
        other('', CLEAR_EVERYONES, () =>
          clear(workspace, { ids, as, ofAllTags: togglesTags, everyones: true }),
        ),
      other('Shift+Del', 'Remove from the project', () => remove(workspace, ids)),
    ]),
  };
}

/** What can be done to the one item of a case that is on show. An answer moves on to its next. */
export function actionsOnFrame(workspace: WorkspaceState, { ids, place, moveTo }: Frames): Actions {
  const noun = nounOf(itemUnit(workspace.project));
  const ofItems = { ...workspace, byCase: false, noun, ask: call };
  const actions = actionsOn(ofItems, { ids }, [place], () => moveTo(place + 1));
  return { ...actions, heading: `${actions.heading} (only this ${noun.one})` };
}

function whyNot({ project, noun, run, view }: WorkspaceState, key: string): string | undefined {
  const hasTags = project.question.isTag && !asksOfOneTag(view);
  if (/^\d$/.test(key))
    return hasTags ? `No tag has the key ${key}.` : `No class has the key ${key}. Press L to label by name.`;

  return {
    A: showsClasses(run)
      ? 'This list needs your own answers, so nothing can be accepted here.'
      : 'There are no predictions to accept. Classify first.',
    C: 'C confirms a label in the list of suspect labels.',
    F: 'F fixes a label in the list of suspect labels.',
    G: 'G marks a part as fine when you are finding faults.',
    L: 'A tag has only yes and no. Press its number to turn it on or off.',
    O: `O says that ${noun.a} has no other tags, when you are tagging.`,
    P:
      project.regions === null
        ? 'These images are not cut into regions.'
        : 'The picture would give away other answers, so this list does not show it.',
    T: 'T makes labels in the list of withheld truth.',
  }[key];
}

/** For a key that no action took. Returns whether it is one of theirs, and so has been explained. */
export function explainKey(workspace: WorkspaceState, key: string, selected: number): boolean {
  const isOffered = Object.values(actionsOn(workspace, { ids: [] }, [], () => {}))
    .flat()
    .some((action) => action.key === key);
  const reason = isOffered && selected === 0 ? `Select ${workspace.noun.a} first.` : whyNot(workspace, key);
  if (reason) explain(reason);
  return reason !== undefined;
}

export function menuOf({ labels, edits: [byName, ...edits], more }: Actions): MenuEntries {
  const entry = ({ key, title, run }: Action): MenuEntry => ({ label: title, hint: key, run });
  return [
    {
      label: 'Label as',
      entries: [
        ...labels.map(entry),
        'line',
        entry(byName.key === 'L' ? { ...byName, title: 'Another class…' } : byName),
      ],
    },
    ...edits.map(entry),
    'line',
    ...more.map(entry),
  ];
}

/** Digits go by their place on the keyboard too, for layouts on which they need Shift. */
export function keyName({ key, code, shiftKey }: KeyboardEvent): string {
  if (key === 'Delete' || key === 'Backspace') return shiftKey ? 'Shift+Del' : 'Del';
  return !shiftKey && code.startsWith('Digit') ? code.slice(-1) : key.toUpperCase();
}
