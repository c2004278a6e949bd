import { type CSSProperties, type ReactNode, useEffect, useLayoutEffect, useState } from 'react';
import type { ProjectSummary } from '../../api/projects';
import { call } from '../backend/connection';
import { loadPreferences } from '../backend/preferences';
import { ByCase, useRequest } from '../backend/queries';
import { useSignal } from '../backend/signal';
import { showsCases } from '../cases/choices';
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
import { sidebarWidth } from '../sidebar/Resizer';
import { Sidebar } from '../sidebar/Sidebar';
import { useWorkspace } from '../workspace/context';
import { takeStep } from '../workspace/edits';
import { turnToQuestion } from '../workspace/fit-choices';
import { resetView, shownPicture } from '../workspace/view';
import { Scope } from './Scope';
import { TopBar } from './TopBar';
import './shell.css';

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
      <span className="grow" title={root.location}>
        “{root.name}” is no longer where it was. You can go on working with the project’s small copies.
      </span>
      <Button className="small" onClick={() => attempt(relink)}>
        Find it
      </Button>
    </p>
  );
}

interface ScreensProps {
  /** The project as it is by single item. */
  ofItems: ProjectSummary;
}

/** For the parts that are always about single items. */
function ByItem({ ofItems, children }: ScreensProps & { children: ReactNode }): ReactNode {
  const { byCase, run, chooseRun } = useWorkspace();
  if (!byCase) return children;
  return (
    <Scope project={ofItems} byCase={false} run={run?.run} chooseRun={chooseRun}>
      <WithItsRun>{children}</WithItsRun>
    </Scope>
  );
}

function WithItsRun({ children }: { children: ReactNode }): ReactNode {
  const { project, run } = useWorkspace();
  return (run || project.runs.length === 0) && children;
}

function Screens({ ofItems }: ScreensProps): ReactNode {
  const { project, byCase, run, view } = useWorkspace();
  const { screen } = view;
  const hasPicture = useSignal(shownPicture) !== null;
  useNewPredictions(project, run);
  useCommand('undo', () => takeStep('undo', byCase));
  useCommand('redo', () => takeStep('redo', byCase));
  useCommand('close-project', () => send('project.close', {}));
  useCommand('read-labels', () => attempt(chooseAndReadTable));

  return (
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
          {hasPicture && (
            <ByItem ofItems={ofItems}>
              <PictureView />
            </ByItem>
          )}
        </Boundary>
        <Boundary className={screen === 'images' ? '' : 'elsewhere'}>
          <ImagesView isActive={screen === 'images'} />
        </Boundary>
        <Boundary key={screen}>
          {screen === 'results' && <ResultsView />}
          {screen === 'counts' && <CountsView />}
          {screen === 'model' && (
            <ByItem ofItems={ofItems}>
              <ModelView />
            </ByItem>
          )}
          {screen === 'map' && (
            <ByItem ofItems={ofItems}>
              <MapView />
            </ByItem>
          )}
        </Boundary>
      </main>
      <Boundary className="fit-panel">
        <FitPanel />
      </Boundary>
    </div>
  );
}

/** The run whose predictions are shown: the newest, unless another has been chosen since that one was made. */
function useChosenRun({ runs }: ProjectSummary): [number | undefined, (run: number) => void] {
  const [chosen, setChosen] = useState<{ run: number; latest: number }>();
  const latest = runs[0]?.run;
  const stands = chosen?.latest === latest && runs.some(({ run }) => run === chosen?.run);
  return [stands ? chosen?.run : latest, (run) => setChosen({ run, latest })];
}

/** The window turns to cases only when their counts are here, so that a word never stands beside another's number. */
function OpenProject({ ofItems }: ScreensProps): ReactNode {
  const wantsCases = useSignal(showsCases) && ofItems.cases !== null;
  const { data, isLoading } = useRequest('app.state', wantsCases ? {} : null);
  const ofCases = wantsCases && data?.project?.cases ? data.project : undefined;
  const project = ofCases ?? ofItems;
  const [run, chooseRun] = useChosenRun(project);
  const questionId = project.question.id;
  const firstId = project.questions[0].id;
  useLayoutEffect(() => turnToQuestion(questionId, firstId), [questionId, firstId]);
  const [hasOpened, setOpened] = useState(false);
  if (!isLoading && !hasOpened) setOpened(true);
  return (
    hasOpened && (
      <Scope project={project} byCase={ofCases !== undefined} run={run} chooseRun={chooseRun}>
        <Screens ofItems={ofItems} />
      </Scope>
    )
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
  return (
    isReady && (
      <ByCase value>
        <OpenProject ofItems={project} />
      </ByCase>
    )
  );
}
