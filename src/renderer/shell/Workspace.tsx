import { type CSSProperties, type ReactNode, useEffect, useMemo, useState } from 'react';
import type { GroupTally } from '../../api/items';
import { itemUnit, nounOf } from '../../api/nouns';
import type { ProjectSummary } from '../../api/projects';
import type { CurrentRun } from '../../api/runs';
import { taskNamed, USUAL_TASK } from '../../api/tasks';
import { call } from '../backend/connection';
import { loadPreferences } from '../backend/preferences';
import { useRequest } from '../backend/queries';
import { useSignal } from '../backend/signal';
import { choose } from '../dialogs/choose';
import { CountsView } from '../estimates/CountsView';
import { useNewPredictions } from '../exporting/useNewPredictions';
import { FitPanel } from '../fit/FitPanel';
import { ImagesView } from '../images/ImagesView';
import { chooseAndReadTable } from '../importing/flows';
import { Watching } from '../importing/Watching';
import { MapView } from '../map/MapView';
import { ModelView } from '../model/ModelView';
import { Boundary } from '../parts/Boundary';
import { useCommand } from '../parts/commands';
import { Button } from '../parts/controls';
import { attempt, clearToast, send } from '../parts/Toasts';
import { PictureView } from '../regions/PictureView';
import { ResultsView } from '../results/ResultsView';
import { chosenSettings, taskIn } from '../runs/choices';
import { sidebarWidth } from '../sidebar/Resizer';
import { Sidebar } from '../sidebar/Sidebar';
import { TASK_VIEWS } from '../tasks';
import { type ShownRun, WorkspaceContext, type WorkspaceState } from '../workspace/context';
import { takeStep } from '../workspace/edits';
import { currentView, resetView } from '../workspace/view';
import { TopBar } from './TopBar';
import './shell.css';

const NO_GROUPS: GroupTally[] = [];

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
        “{root.name}” is no longer where it was. You can go on working, but only with the project’s small
        copies of its images.
      </span>
      <Button className="small" onClick={() => attempt(relink)}>
        Find it
      </Button>
    </p>
  );
}

const withTallies = (run: CurrentRun, groups: GroupTally[]): ShownRun => ({
  ...run,
  predicts: run.predicts.map((each, group) => ({ ...each, classId: (groups[group] ?? each).classId })),
  namedAs: groups.map(({ namedAs }) => namedAs),
  isDeleted: groups.map(({ isDeleted }) => isDeleted === true),
});

/** The run whose predictions are shown: the newest, unless another has been chosen since that one was made. */
function useShownRun({ runs }: ProjectSummary): Pick<WorkspaceState, 'run' | 'groups' | 'chooseRun'> {
  const [chosen, setChosen] = useState<{ run: number; latest: number }>();
  const latest = runs[0]?.run;
  const exists = (id: number | undefined): boolean => runs.some(({ run }) => run === id);
  const wanted = chosen?.latest === latest && exists(chosen?.run) ? chosen?.run : latest;
  const { data } = useRequest('runs.get', wanted ? { run: wanted } : null, { keep: true });
  const stored = exists(data?.run) ? data : undefined;
  const { data: groups = NO_GROUPS } = useRequest('items.groups', stored ? { run: stored.run } : null);
  const run = useMemo(() => stored && withTallies(stored, groups), [stored, groups]);
  return { run, groups, chooseRun: (id) => setChosen({ run: id, latest }) };
}

function Screens({ project }: { project: ProjectSummary }): ReactNode {
  const view = useSignal(currentView);
  const shown = useShownRun(project);
  const task = TASK_VIEWS[taskIn(useSignal(chosenSettings))];
  const runTask = TASK_VIEWS[taskNamed(shown.run?.task ?? USUAL_TASK)];
  const noun = nounOf(itemUnit(project));
  const state: WorkspaceState = { project, noun, view, ...shown, tasks: TASK_VIEWS, task, runTask };
  const { screen } = view;
  useNewPredictions(project, state.run);
  useCommand('undo', takeStep);
  useCommand('redo', takeStep);
  useCommand('close-project', () => send('project.close', {}));
  useCommand('read-labels', () => attempt(chooseAndReadTable));

  return (
    <WorkspaceContext value={state}>
      <div className="workspace" style={{ '--sidebar': `${useSignal(sidebarWidth)}px` } as CSSProperties}>
        <Boundary className="top-bar">
          <TopBar />
        </Boundary>
        <Boundary className="sidebar">
          <Sidebar />
        </Boundary>
        <main>
          {project.missingRoots[0] && <MissingRoot root={project.missingRoots[0]} />}
          <Watching />
          <Boundary>
            <PictureView />
          </Boundary>
          <Boundary className={screen === 'images' ? '' : 'elsewhere'}>
            <ImagesView isActive={screen === 'images'} />
          </Boundary>
          <Boundary key={screen}>
            {screen === 'results' && <ResultsView />}
            {screen === 'counts' && <CountsView />}
            {screen === 'model' && <ModelView />}
            {screen === 'map' && <MapView />}
          </Boundary>
        </main>
        <Boundary className="fit-panel">
          <FitPanel />
        </Boundary>
      </div>
    </WorkspaceContext>
  );
}

export function Workspace({ project }: { project: ProjectSummary }): ReactNode {
  const [isReady, setReady] = useState(false);
  useEffect(() => {
    void loadPreferences('project').then(() => setReady(true));
    return () => {
      clearToast();
      resetView();
    };
  }, []);
  return isReady && <Screens project={project} />;
}
