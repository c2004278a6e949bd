import { useMemo, useState } from 'react';
import { atPlaces, type ItemList } from '../../api/items';
import { range } from '../../model/numeric/arrays';
import { useRequest } from '../backend/queries';
import { refitting } from '../fit/useFit';
import { useSignal } from '../parts/signal';
import { useWorkspace } from '../workspace/context';
import { followsRun, isBatch } from './filters';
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

/** A batch stays as it was drawn while images come and go, less any of its own that are removed. */
function useRemaining(batch: ItemList | undefined, contents: string): ItemList | undefined {
  const input = batch ? { filter: { kind: 'chosen' as const, ids: batch.ids } } : null;
  const { data: present } = useRequest('items.list', input, { steadyUntil: [input, contents] });
  return useMemo(() => {
    if (!batch || !present || present.total === batch.ids.length) return batch;
    const places = range(batch.ids.length).filter((place) => present.ids.includes(batch.ids[place]));
    return atPlaces(batch, places);
  }, [batch, present]);
}

/** The list that the view asks for, and what is selected in it. Labels and refits change its tiles, never their order. */
export function useListing(search: string, isActive: boolean): Listing {
  const { project, run, view } = useWorkspace();
  const filters = view.filters.map(({ filter }) => filter);
  const key = `${view.serial} ${search}`;
  const refits = useSignal(refitting);
  const inBatches = filters.some(isBatch);
  const dependsOnRun = filters.some(followsRun) || (typeof view.sort === 'string' && /confident|typical/.test(view.sort));
  // Behind another screen, it waits to be seen before it catches up.
  const latest = `${!inBatches && project.contents} ${dependsOnRun && !refits && !run?.inspection && run?.run}`;
  const [version, setVersion] = useState(latest);
  if (isActive && version !== latest) setVersion(latest);
  const asked = useRequest('items.list', { filters, sort: view.sort, search, run: run?.run }, { steadyUntil: [key, version] });
  const data = useRemaining(inBatches ? asked.data : undefined, project.contents) ?? asked.data;

  const [held, setHeld] = useState({ key: '', list: NO_ITEMS, selection: NOTHING });
  if (data && (data !== held.list || key !== held.key)) {
    // When images are removed from under the cursor, it stays where they were.
    const place = key === held.key ? Math.min(held.selection.cursor, data.ids.length - 1) : -1;
    const stays = place >= 0 && (data.ids.length < held.list.ids.length || data.ids[place] === held.list.ids[place]);
    setHeld({ key, list: data, selection: stays ? only(place) : NOTHING });
  }
  const isListed = held.key === key && !asked.error;
  return {
    key,
    list: isListed ? held.list : NO_ITEMS,
    isListed,
    error: asked.error,
    selection: isListed ? held.selection : NOTHING,
    select: (selection) => setHeld((last) => ({ ...last, selection })),
  };
}
