import { type ReactNode, useEffect } from 'react';
import { useRequest } from './backend/queries';
import { Home } from './home/Home';
import { DropZone } from './importing/DropZone';
import { chooseAndImport, chooseAndOpen } from './importing/flows';
import { ActivityBar } from './parts/ActivityBar';
import { useCommand } from './parts/commands';
import { Dialogs } from './parts/Dialog';
import { attempt, Toasts } from './parts/Toasts';
import { showShortcuts } from './workspace/Shortcuts';
import { Workspace } from './workspace/Workspace';

export function App(): ReactNode {
  const { data: state, error } = useRequest('app.state', {});
  const project = state?.project;
  useCommand('open-project', () => attempt(chooseAndOpen));
  useCommand('import-folder', () => attempt(() => chooseAndImport('folder')));
  useCommand('import-files', () => attempt(() => chooseAndImport('files')));
  useCommand('shortcuts', showShortcuts);
  useEffect(() => {
    document.title = project ? `${project.name} – Skewmix` : 'Skewmix';
  }, [project]);

  return (
    <>
      {error && (
        <p className="banner warning" role="alert">
          {error.message}
        </p>
      )}
      {/* The key is what leaves nothing of one project in the next. */}
      {project ? <Workspace key={project.file} project={project} /> : state && <Home state={state} />}
      <DropZone />
      <Dialogs />
      <Toasts>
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
