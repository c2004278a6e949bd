import type { ReactNode } from 'react';
import type { Exported } from '../../api/exports';
import { Dialog, showDialog } from '../parts/Dialog';
import { notify } from '../parts/Toasts';

function ExportedDialog({ exported: { out, warnings }, close }: { exported: Exported; close(): void }): ReactNode {
  return (
    <Dialog title={`Saved, with ${warnings.length === 1 ? 'a warning' : 'warnings'}`} onClose={close}>
      {warnings.map(({ code, message }) => (
        <p key={code} className="note warning">
          {message}
        </p>
      ))}
      <p className="quiet">{out}</p>
    </Dialog>
  );
}

/** A warning waits to be read, where a plain success passes. */
export async function announceExport(exported: Exported): Promise<void> {
  if (exported.warnings.length === 0) notify(`Saved ${exported.out}`);
  else await showDialog((close) => <ExportedDialog exported={exported} close={close} />);
}
