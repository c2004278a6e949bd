import { type ReactNode, useState } from 'react';
import { caseNoun } from '../../api/cases';
import { counted, percent } from '../../api/wording';
import { call } from '../backend/connection';
import { ByCase, useRequest } from '../backend/queries';
import { CasesField } from '../cases/controls';
import { Dialog, showDialog } from '../parts/Dialog';
import { attempt, notifyUndoable } from '../parts/Toasts';
import { chosenSettings } from '../workspace/fit-choices';

interface Withholding {
  share: number;
  seed: number;
}

function WithholdDialog({ close }: { close(chosen?: Withholding): void }): ReactNode {
  const [share, setShare] = useState(0.2);
  const [seed, setSeed] = useState('1');
  const project = useRequest('app.state', {}).data?.project;
  const withheld = Math.round(share * (project?.counts.labelled ?? 0));
  return (
    <Dialog
      title="Withhold a test set"
      onClose={close}
      action={{
        label: 'Withhold',
        run: () => close({ share, seed: Number(seed) }),
        disabled: !/^\d{1,9}$/.test(seed),
      }}
    >
      <p className="quiet">
        A random share of each class’s labels is hidden from the model, and used only to test it. You can undo
        this.
      </p>
      <label className="stacked">
        <span>
          <b>{percent(share, 0)}</b>, about{' '}
          {counted(withheld, project?.cases ? caseNoun(project.cases.rule) : 'label')}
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
      <label className="stacked">
        Seed
        <input
          type="number"
          min={0}
          step={1}
          value={seed}
          onChange={(event) => setSeed(event.target.value)}
        />
        <small>The same number always draws the same test set. Change it for another.</small>
      </label>
      <CasesField />
    </Dialog>
  );
}

export const showWithhold = (): Promise<void> =>
  attempt(async () => {
    const chosen = await showDialog<Withholding>((close) => (
      <ByCase value>
        <WithholdDialog close={close} />
      </ByCase>
    ));
    if (!chosen) return;
    const withheld = await call('labels.withhold', { ...chosen, groupBy: chosenSettings.get().groupBy });
    notifyUndoable(`Withheld ${counted(withheld, 'label')}.`);
  });
