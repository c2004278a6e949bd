import { Cancelled } from '../../api/errors';
import { UserError } from '../../model/user-error';
import type { Channel, ReplyMessage, Tasks } from './channel';

export class Crashed extends UserError {
  constructor() {
    super('A background process stopped unexpectedly, perhaps for lack of memory. Nothing saved was lost: try again.');
  }
}

export type TaskInput<Task extends Tasks[string]> = Parameters<Task>[0];
export type TaskResult<Task extends Tasks[string]> = Awaited<ReturnType<Task>>;
export type TaskProgress<Task extends Tasks[string]> = Parameters<Task>[1] extends (progress: infer Progress) => void
  ? Progress
  : never;

/** One child process, doing one task at a time. */
export class Child<Offered extends Tasks> {
  alive = true;
  /** Names the data that it keeps between tasks. */
  holds = '';
  private onReply?: (reply: ReplyMessage | Error) => void;

  constructor(private readonly channel: Channel) {
    channel.onMessage((message) => this.onReply?.(message as ReplyMessage));
    channel.onExit(() => this.end(new Crashed()));
  }

  call<Name extends keyof Offered & string>(
    task: Name,
    input: TaskInput<Offered[Name]>,
    onProgress?: (progress: TaskProgress<Offered[Name]>) => void,
  ): Promise<TaskResult<Offered[Name]>> {
    if (!this.alive) return Promise.reject(new Crashed());
    return new Promise((resolve, reject) => {
      this.onReply = (reply) => {
        if (reply instanceof Error) reject(reply);
        else if ('progress' in reply) onProgress?.(reply.progress as TaskProgress<Offered[Name]>);
        else if ('error' in reply) reject(reply.forUser ? new UserError(reply.error) : new Error(reply.error));
        else resolve(reply.value as TaskResult<Offered[Name]>);
      };
      this.channel.send({ task, input });
    });
  }

  kill = (): void => {
    if (this.alive) this.channel.kill();
    this.end(new Cancelled());
  };

  private end(reason: Error): void {
    this.alive = false;
    this.onReply?.(reason);
    this.onReply = undefined;
  }
}

const IDLE_MILLISECONDS = 300_000;

/** Up to `size` warm child processes. A crash or a cancellation costs one of them and nothing else. */
export class Pool<Offered extends Tasks> {
  private idle: Child<Offered>[] = [];
  private readonly busy = new Set<Child<Offered>>();
  private readonly waiting: (() => void)[] = [];
  private retirement?: NodeJS.Timeout;

  constructor(
    private readonly launch: () => Channel,
    readonly size: number,
  ) {}

  /** Lends a child, by preference one that holds `wanted`. An abort kills it. */
  async use<Result>(signal: AbortSignal, work: (child: Child<Offered>) => Promise<Result>, wanted = ''): Promise<Result> {
    while (this.busy.size >= this.size) await new Promise<void>((resume) => this.waiting.push(resume));
    if (signal.aborted) {
      this.waiting.shift()?.();
      throw new Cancelled();
    }
    this.idle = this.idle.filter(({ alive }) => alive);
    const [child = new Child<Offered>(this.launch())] = this.idle.splice(
      this.idle.findIndex(({ holds }) => holds === wanted),
      1,
    );
    this.busy.add(child);
    signal.addEventListener('abort', child.kill);
    try {
      return await work(child);
    } finally {
      signal.removeEventListener('abort', child.kill);
      this.busy.delete(child);
      this.idle.push(child);
      clearTimeout(this.retirement);
      this.retirement = setTimeout(() => this.retireIdle(), IDLE_MILLISECONDS).unref();
      this.waiting.shift()?.();
    }
  }

  /** Ends the processes that have no work, which is the only way to get their memory back. */
  retireIdle(): void {
    for (const child of this.idle.splice(0)) child.kill();
  }
}
