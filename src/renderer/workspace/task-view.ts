// What the window asks of a task. The shell knows the tasks, and the screens know only this.

import type { ComponentType } from 'react';
import type { Screen } from '../../api/events';
import type { ReviewQueue, Sort } from '../../api/items';
import type { Noun } from '../../api/nouns';
import type { ProjectSummary } from '../../api/projects';
import type { Input } from '../../api/requests';
import type { FitPlan, Occasion } from '../../api/run-requests';
import type { CurrentRun, ScoredRun } from '../../api/runs';
import type { TaskName } from '../../api/tasks';

export type Settings = Input<'runs.fit'>['settings'];

/** The user's choices for the next fit, and the way to start it. */
export interface Fitting extends Omit<FitPlan, 'isDue'> {
  settings: Settings;
  change(changes: Settings): void;
  /** Of the fit that the window has started, while it is under way. */
  occasion: Occasion | null;
  fit(everyQuestion?: boolean): Promise<unknown>;
  /** Leaves the screen as it is. */
  fitQuietly(): Promise<ScoredRun | undefined>;
  refits: boolean;
  setRefits(refits: boolean): void;
}

/** One thing that is worth doing next. */
export interface Suggestion {
  /** By which it is remembered as skipped. */
  move: string;
  title: string;
  detail: string;
  button: string;
  act(): unknown;
  /** All that the button does is to open this screen, so it is not offered there. */
  opens?: Screen;
  progress?: { done: number; total: number };
  /** The words for passing it over, where the analyst may. */
  skip?: string;
  /** For a step that is refused for good. Any other comes back with the next run or import. */
  onSkip?(): unknown;
}

export interface Situation extends Pick<Fitting, 'settings' | 'names' | 'usableClasses' | 'refits'> {
  project: Pick<ProjectSummary, 'counts' | 'classes'>;
  noun: Noun;
  run?: CurrentRun;
  /** How many of the run's groups wait for a name. */
  unnamedGroups: number;
  /** The accuracy at each number of labels so far, fewest first. */
  history: { labelled: number; accuracy: number }[];
  /** The latest import, if it came after the run. */
  newImages: { items: number; noun: Noun; show(): void } | null;
  /** The images are large enough to show something that has a name. */
  suitsNames: boolean;
  isNetworkPaused: boolean;
  skipped: string[];
  /** Chooses the task, and fits it. */
  fit(task: TaskName): unknown;
  askForNames(): unknown;
  /** Gives the only class to all that have no label, and asks for its name if there is none. */
  labelTheRest(): unknown;
}

type OfRun = ComponentType<{ run: CurrentRun }>;
type OfItem = ComponentType<{ id: number; run: CurrentRun }>;

export interface TaskView {
  /** In the choice of task, and on the button that starts it. */
  label: string;
  verb: string;
  needsImages?: boolean;
  /** Whether the network should describe the images before it is asked to. */
  describesAhead: boolean;
  /** Beside its button, and under Settings. */
  Controls?: ComponentType<{ fitting: Fitting }>;
  Settings?: ComponentType<{ fitting: Fitting }>;
  /** In order. The first that applies and has not been skipped is the next step, and after the last comes the export. */
  suggestions(situation: Situation): (Suggestion | false)[];
  /** Goes to where a new run is best seen. */
  showRun(run: ScoredRun): void;
  /** The run in a line or two, for the panel. */
  Outcome: OfRun;
  Results: OfRun;
  /** The lists for review that mean something beside its runs. Left out, they all do. */
  queues?: ReviewQueue[];
  /** For a task that ranks the images: its orders, of which the first is the usual one, and what stands above the grid. */
  ranking?: { sorts: [Sort, string][]; Banner: OfRun };
  /** In the large view, in place of the probabilities and the similar images. */
  largeView?: { Overlay: OfItem; Beside: OfItem; Details: OfItem };
  /** A key that gives the selected images the task's usual class. */
  usualAnswer?: { key: string; title: string; classFor(project: ProjectSummary): Promise<number> };
}
