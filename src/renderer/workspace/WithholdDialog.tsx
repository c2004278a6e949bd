import { type ReactNode, useState } from 'react';
import { counted, percent } from '../../api/wording';
import { call } from '../backend/connection';
import { Dialog, showDialog } from '../parts/Dialog';
import { attempt, notify } from '../parts/Toasts';

function WithholdDialog({ labelled, close }: { labelled: number; close(share?: number): void }): ReactNode {
  const [share, setShare] = useState(0.2);
  return (
    <Dialog title="Withhold a test set" onClose={close} action={{ label: 'Withhold', run: () => close(share) }}>
      <p className="quiet">
        A random share of each class’s labels becomes withheld truth. Fits never see it, and are scored against it. You can undo
        this.
      </p>
      <label className="stacked">
        <span>
          <b>{percent(share, 0)}</b>, about {counted(Math.round(share * labelled), 'label')}
        </span>
        <input
          type="range"
          min={0.05}
          max={0.95}
          step={0.05}
          value={share}
          onChange={(event) => setShare(event.target.valueAsNumber)}
        />
      </label>
    </Dialog>
  );
}

export const showWithhold = (labelled: number): Promise<void> =>
  attempt(async () => {
    const share = await showDialog<number>((close) => <WithholdDialog labelled={labelled} close={close} />);
    if (share) notify(`Withheld ${counted(await call('labels.withhold', { share }), 'label')}.`);
  });
