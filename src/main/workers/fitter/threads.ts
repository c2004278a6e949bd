import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { createEngine, type Engine, type ParallelLoop } from '../../../model/numeric/kernels/engine';

/** Places in a loop's shared counters. */
export const Counter = { claimed: 0, finished: 1, failed: 2 } as const;

export interface LoopMessage {
  name: string;
  input: unknown;
  parts: number;
  counters: Int32Array;
}

export interface ThreadData {
  memory: WebAssembly.Memory;
  thread: number;
  port: MessagePort;
}

/** Takes parts until none is left. A thread that comes late finds none, and touches nothing. */
export function takeParts({ parts, counters }: LoopMessage, doPart: (part: number) => void): void {
  for (
    let part = Atomics.add(counters, Counter.claimed, 1);
    part < parts;
    part = Atomics.add(counters, Counter.claimed, 1)
  ) {
    try {
      doPart(part);
    } finally {
      if (Atomics.add(counters, Counter.finished, 1) === parts - 1)
        Atomics.notify(counters, Counter.finished);
    }
  }
}

/** An engine whose loops are shared with worker threads. Set `threads` before each task. */
export function createThreadedEngine(threadFile: string): Engine {
  const engine = createEngine();
  const runAlone = engine.run;
  const helpers: MessagePort[] = [];

  function startHelper(): void {
    const { port1, port2 } = new MessageChannel();
    const workerData: ThreadData = { memory: engine.heap.memory, thread: helpers.length + 1, port: port2 };
    new Worker(threadFile, { workerData, transferList: [port2] }).unref();
    helpers.push(port1);
  }

  engine.run = <Input>(loop: ParallelLoop<Input>, input: Input, parts: number): void => {
    const helping = Math.min(engine.threads, parts) - 1;
    if (helping < 1) {
      runAlone(loop, input, parts);
      return;
    }
    while (helpers.length < helping) startHelper();
    const counters = new Int32Array(new SharedArrayBuffer(12));
    const message: LoopMessage = { name: loop.name, input, parts, counters };
    for (const helper of helpers.slice(0, helping)) helper.postMessage(message);
    takeParts(message, (part) => loop.run(engine.kernels, input, part, 0));
    for (
      let done = Atomics.load(counters, Counter.finished);
      done < parts;
      done = Atomics.load(counters, Counter.finished)
    ) {
      Atomics.wait(counters, Counter.finished, done);
    }
    if (Atomics.load(counters, Counter.failed))
      throw new Error(helpers.map((helper) => receiveMessageOnPort(helper)?.message).find(Boolean));
  };
  return engine;
}
