// What the middle of the window shows. Any component, dialog or plain function may change it.

import type { Screen } from '../../api/events';
import type { Filter, Sort } from '../../api/items';
import type { Run } from '../../api/runs';
import { taskOf } from '../../api/tasks';
import { createSignal } from '../backend/signal';

export interface ViewFilter {
  filter: Filter;
  /** For a filter that cannot name itself, such as a lasso. */
  title?: string;
}

export interface View {
  screen: Screen;
  /** An item must pass them all. The first is the one that the sidebar marks. */
  filters: ViewFilter[];
  sort: Sort;
  /** Goes up whenever the list is asked for, so that showing the same filters again fetches them afresh. */
  serial: number;
}

const FIRST_VIEW: View = {
  screen: 'images',
  filters: [{ filter: { kind: 'all' } }],
  sort: 'default',
  serial: 0,
};

export const currentView = createSignal(FIRST_VIEW);

export const typedSearch = createSignal('');

/** The picture that is open with its regions in place, and the one that is selected. */
export const shownPicture = createSignal<{ picture: number; region?: number } | null>(null);

export function resetView(): void {
  currentView.set(FIRST_VIEW);
  typedSearch.set('');
  shownPicture.set(null);
}

export const showScreen = (screen: Screen): void => currentView.set({ ...currentView.get(), screen });

/** Shows the grid, listed afresh, with these changes. */
export function changeView(changes: Partial<Pick<View, 'filters' | 'sort'>> = {}): void {
  const view = currentView.get();
  shownPicture.set(null);
  currentView.set({ ...view, ...changes, screen: 'images', serial: view.serial + 1 });
}

/** Goes to another list. A click on a figure promises that many items, so a search that was typed for the last list ends. */
function openList(filters: ViewFilter[], sort: Sort): void {
  typedSearch.set('');
  changeView({ filters, sort });
}

/** Shows the items that pass every filter. A title names the first filter, and is needed only for `chosen` and `cell`. */
export function showItems(filters: Filter | Filter[], title?: string, sort: Sort = 'default'): void {
  openList(
    [filters].flat().map((filter, i) => ({ filter, title: i === 0 ? title : undefined })),
    sort,
  );
}

export const showStrangest = (): void => showItems({ kind: 'all' }, undefined, 'least-typical');

/** Shows the items that count as one of the run's groups, most confident first. A cluster holds labelled items too. */
export function showGroup(run: Run, group: number): void {
  const { classId } = run.predicts[group];
  const members: Filter[] = [
    { kind: 'predicted', group },
    ...(taskOf(run).predictsClasses ? [{ kind: 'unlabelled' } as const] : []),
  ];
  showItems(classId === null ? members : { kind: 'assigned', id: classId }, undefined, 'most-confident');
}

export const hasFilter = ({ filters }: View, kind: Filter['kind']): boolean =>
  filters.some(({ filter }) => filter.kind === kind);

/** No image could pass two filters that answer the same question. */
function questionOf(filter: Filter): string {
  if (filter.kind === 'field' || filter.kind === 'answer') return `${filter.kind} ${filter.name}`;
  if (filter.kind === 'period') return `${filter.period} ${filter.name}`;
  if (['unlabelled', 'labelled', 'accepted', 'checked', 'class'].includes(filter.kind)) return 'label';
  return filter.kind === 'predicted-class' ? 'predicted' : filter.kind;
}

/** Adds a filter to those in force. A spot check is fair only over all the images, so it gives way. */
export function narrowTo(filter: Filter, title?: string): void {
  const kept = currentView
    .get()
    .filters.filter((each) => !['all', 'spot-check', questionOf(filter)].includes(questionOf(each.filter)));
  changeView({ filters: [...kept, { filter, title }] });
}

export function dropFilter(dropped: ViewFilter): void {
  const filters = currentView.get().filters.filter((each) => each !== dropped);
  changeView({ filters: filters.length > 0 ? filters : FIRST_VIEW.filters });
}

/** Goes to another list, but stays inside the folder, import or field's value that is being looked at. */
export function showInScope(filters: Filter[], sort: Sort = 'default'): void {
  const scope = currentView
    .get()
    .filters.filter(({ filter }) => ['folder', 'import', 'field', 'period', 'answer'].includes(filter.kind));
  openList([...filters.map((filter) => ({ filter })), ...scope], sort);
}

/** The unlabelled images that are predicted as a class. */
export const predictedAs = (id: number): Filter[] => [
  { kind: 'predicted-class', id },
  { kind: 'unlabelled' },
];

/** The class whose labelled or predicted images are on show, if any. */
export const shownClass = ({ filters: [{ filter }] }: View): number | null =>
  filter.kind === 'class' || filter.kind === 'predicted-class' || filter.kind === 'assigned'
    ? filter.id
    : null;

export type ClassSide = 'assigned' | 'labelled' | 'predicted';

/** Going from class to class keeps the choice of the least confident first. */
export function openClass(id: number, side: ClassSide): void {
  const sort = currentView.get().sort === 'least-confident' ? 'least-confident' : 'most-confident';
  if (side === 'labelled') showInScope([{ kind: 'class', id }]);
  else showInScope(side === 'predicted' ? predictedAs(id) : [{ kind: 'assigned', id }], sort);
}
