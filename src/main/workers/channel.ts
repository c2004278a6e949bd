/** One end of a link between two processes. */
export interface Port {
  send(message: unknown): void;
  onMessage(listener: (message: unknown) => void): void;
}

/** The parent's end. */
export interface Channel extends Port {
  /** `cause` is the error that the child died of, where it is known. */
  onExit(listener: (cause?: string) => void): void;
  kill(): void;
  /** Whether this program must stay for the child. One that is idle ends with its parent. */
  waitFor?(isAwaited: boolean): void;
}

export interface TaskMessage {
  task: string;
  input: unknown;
}

export type ReplyMessage =
  { progress: unknown } | { value: unknown } | { error: string; forUser: boolean; stack?: string };

/** The functions that a child process offers, by name. */
export type Tasks = Record<string, (input: never, report: never) => unknown>;
