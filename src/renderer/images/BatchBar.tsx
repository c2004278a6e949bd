import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Item } from '../../api/items';
import { counted } from '../../api/wording';
import { useRequest } from '../backend/queries';
import { Button } from '../parts/controls';
import { useWorkspace } from '../workspace/context';
import { changeView, hasFilter } from '../workspace/view';

/** How far through a batch the analyst is, and what it is for until it is finished. */
export function BatchBar({ ids, purpose }: { ids: number[]; purpose?: string }): ReactNode {
  const isSpotCheck = hasFilter(useWorkspace().view, 'spot-check');
  const { data: items = [] } = useRequest('items.get', { ids });
  const isDone = (item: Item): boolean => item.excluded || (isSpotCheck ? item.truth !== null : item.labelSource === 'person');
  const done = items.filter(isDone).length;
  const isFinished = done === ids.length;
  return (
    <div className={isFinished ? 'banner batch finished' : 'banner batch'}>
      {isFinished && <CircleCheck />}
      <p className={isFinished ? 'grow' : 'grow quiet'} role="status">
        {isFinished ? `This batch is finished: you ${isSpotCheck ? 'checked' : 'labelled'} ${counted(done, 'image')}.` : purpose}
      </p>
      {!isFinished && (
        <span className="batch-progress">
          <small>
            {done} of {ids.length} done
          </small>
          <progress aria-label="This batch" max={ids.length} value={done} />
        </span>
      )}
      <Button className="small" onClick={() => changeView()}>
        Next batch
      </Button>
    </div>
  );
}
