// What a part of the window is about: the project's cases, or its single items.
import { type ReactNode, useMemo } from 'react';
import { caseNoun } from '../../api/cases';
import type { GroupTally } from '../../api/items';
import { nounOf } from '../../api/nouns';
import type { ProjectSummary } from '../../api/projects';
import type { CurrentRun } from '../../api/runs';
import { taskNamed, USUAL_TASK } from '../../api/tasks';
import { callBy } from '../backend/connection';
import { ByCase, useRequest } from '../backend/queries';
import { useSignal } from '../backend/signal';
import { TASK_VIEWS } from '../tasks';
import { itemUnit, type ShownRun, WorkspaceContext, type WorkspaceState } from '../workspace/context';
import { chosenSettings, taskIn } from '../workspace/fit-choices';
import { currentView } from '../workspace/view';

const NO_GROUPS: GroupTally[] = [];

const withTallies = (run: CurrentRun, groups: GroupTally[]): ShownRun => ({
  ...run,
  predicts: run.predicts.map((each, group) => ({ ...each, classId: (groups[group] ?? each).classId })),
  namedAs: groups.map(({ namedAs }) => namedAs),
  isDeleted: groups.map(({ isDeleted }) => isDeleted === true),
});

function useRun({ runs }: ProjectSummary, id: number | undefined): Pick<WorkspaceState, 'run' | 'groups'> {
  const { data } = useRequest('runs.get', id ? { run: id } : null, { keep: true });
  const stored = runs.some(({ run }) => run === data?.run) ? data : undefined;
  const { data: groups = NO_GROUPS } = useRequest('items.groups', stored ? { run: stored.run } : null);
  const run = useMemo(() => stored && withTallies(stored, groups), [stored, groups]);
  return { run, groups };
}

interface Props extends Pick<WorkspaceState, 'project' | 'byCase' | 'chooseRun'> {
  /** The one whose predictions are shown. */
  run: number | undefined;
  children: ReactNode;
}

function Provider({ project, byCase, run, chooseRun, children }: Props): ReactNode {
  const shown = useRun(project, run);
  const state: WorkspaceState = {
    project,
    byCase,
    noun: nounOf(byCase && project.cases ? caseNoun(project.cases.rule) : itemUnit(project)),
    ask: callBy(byCase),
    view: useSignal(currentView),
    ...shown,
    chooseRun,
    tasks: TASK_VIEWS,
    task: TASK_VIEWS[taskIn(useSignal(chosenSettings))],
    runTask: TASK_VIEWS[taskNamed(shown.run?.task ?? USUAL_TASK)],
  };
  return <WorkspaceContext value={state}>{children}</WorkspaceContext>;
}

export const Scope = (props: Props): ReactNode => (
  <ByCase value={props.byCase}>
    <Provider {...props} />
  </ByCase>
);
