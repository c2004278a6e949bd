import type { ReactNode } from 'react';
import type { ModelPreview } from '../../api/exports';
import { counted } from '../../api/wording';
import { call } from '../backend/connection';
import { choose } from '../dialogs/choose';
import { Dialog, showDialog } from '../parts/Dialog';
import { attempt } from '../parts/Toasts';
import { announceOutcome } from './outcome';

function ApplyModelDialog({
  model,
  close,
}: {
  model: ModelPreview;
  close(apply?: boolean): void;
}): ReactNode {
  return (
    <Dialog
      title={`Apply “${model.name}”`}
      onClose={close}
      action={{ label: 'Apply', run: () => close(true) }}
    >
      <p className="quiet">
        The model will predict a class for each image here, as a new run. Your labels stay as they are. It is
        then scored on the answers that it did not learn from.
      </p>
      <section className="scroll" tabIndex={0} aria-label="The model’s classes">
        <table className="data words">
          <thead>
            <tr>
              <th colSpan={2}>It knows {counted(model.classes.length, 'class', 'classes')}</th>
            </tr>
          </thead>
          <tbody>
            {model.classes.map(({ name, isNew }) => (
              <tr key={name}>
                <th>{name}</th>
                <td className="quiet">{isNew && 'Will be added to this project'}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </section>
    </Dialog>
  );
}

/** Shows what a model file knows, and makes a run of its predictions if the user agrees. */
export async function offerModel(file: string): Promise<void> {
  const model = await call('models.preview', { file });
  if (!(await showDialog<boolean>((close) => <ApplyModelDialog model={model} close={close} />))) return;
  const { predicted, warnings } = await call('models.apply', { file });
  await announceOutcome('Applied', `Predicted a class for ${counted(predicted, 'item')}.`, warnings);
}

export const showApplyModel = (): Promise<void> =>
  attempt(async () => {
    const [file] = await choose({ kind: 'file', title: 'Choose a saved model', extensions: ['json'] });
    if (file) await offerModel(file);
  });
