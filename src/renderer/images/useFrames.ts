import { useEffect, useEffectEvent, useState } from 'react';
import { clamp } from '../../model/numeric/arrays';
import { useRequest } from '../backend/queries';
import { answersFrames, revisited } from '../workspace/edits';
import { coverOf } from '../workspace/Picture';

/** The items of the case that is in the large view. */
export interface Frames {
  ids: number[];
  /** Of the one on show. */
  place: number;
  moveTo(place: number): void;
  /** Whether answers go to the one on show, and not to the whole case. */
  isSingled: boolean;
  setSingled(isSingled: boolean): void;
}

interface Choice {
  /** The case that it was made in. */
  of: number;
  frame: number;
  isSingled: boolean;
}

/** A case opens at its cover, with answers going to all of it. Null with no case, and until its items are known. */
export function useFrames(id: number | null, run: number | undefined): Frames | null {
  const [choice, setChoice] = useState<Choice | null>(null);
  const ids = useRequest('cases.items', id === null ? null : { id }).data?.ids;
  // Another run may choose another cover, and the frames stay on show meanwhile.
  const { data: [item] = [], isPlaceholderData } = useRequest(
    'items.get',
    id === null ? null : { ids: [id], run },
    { keep: true },
  );
  if (choice && choice.of !== id) setChoice(null);
  const goBackTo = useEffectEvent((changed: number[]) => {
    if (choice?.isSingled && changed.length === 1 && ids?.includes(changed[0]))
      setChoice({ ...choice, frame: changed[0] });
  });
  useEffect(() => revisited.subscribe(() => goBackTo(revisited.get())), []);
  const isSingled = choice?.isSingled ?? false;
  useEffect(() => {
    answersFrames.set(isSingled);
    return () => answersFrames.set(false);
  }, [isSingled]);
  if (id === null || !ids) return null;

  const isDescribed = item && (!isPlaceholderData || item.id === id);
  const own = choice?.of === id ? choice : isDescribed && { of: id, frame: coverOf(item), isSingled: false };
  if (!own) return null;
  return {
    ids,
    place: Math.max(0, ids.indexOf(own.frame)),
    moveTo: (place) => setChoice({ ...own, frame: ids[clamp(place, 0, ids.length - 1)] }),
    isSingled: own.isSingled,
    setSingled: (wanted) => setChoice({ ...own, isSingled: wanted }),
  };
}
