import { ArrowUp, File, Folder } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { ChooseOptions } from '../../api/requests';
import { desktop } from '../backend/connection';
import { useRequest } from '../backend/queries';
import { IconButton } from '../parts/controls';
import { Dialog, showDialog } from '../parts/Dialog';
import { confirm } from '../parts/prompts';

let lastFolder: string | undefined;

/** Browses the disk of the machine that Skewmix runs on, which a browser's own dialogs cannot see. */
function PathDialog({
  options: { kind, title, name = '', extensions },
  close,
}: {
  options: ChooseOptions;
  close(paths?: string[]): void;
}): ReactNode {
  const [folder, setFolder] = useState(lastFolder);
  const [typed, setTyped] = useState<string>();
  const { data: listing, error } = useRequest('files.list', { folder }, { keep: true });
  const path =
    typed ??
    (listing ? (kind === 'folder' ? listing.folder : `${listing.folder}${listing.separator}${name}`) : '');
  const entries = listing?.entries.filter(
    (entry) =>
      entry.isFolder ||
      (kind !== 'folder' &&
        (extensions?.some((each) => entry.name.toLowerCase().endsWith(`.${each}`)) ?? true)),
  );

  function enter(next: string): void {
    setFolder(next);
    setTyped(undefined);
  }
  async function finish(): Promise<void> {
    // The disks of Windows and macOS ignore case.
    const replaces =
      kind === 'save' &&
      listing?.entries.some((entry) => entry.path.toLowerCase() === path.toLowerCase() && !entry.isFolder);
    if (replaces && !(await confirm('Replace this file?', path, 'Replace'))) return;
    lastFolder = listing?.folder;
    close([path]);
  }
  return (
    <Dialog
      wide
      title={title}
      onClose={close}
      action={{ label: kind === 'save' ? 'Save' : 'Choose', run: finish, disabled: !path }}
    >
      <div className="row">
        <IconButton
          label="Parent folder"
          icon={ArrowUp}
          disabled={!listing?.parent}
          onClick={() => enter(listing?.parent as string)}
        />
        <input
          className="grow"
          type="text"
          aria-label="Path"
          value={path}
          onChange={(event) => setTyped(event.target.value)}
        />
      </div>
      {error && <p className="note warning">{error.message}</p>}
      <div className="choices">
        {entries?.map((entry) => (
          <button
            key={entry.name}
            type="button"
            aria-current={entry.path === path}
            onClick={() => (entry.isFolder ? enter : setTyped)(entry.path)}
          >
            {entry.isFolder ? <Folder /> : <File />}
            <span className="truncate">{entry.name}</span>
          </button>
        ))}
      </div>
    </Dialog>
  );
}

/** No paths when the user backs out. */
export const choose = async (options: ChooseOptions): Promise<string[]> =>
  desktop
    ? desktop.choose(options)
    : ((await showDialog<string[]>((close) => <PathDialog options={options} close={close} />)) ?? []);
