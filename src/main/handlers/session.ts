import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Damaged } from '../../api/errors';
import type { Activity, ActivityKind, AppEvent } from '../../api/events';
import { UserError } from '../../model/user-error';
import { log } from '../home/log';
import { listQuestions } from '../store/answers/questions';
import { type AbandonedStep, settleAbandoned } from '../store/history/unfinished';
import { FIRST_QUESTION, LOCK_WAIT_MILLISECONDS, type Project } from '../store/project/project';
import { replacedText, replacementAlarm } from '../store/project/replacement';
import { fromOneSnapshot } from '../store/project/snapshot';
import { updateSafetyCopy } from '../store/recovery/safety-copy';
import { createPools, type JobContext, type Pools } from '../workers/job';
import type { Runtime } from '../workers/runtime';

interface Task {
  kind: ActivityKind | null;
  controller: AbortController;
  activity?: Activity;
  finished?: Promise<unknown>;
}

const REPORT_MILLISECONDS = 80;
const WATCH_MILLISECONDS = 1000;
/** The safety copy is this far behind at most, and labelling never waits for it. */
const SAFETY_MILLISECONDS = 1000;
const LOCK_POLL_MILLISECONDS = 20;
const BUSY: Partial<Record<ActivityKind, string>> = {
  import: 'An import',
  fit: 'A fit',
  export: 'An export',
  install: 'An installation',
};

/** One back end's state: the open project, its processes, and the tasks in progress. */
export class Session {
  readonly root: string;
  private readonly pools: Pools;
  private readonly cores: number;
  private readonly systemProxy: Runtime['systemProxy'];
  private readonly tasks = new Set<Task>();
  private readonly listeners = new Set<(event: AppEvent) => void>();
  /** A project that could not be opened for the window, which will offer to recover it. */
  damaged: Damaged | null = null;
  /** The question that requests are about. Where there is none such, it is the first. */
  question = 0;
  /** The steps that a killed or failed program left unfinished, and that this session has come upon. */
  abandoned: AbandonedStep[] = [];
  private open: Project | null = null;
  private watcher?: NodeJS.Timeout;
  private pendingReport?: NodeJS.Timeout;
  private pendingSafetyCopy?: NodeJS.Timeout;
  private waitForLock?: Promise<void>;

  constructor(runtime: Runtime) {
    this.root = runtime.root;
    this.systemProxy = runtime.systemProxy;
    this.cores = runtime.cores ?? availableParallelism();
    this.pools = createPools(runtime, this.cores);
  }

  get hasProject(): boolean {
    return this.open !== null;
  }

  isOpen(project: Project): boolean {
    return project.byItem.asking(FIRST_QUESTION) === this.open;
  }

  get project(): Project {
    if (!this.open) throw new UserError('No project is open.');
    const questions = listQuestions(this.open);
    return this.open.asking((questions.find(({ id }) => id === this.question) ?? questions[0]).id);
  }

  private get activities(): Activity[] {
    return [...this.tasks].flatMap(({ activity }) => activity ?? []);
  }

  /** Returns the way to stop listening. */
  subscribe(listener: (event: AppEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  emit(event: AppEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  /** For work that nobody is waiting on. */
  tell = (message: string): void => this.emit({ type: 'notice', message });

  changed = (): void => {
    this.pendingSafetyCopy ??= setTimeout(
      () => (this.lockedOut ? this.pendingSafetyCopy?.refresh() : this.keepSafe()),
      SAFETY_MILLISECONDS,
    ).unref();
    this.emit({ type: 'changed' });
  };

  /** The user's change is saved already, so a failure here must not fail it. */
  private keepSafe(): void {
    clearTimeout(this.pendingSafetyCopy);
    this.pendingSafetyCopy = undefined;
    try {
      if (this.open && !this.open.isReadThroughCopy) updateSafetyCopy(this.open);
    } catch (error) {
      log('the safety copy could not be brought up to date', error);
    }
  }

  noteDamage(error: Damaged): void {
    this.damaged = error;
    this.emit({ type: 'changed' });
  }

  /** Stops all work on the old project first, so that none of it reaches the new one. */
  async switchTo(project: Project | null): Promise<void> {
    while (this.tasks.size > 0) {
      for (const { controller } of this.tasks) controller.abort();
      await Promise.allSettled([...this.tasks].map(({ finished }) => finished));
    }
    clearInterval(this.watcher);
    for (const pool of Object.values(this.pools)) pool.retireIdle();
    if (!this.lockedOut) this.keepSafe();
    this.open?.close();
    this.open = project;
    this.damaged = null;
    this.question = 0;
    this.abandoned = [];
    this.settleSteps();
    if (project) this.watch(project);
    this.changed();
  }

  /** Takes back or keeps what an unfinished step left behind, and says so. */
  settleSteps(except?: ReadonlySet<number>): void {
    for (const step of this.open ? settleAbandoned(this.open, except) : []) {
      if (this.abandoned.some(({ id, outcome }) => id === step.id && outcome === step.outcome)) continue;
      this.abandoned.push(step);
      this.tell(step.message);
      this.changed();
    }
  }

  /** The command line may be writing to the same file. */
  private watch(project: Project): void {
    let seen = project.outsideVersion;
    const hasBeenReplaced = replacementAlarm(project.file);
    this.watcher = setInterval(() => {
      try {
        if (hasBeenReplaced()) this.tell(replacedText(project.file));
        const version = project.outsideVersion;
        if (version === null) return;
        // One that is stuck is tried again before the next change, and not every second.
        this.settleSteps(new Set(this.abandoned.map(({ id }) => id)));
        if (version === seen) return;
        seen = version;
        this.changed();
      } catch {
        // The next request will say what is wrong with the file.
      }
    }, WATCH_MILLISECONDS).unref();
  }

  private get lockedOut(): boolean {
    try {
      return this.open?.outsideVersion === null;
    } catch {
      // The request will say what is wrong with the file.
      return false;
    }
  }

  /**
   * Resolves when no other program is shutting readers out of the project. SQLite's own wait would freeze the window,
   * so a host awaits this before each request. Requests share one wait, which keeps them in order.
   */
  readable(): Promise<void> {
    const poll = async (): Promise<void> => {
      const deadline = performance.now() + LOCK_WAIT_MILLISECONDS;
      while (this.lockedOut) {
        if (performance.now() > deadline)
          throw new UserError(
            'Another program is writing to the project. Wait for it to finish, and try again.',
          );
        await sleep(LOCK_POLL_MILLISECONDS);
      }
    };
    this.waitForLock ??= poll().finally(() => {
      this.waitForLock = undefined;
    });
    return this.waitForLock;
  }

  private reportSoon(): void {
    this.pendingReport ??= setTimeout(() => {
      this.pendingReport = undefined;
      this.emit({ type: 'activities', activities: this.activities });
    }, REPORT_MILLISECONDS).unref();
  }

  isDoing(kind: ActivityKind): boolean {
    return [...this.tasks].some((task) => task.kind === kind && !task.controller.signal.aborted);
  }

  /** Runs a task that shows its progress and can be cancelled. */
  perform<Result>(
    kind: ActivityKind | null,
    action: (job: JobContext) => Promise<Result>,
    cores: number = this.cores,
  ): Promise<Result> {
    const busy = kind && this.isDoing(kind) && BUSY[kind];
    if (busy) return Promise.reject(new UserError(`${busy} is already running. Wait for it, or cancel it.`));
    const task: Task = { kind, controller: new AbortController() };
    const report: JobContext['report'] = (progress) => {
      if (kind) task.activity = { ...progress, kind };
      this.reportSoon();
    };
    // Every process that the task uses or waits for listens to it.
    setMaxListeners(0, task.controller.signal);
    this.tasks.add(task);
    if (kind && BUSY[kind]) report({ stage: 'Starting', done: 0, total: 0 });
    const finished = Promise.resolve()
      .then(() =>
        action({
          ...this.pools,
          systemProxy: this.systemProxy,
          cores,
          signal: task.controller.signal,
          report,
        }),
      )
      .finally(() => {
        // After a failure, this stops whatever the task still has in flight.
        task.controller.abort();
        this.tasks.delete(task);
        this.reportSoon();
      });
    task.finished = finished;
    return finished;
  }

  /** For work that only looks at the images. It starts again if they are cut, replaced or removed under it. */
  examine<Result>(
    action: (job: JobContext) => Promise<Result>,
    kind: ActivityKind = 'explore',
  ): Promise<Result> {
    return this.perform(kind, (job) =>
      fromOneSnapshot(this.project, job.signal, (_, signal) => action({ ...job, signal })),
    );
  }

  quietly<Result>(action: (job: JobContext) => Promise<Result>): Promise<Result> {
    return this.perform(null, action);
  }

  cancel(kind: ActivityKind): void {
    for (const task of this.tasks) if (task.kind === kind) task.controller.abort();
  }

  close(): Promise<void> {
    return this.switchTo(null);
  }
}
