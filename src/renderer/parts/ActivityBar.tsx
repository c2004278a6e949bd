import type { ReactNode } from 'react';
import type { ActivityKind } from '../../api/events';
import { number } from '../../api/wording';
import { useActivity } from '../backend/queries';
import { Button } from './controls';
import { send } from './Toasts';

export function ActivityBar({ kind }: { kind: ActivityKind }): ReactNode {
  const activity = useActivity(kind);
  if (!activity) return null;
  const { stage, done, total } = activity;
  return (
    <div className="activity">
      <span className="stage-name">{stage}…</span>
      <span className="quiet">
        {total > 1 ? `${number(done)} of ${number(total)}` : done > 1 && number(done)}
      </span>
      <Button className="small" onClick={() => send('app.cancel', { kind })}>
        Cancel
      </Button>
      <progress aria-label={stage} max={total || 1} value={total > 1 ? done : undefined} />
    </div>
  );
}
