import { type ReactNode, useEffect, useState } from 'react';
import type { ProjectSummary } from '../../api/projects';
import { call } from '../backend/connection';
import { useRequest } from '../backend/queries';
import { FitPanel } from '../fit/FitPanel';
import { ImagesView } from '../images/ImagesView';
import { choose } from '../importing/choose';
import { chooseAndReadTable } from '../importing/flows';
import { MapView } from '../map/MapView';
import { ModelView } from '../model/ModelView';
import { ActivityBar } from '../parts/ActivityBar';
import { useCommand } from '../parts/commands';
import { Button } from '../parts/controls';
import { useSignal } from '../parts/signal';
import { attempt, clearToast, send } from '../parts/Toasts';
import { ResultsView } from '../results/ResultsView';
import { Sidebar } from '../sidebar/Sidebar';
import { WorkspaceContext, type WorkspaceState } from './context';
import { TopBar } from './TopBar';
import { currentView, resetView, showItems, showScreen } from './view';
import './workspace.css';

function MissingRoot({ root }: { root: ProjectSummary['missingRoots'][number] }): ReactNode {
  async function relink(): Promise<void> {
    const [location] = await choose({
      kind: /\.\w{1,5}$/.test(root.name) ? 'file' : 'folder',
      title: `Where is ${root.name} now?`,
    });
    if (location) await call('project.relink', { root: root.id, location });
  }
  return (
    <p className="banner warning">
      <span className="grow truncate" title={root.location}>
        “{root.name}” has moved. Everything still works, from the project’s own small copies.
      </span>
      <Button className="small" onClick={() => attempt(relink)}>
        Find it
      </Button>
    </p>
  );
}

export function Workspace({ project }: { project: ProjectSummary }): ReactNode {
  const view = useSignal(currentView);
  const tab = view.screen;
  const [chosen, setChosen] = useState<{ run: number; latest: number }>();
  // A choice holds until there is a newer run.
  const latest = project.runs[0]?.run;
  const runId = chosen?.latest === latest && project.runs.some(({ run }) => run === chosen.run) ? chosen.run : latest;
  const { data } = useRequest('runs.get', runId ? { run: runId } : null, { keep: true });
  const run = project.runs.some((each) => each.run === data?.run) ? data : undefined;

  const state: WorkspaceState = {
    project,
    run,
    view,
    show: showItems,
    chooseRun: (id) => setChosen({ run: id, latest }),
  };
  useCommand('undo', () => send('history.undo', {}));
  useCommand('redo', () => send('history.redo', {}));
  useCommand('close-project', () => send('project.close', {}));
  useCommand('read-labels', () => attempt(chooseAndReadTable));
  useEffect(() => clearToast, []);
  useEffect(() => resetView, []);

  return (
    <WorkspaceContext value={state}>
      <div className="workspace">
        <TopBar />
        <Sidebar isActive={tab === 'images'} />
        <main>
          {project.missingRoots[0] && <MissingRoot root={project.missingRoots[0]} />}
          <ImagesView isActive={tab === 'images'} />
          {tab === 'results' && <ResultsView />}
          {tab === 'model' && <ModelView />}
          {tab === 'map' && <MapView />}
          <div className="activities">
            <ActivityBar kind="import" />
            <ActivityBar kind="export" />
            <ActivityBar kind="explore" />
          </div>
        </main>
        <FitPanel onShowResults={() => showScreen('results')} />
      </div>
    </WorkspaceContext>
  );
}
