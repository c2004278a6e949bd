import type { Warning } from '../../api/warnings';
import { Dialog, showDialog } from '../parts/Dialog';
import { notify } from '../parts/Toasts';

/** A warning waits to be read, where a plain success passes. `done` is one word, such as "Saved". */
export async function announceOutcome(done: string, summary: string, warnings: Warning[]): Promise<void> {
  if (warnings.length === 0) return notify(summary);
  await showDialog((close) => (
    <Dialog title={`${done}, with ${warnings.length === 1 ? 'a warning' : 'warnings'}`} onClose={close}>
      {warnings.map(({ message }) => (
        <p key={message} className="note warning">
          {message}
        </p>
      ))}
      <p className="quiet">{summary}</p>
    </Dialog>
  ));
}
