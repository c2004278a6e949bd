import { useMemo, useState } from 'react';
import { atPlaces, type ItemList } from '../../api/items';
import { placesWhere, range, sum } from '../../model/numeric/arrays';
import { useRequest } from '../backend/queries';
import { useSignal } from '../backend/signal';
import { useWorkspace } from '../workspace/context';
import { refitting } from '../workspace/fit-choices';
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

/** A selection stays with its images as others come. When they themselves are removed, the cursor stays where they were. */
function carriedOver({ places, cursor }: Selection, before: number[], after: number[]): Selection {
  if (cursor < 0 || after.length === 0) return NOTHING;
  const place = after.indexOf(before[cursor]);
  if (place < 0) return after.length < before.length ? only(Math.min(cursor, after.length - 1)) : NOTHING;
  const selected = new Set([...places].map((each) => before[each]));
  return { ...only(place), places: new Set(placesWhere(after.length, (each) => selected.has(after[each]))) };
}

/** The list that the view asks for, and what is selected in it. Labels and refits change its tiles, never their order. */
export function useListing(search: string, isActive: boolean): Listing {
  const { project, byCase, run, runTask, groups, view } = useWorkspace();
  const filters = view.filters.map(({ filter }) => filter);
  const key = `${view.serial} ${search} ${byCase && JSON.stringify(project.cases?.rule)}`;
  const refits = useSignal(refitting);
  const inBatches = filters.some(isBatch);
  const dependsOnRun =
    filters.some(followsRun) || (typeof view.sort === 'string' && /confident|typical/.test(view.sort));
  const [scored, setScored] = useState(0);
  const predicted = sum(groups.map(({ items }) => items));
  if (predicted > 0 && predicted !== scored) setScored(predicted);
  // Behind another screen, it waits to be seen before it catches up.
  // In a ranking, new images take their places once they have been scored.
  const ofRun = runTask.ranking ? scored : !refits && run?.run;
  // A change to a field can make other cases of the same items.
  const contents = `${project.contents} ${byCase && project.cases?.count}`;
  const latest = `${project.question.id} ${!inBatches && contents} ${dependsOnRun && ofRun}`;
  const [version, setVersion] = useState(latest);
  if (isActive && version !== latest) setVersion(latest);
  const asked = useRequest(
    'items.list',
    { filters, sort: view.sort, search, run: run?.run },
    { steadyUntil: [key, version] },
  );
  const data = useRemaining(inBatches ? asked.data : undefined, project.contents) ?? asked.data;

  const [held, setHeld] = useState({ key: '', list: NO_ITEMS, selection: NOTHING });
  if (data && (data !== held.list || key !== held.key)) {
    setHeld({
      key,
      list: data,
      selection: key === held.key ? carriedOver(held.selection, held.list.ids, data.ids) : NOTHING,
    });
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
