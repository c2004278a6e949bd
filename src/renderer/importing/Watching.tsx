import { Eye } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { WATCHED_IMPORT } from '../../api/imports';
import { counted } from '../../api/wording';
import { call, onEvent } from '../backend/connection';
import { preference, usePreference } from '../backend/preferences';
import { useActivity, useRequest } from '../backend/queries';
import { Button } from '../parts/controls';
import { notify } from '../parts/Toasts';

export const watches = preference<boolean>('project', 'watches', false);

onEvent((event) => event.type === 'notice' && notify(event.message, true));

/** Keeps the project's folders watched while that is wanted, and says so. */
export function Watching(): ReactNode {
  const [isWanted, setWanted] = usePreference(watches);
  const arrived = useActivity('watch')?.done ?? 0;
  // Another import may have brought another folder.
  const imports = useRequest('batches.list', isWanted ? {} : null, { keep: true }).data?.filter(
    ({ name }) => name !== WATCHED_IMPORT,
  ).length;
  useEffect(() => {
    if (!isWanted || imports === undefined) return;
    call('import.watch', {}).catch((error) => {
      notify(error.message, true);
      watches.set(false);
    });
    return () => void call('app.cancel', { kind: 'watch' }).catch(() => {});
  }, [isWanted, imports]);
  if (!isWanted) return null;
  return (
    <p className="banner row">
      <Eye />
      <span className="grow quiet">
        Watching this project’s folders. {arrived > 0 && `${counted(arrived, 'new image')} so far.`}
      </span>
      <Button className="small" onClick={() => setWanted(false)}>
        Stop
      </Button>
    </p>
  );
}
