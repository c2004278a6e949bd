import { Eye, EyeOff } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { WATCHED_IMPORT, type Watch } from '../../api/imports';
import { counted } from '../../api/wording';
import { call, onEvent } from '../backend/connection';
import { preference, usePreference } from '../backend/preferences';
import { useActivity, useRequest } from '../backend/queries';
import { choose } from '../dialogs/choose';
import { Button } from '../parts/controls';
import { attempt, notify } from '../parts/Toasts';

export const watches = preference<boolean>('project', 'watches', false);

onEvent((event) => event.type === 'notice' && notify(event.message, true));

/** Keeps the project's folders watched while that is wanted, and says which are. */
export function Watching(): ReactNode {
  const [isWanted, setWanted] = usePreference(watches);
  const [watch, setWatch] = useState<Watch>();
  const [relinks, setRelinks] = useState(0);
  const activity = useActivity('watch');
  // Another import may have brought another folder.
  const imports = useRequest('batches.list', isWanted ? {} : null, { keep: true }).data?.filter(
    ({ name }) => name !== WATCHED_IMPORT,
  ).length;
  const lost = useRequest('app.state', {}).data?.project?.missingRoots.length;
  useEffect(() => {
    if (!isWanted || imports === undefined) return;
    call('import.watch', {}).then(setWatch, (error) => {
      notify(error.message, true);
      watches.set(false);
    });
    return () => void call('app.cancel', { kind: 'watch' }).catch(() => {});
  }, [isWanted, imports, relinks, lost]);
  if (!isWanted || !watch) return null;

  async function findOriginal({ id, name }: Watch['copies'][number]): Promise<void> {
    const [location] = await choose({ kind: 'folder', title: `Where is “${name}”?` });
    if (!location) return;
    await call('project.relink', { root: id, location });
    setRelinks(relinks + 1);
  }
  const [copy] = watch.copies;
  const watched = watch.folders.length === 1 ? `“${watch.folders[0]}”` : 'this project’s folders';
  return (
    <>
      {activity && (
        <p className="banner row">
          <Eye />
          <span className="grow quiet">
            Watching {watched}. {activity.done > 0 && `${counted(activity.done, 'new image')} so far.`}
          </span>
          <Button className="small" onClick={() => setWanted(false)}>
            Stop
          </Button>
        </p>
      )}
      {copy && (
        <p className="banner warning row">
          <EyeOff />
          <span className="grow">
            “{copy.name}” is not being watched. A browser gives Skewmix only a copy of a dropped folder.
          </span>
          <Button className="small" onClick={() => attempt(() => findOriginal(copy))}>
            Choose the folder…
          </Button>
          {!activity && (
            <Button className="small" onClick={() => setWanted(false)}>
              Cancel
            </Button>
          )}
        </p>
      )}
    </>
  );
}
