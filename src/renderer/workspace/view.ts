// What the middle of the window shows. Any component, dialog or plain function may change it.
import type { Filter, Sort } from '../../api/items';
import { createSignal } from '../parts/signal';

export type Screen = 'images' | 'results' | 'counts' | 'model' | 'map';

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

const FIRST_VIEW: View = { screen: 'images', filters: [{ filter: { kind: 'all' } }], sort: 'default', serial: 0 };

export const currentView = createSignal(FIRST_VIEW);

export const resetView = (): void => currentView.set(FIRST_VIEW);

export const showScreen = (screen: Screen): void => currentView.set({ ...currentView.get(), screen });

/** Shows the grid, listed afresh, with these changes. */
export function changeView(changes: Partial<Pick<View, 'filters' | 'sort'>> = {}): void {
  const view = currentView.get();
  currentView.set({ ...view, ...changes, screen: 'images', serial: view.serial + 1 });
}

/** Shows the items that pass every filter. A title names the first filter, and is needed only for `chosen` and `cell`. */
export function showItems(filters: Filter | Filter[], title?: string, sort: Sort = 'default'): void {
  changeView({ filters: [filters].flat().map((filter, i) => ({ filter, title: i === 0 ? title : undefined })), sort });
}

/** Shows the unlabelled items that the run predicts for one of its groups, most confident first. */
export function showPredicted({ predicts }: { predicts: { classId: number | null }[] }, group: number): void {
  const { classId } = predicts[group];
  if (classId === null) showItems({ kind: 'predicted', group }, undefined, 'most-confident');
  else showItems([{ kind: 'predicted-class', id: classId }, { kind: 'unlabelled' }], undefined, 'most-confident');
}
