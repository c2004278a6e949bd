import { type ReactNode, useEffect } from 'react';
import type { Damaged } from '../api/errors';
import { useRequest } from './backend/queries';
import { Home } from './home/Home';
import { chooseAndOpen, recoverProject } from './importing/flows';
import { ActivityBar } from './parts/ActivityBar';
import { useCommand } from './parts/commands';
import { Button } from './parts/controls';
import { Dialogs } from './parts/Dialog';
import { attempt, Toasts } from './parts/Toasts';
import { DropZone } from './shell/DropZone';
import { chooseAndImport } from './shell/receive';
import { showShortcuts } from './shell/Shortcuts';
import { Workspace } from './shell/Workspace';

export function App(): ReactNode {
  const { data: state, error } = useRequest('app.state', {});
  const project = state?.project;
  const trouble = (error as Error | Damaged | null) ?? state?.damaged;
  const recover = (file: string): void => void attempt(() => recoverProject(file));
  useCommand('open-project', () => attempt(chooseAndOpen));
  useCommand('import-folder', () => attempt(() => chooseAndImport('folder')));
  useCommand('import-files', () => attempt(() => chooseAndImport('files')));
  useCommand('shortcuts', showShortcuts);
  useEffect(() => {
    document.title = project ? `${project.name} – Skewmix` : 'Skewmix';
  }, [project]);

  return (
    <>
      {trouble && (
        <p className="banner warning" role="alert">
          <span className="grow">{trouble.message}</span>
          {'file' in trouble && (
            <Button className="small" onClick={() => recover(trouble.file)}>
              Recover it
            </Button>
          )}
        </p>
      )}
      {/* The key is what leaves nothing of one project in the next. */}
      {project ? (
        <Workspace key={project.file} project={project} />
      ) : (
        state && <Home state={state} onRecover={recover} />
      )}
      <DropZone />
      <Dialogs />
      <Toasts onRecover={recover}>
        {project && (
          <>
            <ActivityBar kind="import" />
            <ActivityBar kind="export" />
            <ActivityBar kind="explore" />
          </>
        )}
      </Toasts>
    </>
  );
}
