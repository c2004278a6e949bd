import { Cancelled } from '../../api/errors';
import { UserError } from '../../model/user-error';
import type { Channel, ReplyMessage, Tasks } from './channel';

export class Crashed extends UserError {
  constructor() {
    super(
      'A background process stopped unexpectedly, perhaps for lack of memory. Nothing saved was lost: try again.',
    );
  }
}

/** Not a crash: no task was begun, so none is to blame, and another process would fail in the same way. */
export class CouldNotStart extends UserError {
  constructor(cause = 'it stopped without saying why') {
    super(
      `Skewmix could not start a background process (${cause.replace(/\.$/, '')}). ` +
        'Your files are not at fault. Try again, and if it fails again, install Skewmix afresh.',
    );
  }
}

export type TaskInput<Task extends Tasks[string]> = Parameters<Task>[0];
export type TaskResult<Task extends Tasks[string]> = Awaited<ReturnType<Task>>;
export type TaskProgress<Task extends Tasks[string]> = Parameters<Task>[1] extends (
  progress: infer Progress,
) => void
  ? Progress
  : never;

/** One child process, doing one task at a time. */
export class Child<Offered extends Tasks> {
  /** Names the data that it keeps between tasks. */
  holds = '';
  private endedBy?: Error;
  private onReply?: (reply: ReplyMessage | Error) => void;
  /** Settles when the child is ready for a task, or has ended. */
  private readonly started: Promise<unknown>;

  constructor(private readonly channel: Channel) {
    let ready = false;
    this.started = new Promise((resolve) => {
      this.onReply = resolve;
    });
    channel.onMessage((message) => {
      ready = true;
      this.onReply?.(message as ReplyMessage);
    });
    channel.onExit((cause) => this.end(ready ? new Crashed() : new CouldNotStart(cause)));
  }

  get alive(): boolean {
    return !this.endedBy;
  }

  async call<Name extends keyof Offered & string>(
    task: Name,
    input: TaskInput<Offered[Name]>,
    onProgress?: (progress: TaskProgress<Offered[Name]>) => void,
  ): Promise<TaskResult<Offered[Name]>> {
    await this.started;
    if (this.endedBy) throw this.endedBy;
    return new Promise<TaskResult<Offered[Name]>>((resolve, reject) => {
      this.onReply = (reply) => {
        if (reply instanceof Error) reject(reply);
        else if ('progress' in reply) onProgress?.(reply.progress as TaskProgress<Offered[Name]>);
        else if ('error' in reply)
          reject(
            Object.assign(
              new (reply.forUser ? UserError : Error)(reply.error),
              reply.stack && { stack: reply.stack },
            ),
          );
        else resolve(reply.value as TaskResult<Offered[Name]>);
      };
      this.channel.send({ task, input });
    });
  }

  waitFor(isAwaited: boolean): void {
    if (this.alive) this.channel.waitFor?.(isAwaited);
  }

  kill = (): void => {
    if (this.alive) this.channel.kill();
    this.end(new Cancelled());
  };

  private end(reason: Error): void {
    this.endedBy ??= reason;
    this.onReply?.(this.endedBy);
    this.onReply = undefined;
  }
}

const IDLE_MILLISECONDS = 300_000;

/** Up to `size` warm child processes. A crash or a cancellation costs one of them and nothing else. */
export class Pool<Offered extends Tasks> {
  private idle: Child<Offered>[] = [];
  private readonly busy = new Set<Child<Offered>>();
  private readonly waiting = new Set<() => void>();
  private retirement?: NodeJS.Timeout;

  constructor(
    private readonly launch: () => Channel,
    readonly size: number,
  ) {}

  /** Lends a child, by preference one that holds `wanted`. An abort kills it. */
  async use<Result>(
    signal: AbortSignal,
    work: (child: Child<Offered>) => Promise<Result>,
    wanted = '',
  ): Promise<Result> {
    try {
      while (this.busy.size >= this.size && !signal.aborted) await this.turn(signal);
      if (signal.aborted) throw new Cancelled();
      return await this.lend(signal, work, wanted);
    } finally {
      const [next] = this.waiting;
      if (this.busy.size < this.size) next?.();
    }
  }

  /** Resolves when a child has come back, or on an abort. */
  private turn(signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const resume = (): void => {
        this.waiting.delete(resume);
        signal.removeEventListener('abort', resume);
        resolve();
      };
      this.waiting.add(resume);
      signal.addEventListener('abort', resume);
    });
  }

  private async lend<Result>(
    signal: AbortSignal,
    work: (child: Child<Offered>) => Promise<Result>,
    wanted: string,
  ): Promise<Result> {
    this.idle = this.idle.filter(({ alive }) => alive);
    // Where none holds it, the index is -1, and the one that was used last is taken.
    const index = this.idle.findIndex(({ holds }) => holds === wanted);
    const [child = new Child<Offered>(this.launch())] = this.idle.splice(index, 1);
    this.busy.add(child);
    child.waitFor(true);
    signal.addEventListener('abort', child.kill);
    try {
      return await work(child);
    } finally {
      signal.removeEventListener('abort', child.kill);
      this.busy.delete(child);
      child.waitFor(false);
      this.idle.push(child);
      clearTimeout(this.retirement);
      this.retirement = setTimeout(() => this.retireIdle(), IDLE_MILLISECONDS).unref();
    }
  }

  /** Ends the processes that have no work, which is the only way to get their memory back. */
  retireIdle(): void {
    for (const child of this.idle.splice(0)) child.kill();
  }
}
