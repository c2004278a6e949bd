import { FolderInput } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Batch } from '../../api/projects';
import { counted, number } from '../../api/wording';
import { call } from '../backend/connection';
import { useRequest } from '../backend/queries';
import { EntryWithMenu } from '../parts/EntryWithMenu';
import { Fold } from '../parts/Fold';
import { attempt, notifyUndoable } from '../parts/Toasts';
import { useWorkspace } from '../workspace/context';
import { narrowTo, showItems } from '../workspace/view';

/** The rest are under Filter. */
const LISTED = 4;

export const importTitle = ({ name, createdAt }: Batch): string =>
  `${name}, ${new Date(createdAt).toLocaleDateString('en-GB', { day: 'numeric', month: 'short' })}`;

/** Newest first. */
export const useImports = (): Batch[] =>
  useRequest('batches.list', {}, { steadyUntil: [useWorkspace().project.contents], keep: true }).data ?? [];

async function undoImport({ id, name }: Batch): Promise<void> {
  const { removed } = await call('batches.remove', { id });
  showItems({ kind: 'all' });
  notifyUndoable(
    `Removed the ${counted(removed, 'image')} of “${name}” from the project. Your files are untouched.`,
  );
}

/** The latest imports, once there is more than one lot of images to tell apart. */
export function Imports(): ReactNode {
  const { view } = useWorkspace();
  const imports = useImports();
  const all = useRequest('app.state', {}, { byItem: true }).data?.project?.counts.items;
  if (imports.every(({ items }) => items === all)) return null;
  return (
    <Fold title="Imports">
      <ul>
        {imports.slice(0, LISTED).map((each) => {
          const filter = { kind: 'import', id: each.id } as const;
          const title = importTitle(each);
          return (
            <EntryWithMenu
              key={each.id}
              title={title}
              aria-current={
                view.screen === 'images' &&
                view.filters.some(({ filter }) => filter.kind === 'import' && filter.id === each.id)
              }
              menuLabel={`Edit the import ${title}`}
              menu={[{ label: 'Undo this import', run: () => attempt(() => undoImport(each)) }]}
              onClick={({ shiftKey }) => (shiftKey ? narrowTo : showItems)(filter, title)}
            >
              <FolderInput />
              <span className="grow truncate">{each.name}</span>
              <small>{number(each.items)}</small>
            </EntryWithMenu>
          );
        })}
      </ul>
    </Fold>
  );
}
