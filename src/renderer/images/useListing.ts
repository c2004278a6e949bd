import { useState } from 'react';
import type { ItemList } from '../../api/items';
import { useRequest } from '../backend/queries';
import { refitting } from '../fit/useFit';
import { useSignal } from '../parts/signal';
import { useWorkspace } from '../workspace/context';
import { followsRun } from './filters';
import { NOTHING, only, type Selection } from './selection';

const NO_ITEMS: ItemList = { ids: [] };

interface Listing {
  /** Differs for each time that a list is asked for. */
  key: string;
  list: ItemList;
  isListed: boolean;
  error: Error | null;
  selection: Selection;
  select(selection: Selection): void;
}

/** The list that the view asks for, and what is selected in it. Labels and refits change its tiles, never their order. */
export function useListing(search: string): Listing {
  const { project, run, view } = useWorkspace();
  const filters = view.filters.map(({ filter }) => filter);
  const key = `${view.serial} ${search}`;
  const refits = useSignal(refitting);
  const dependsOnRun = filters.some(followsRun) || (typeof view.sort === 'string' && view.sort.includes('-'));
  const { data, error, isPlaceholderData } = useRequest(
    'items.list',
    { filters, sort: view.sort, search, run: run?.run },
    { steadyUntil: [key, project.contents, dependsOnRun && !refits && run?.run], keep: true },
  );

  const [held, setHeld] = useState({ key: '', list: NO_ITEMS, selection: NOTHING });
  if (data && !isPlaceholderData && (data !== held.list || key !== held.key)) {
    // When images are removed from under the cursor, it stays where they were.
    const place = Math.min(held.selection.cursor, data.ids.length - 1);
    const shrank = key === held.key && data.ids.length < held.list.ids.length;
    const isSame = key === held.key && place >= 0 && data.ids[place] === held.list.ids[place];
    setHeld({ key, list: data, selection: (shrank || isSame) && place >= 0 ? only(place) : NOTHING });
  }
  const isListed = held.key === key && !error;
  return {
    key,
    list: isListed ? held.list : NO_ITEMS,
    isListed,
    error,
    selection: isListed ? held.selection : NOTHING,
    select: (selection) => setHeld((last) => ({ ...last, selection })),
  };
}
