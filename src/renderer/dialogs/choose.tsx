import { ArrowUp, File, Folder } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { ChooseOptions } from '../../api/requests';
import { call, desktop } from '../backend/connection';
import { useRequest } from '../backend/queries';
import { IconButton } from '../parts/controls';
import { Dialog, showDialog } from '../parts/Dialog';
import { confirm } from '../parts/prompts';
import { attempt } from '../parts/Toasts';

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
    const replaced = kind === 'save' ? await call('export.replaces', { out: path }) : null;
    if (replaced && !(await confirm('Replace this file?', replaced, 'Replace'))) return;
    lastFolder = listing?.folder;
    close([path]);
  }
  return (
    <Dialog
      wide
      title={title}
      onClose={close}
      action={{ label: kind === 'save' ? 'Save' : 'Choose', run: () => attempt(finish), disabled: !path }}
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
