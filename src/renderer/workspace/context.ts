import { createContext, useContext } from 'react';
import { ALARM_COLOUR, paletteColour } from '../../api/colours';
import type { GroupTally } from '../../api/items';
import type { Noun, Unit } from '../../api/nouns';
import type { ProjectSummary } from '../../api/projects';
import type { Question } from '../../api/questions';
import type { Call } from '../../api/requests';
import type { CurrentRun, Run } from '../../api/runs';
import { type TaskName, taskOf } from '../../api/tasks';
import type { TaskView } from './task-view';
import { hasFilter, type View } from './view';

/** A run whose groups have the classes of today, with the class that each of its clusters has been named as, if any. */
export type ShownRun = CurrentRun & { namedAs?: (number | null)[]; isDeleted?: boolean[] };

export interface WorkspaceState {
  project: ProjectSummary;
  /** Whether each case is seen as one item, in the project's counts, the run's figures and the grid. */
  byCase: boolean;
  /** What the things on view are called. */
  noun: Noun;
  /** Makes a request about those things. An edit that waits its turn stays about what the person saw. */
  ask: Call;
  /** The run whose predictions are shown. */
  run: ShownRun | undefined;
  /** How each of the run's groups stands. Empty until they are known. */
  groups: GroupTally[];
  view: View;
  tasks: Record<TaskName, TaskView>;
  /** The task that the user has chosen, and that of the run on show. With no run, the second is the usual task. */
  task: TaskView;
  runTask: TaskView;
  chooseRun(run: number): void;
}

export const WorkspaceContext = createContext<WorkspaceState | null>(null);

export const useWorkspace = (): WorkspaceState => useContext(WorkspaceContext) as WorkspaceState;

/** Of single items, whether or not they make cases. An empty project waits for images. */
export function itemUnit({ regions, hasImages, counts }: ProjectSummary): Unit {
  if (regions) return regions.areTiles ? 'tile' : 'object';
  return hasImages || counts.items === 0 ? 'image' : 'matrix';
}

export interface Look {
  name: string;
  colour: string;
}

export function classLook({ classes }: ProjectSummary, id: number | null): Look | undefined {
  const found = classes.find((each) => each.id === id);
  return found && { name: found.name, colour: paletteColour(found.colour) };
}

/** A group with no class takes a colour that no class has. */
export function groupLook(
  project: ProjectSummary,
  { predicts, namedAs, isDeleted }: ShownRun,
  group: number,
): Look {
  const { name, classId, isRest } = predicts[group];
  return (
    classLook(project, classId ?? namedAs?.[group] ?? null) ?? {
      name: isDeleted?.[group] ? `${name} (deleted)` : name,
      colour: paletteColour(isRest ? ALARM_COLOUR : group + project.classes.length),
    }
  );
}

/** A spot check is fair only if nothing of the run is seen first, not even its choice of a case's cover. */
export const visibleRun = ({ run, view }: WorkspaceState): ShownRun | undefined =>
  hasFilter(view, 'spot-check') ? undefined : run;

/** Whether a run is on show whose groups are classes, and so can be right or wrong. */
export const showsClasses = (run: Run | undefined): boolean =>
  run !== undefined && taskOf(run).predictsClasses;

/** Whether one is on show whose groups are not. They take in the labelled images too. */
export const showsClusters = (run: Run | undefined): boolean => run !== undefined && !showsClasses(run);

/** How many images a group stands for. The sidebar, Results and Counts give the same number. */
export const sizeOfGroup = ({ project, run, groups }: WorkspaceState, group: number): number =>
  (groups[group]?.[showsClusters(run) ? 'items' : 'unlabelled'] ?? 0) +
  (project.classes.find(({ id }) => id === groups[group]?.classId)?.answered ?? 0);

/** The key for each of the first ten classes. Classes named 0 to 9 would be off by one, so they keep their names. */
export function classKeys({ classes }: ProjectSummary): string[] {
  const names = classes.map(({ name }) => name);
  return names.includes('0') && names.every((name) => /^\d$/.test(name))
    ? names
    : [...'1234567890'].slice(0, names.length);
}

export const tagsOf = ({ questions }: ProjectSummary): Question[] => questions.filter(({ isTag }) => isTag);
