import { CircleCheck } from 'lucide-react';
import { type ReactNode, useEffect, useEffectEvent } from 'react';
import type { Item } from '../../api/items';
import { counted } from '../../api/wording';
import { useRequest } from '../backend/queries';
import { Button } from '../parts/controls';
import { createSignal } from '../parts/signal';
import { useWorkspace } from '../workspace/context';
import { changeView, hasFilter } from '../workspace/view';

/** The batch on screen, for the card that names the next step. */
export const unfinishedBatch = createSignal<{ isSpotCheck: boolean; done: number; total: number; resume(): void } | null>(null);

interface Props {
  ids: number[];
  purpose: string | undefined;
  /** Opens the large view at a place in the batch. */
  onOpen(place: number): void;
}

/** What a batch is for, and then that it is finished. */
export function BatchBar({ ids, purpose, onOpen }: Props): ReactNode {
  const isSpotCheck = hasFilter(useWorkspace().view, 'spot-check');
  const { data: items = [] } = useRequest('items.get', { ids });
  const isDone = (item: Item): boolean => item.excluded || (isSpotCheck ? item.truth !== null : item.labelSource === 'person');
  const done = items.filter(isDone).length;
  const isFinished = done === ids.length;
  const resume = useEffectEvent(() =>
    onOpen(
      Math.max(
        0,
        items.findIndex((item) => !isDone(item)),
      ),
    ),
  );
  useEffect(() => {
    if (!isFinished) unfinishedBatch.set({ isSpotCheck, done, total: ids.length, resume: () => resume() });
    return () => unfinishedBatch.set(null);
  }, [isFinished, isSpotCheck, done, ids.length]);
  return (
    <div className={isFinished ? 'banner batch finished' : 'banner batch'}>
      {isFinished && <CircleCheck />}
      <p className={isFinished ? 'grow' : 'grow quiet'} role="status">
        {isFinished ? `This batch is finished: you ${isSpotCheck ? 'checked' : 'labelled'} ${counted(done, 'image')}.` : purpose}
      </p>
      <Button className="small" onClick={() => changeView()}>
        Next batch
      </Button>
    </div>
  );
}
