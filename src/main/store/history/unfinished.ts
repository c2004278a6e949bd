// What becomes of a long step that fails, is cancelled, or whose process is killed.
import { Cancelled, causeOf, Damaged, isDamage } from '../../../api/errors';
import { UserError } from '../../../model/user-error';
import { log } from '../../home/log';
import type { Project } from '../project/project';
import { NEW_ITEMS } from '../project/tracked-tables';
import { swapSides } from './history';
import { clearStrayLock, isBeingWritten } from './step-lock';

export type IfStopped = 'take back' | 'keep';

/** A step is stuck while the project cannot be written, as on a full disk. */
export type Outcome = 'taken back' | 'kept' | 'stuck';

/** Not if that would undo work that was done meanwhile, such as labels on the step's new items. */
export const canTakeBack = (project: Project, id: number): boolean =>
  project.one(
    `SELECT 1 FROM steps JOIN changes AS later ON later.step = steps.id WHERE steps.id > :id AND NOT undone AND (
       later.name != 'answers'
       OR later.key >= (SELECT min(key) FROM changes WHERE step = :id AND name = '${NEW_ITEMS}')
       OR (later.key, later.subkey) IN (SELECT key, subkey FROM changes WHERE step = :id AND name = 'answers')
          AND EXISTS (SELECT 1 FROM answers WHERE item = later.key)
       OR EXISTS (SELECT 1 FROM answers WHERE item = later.key
          AND class IN (SELECT key FROM changes WHERE step = :id AND name = 'classes' AND row IS NULL)))`,
    { id },
  ) === undefined;

/** Call it inside a write. */
export function markFinished(project: Project, id: number): void {
  project.run('UPDATE steps SET if_stopped = NULL WHERE id = ?', id);
  project.run('DELETE FROM steps WHERE undone AND id < ?', id);
}

function takeBackOrKeep(project: Project, id: number, ifStopped: IfStopped): Outcome {
  if (ifStopped === 'keep' || !canTakeBack(project, id)) {
    markFinished(project, id);
    return 'kept';
  }
  swapSides(project, id);
  project.run('DELETE FROM steps WHERE id = :id OR (undone AND id > :id)', { id });
  return 'taken back';
}

function afterFailure(ifStopped: IfStopped, error: unknown): Outcome {
  log('an unfinished step could not be settled', error);
  return ifStopped === 'keep' ? 'kept' : 'stuck';
}

/** For the step's own writer. */
export function settle(project: Project, id: number, ifStopped: IfStopped): Outcome {
  try {
    return project.write(() => takeBackOrKeep(project, id, ifStopped));
  } catch (error) {
    return afterFailure(ifStopped, error);
  }
}

const OUTCOMES: Record<Outcome, string> = {
  'taken back': 'It has been taken back, so the project is as it was before.',
  kept: 'What it had saved is kept. Do it again to finish it, or undo it.',
  stuck: 'It is half done, and will be taken back as soon as the project can be written again.',
};

const stopText = (title: string, outcome: Outcome): string =>
  `A step did not finish: ${title}. ${OUTCOMES[outcome]}`;

/** An error that ended a step, with what became of the step if any of it is left. */
export function explainStop(error: unknown, title: string, outcome: Outcome): unknown {
  if (outcome === 'taken back' || error instanceof Damaged || isDamage(error)) return error;
  if (error instanceof Cancelled) return new UserError(stopText(title, outcome));
  const cause = error instanceof UserError ? error.message : `Could not go on: ${causeOf(error)}.`;
  return Object.assign(new UserError(`${cause} ${stopText(title, outcome)}`), { cause: error });
}

export interface AbandonedStep {
  id: number;
  title: string;
  outcome: Outcome;
  message: string;
}

const unfinishedSteps = (project: Project): { id: number; title: string; ifStopped: IfStopped }[] =>
  project.all(
    'SELECT id, title, if_stopped AS ifStopped FROM steps WHERE if_stopped NOT NULL ORDER BY id DESC',
  );

/** Settles the unfinished steps that nobody is writing any more, but not those in `except`. */
export function settleAbandoned(project: Project, except: ReadonlySet<number> = new Set()): AbandonedStep[] {
  try {
    clearStrayLock(project);
  } catch {
    // It is an empty file, and does no harm.
  }
  return unfinishedSteps(project).flatMap(({ id, title, ifStopped }) => {
    if (except.has(id) || isBeingWritten(project, id)) return [];
    let outcome: Outcome | undefined;
    try {
      // Asked again under the project's lock: its writer may have just finished it.
      outcome = project.write(() =>
        unfinishedSteps(project).some((step) => step.id === id)
          ? takeBackOrKeep(project, id, ifStopped)
          : undefined,
      );
    } catch (error) {
      outcome = afterFailure(ifStopped, error);
    }
    return outcome ? { id, title, outcome, message: stopText(title, outcome) } : [];
  });
}
