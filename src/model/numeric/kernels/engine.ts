import { Heap } from './heap';
import { type Kernels, loadKernels } from './kernels';

/**
 * Work that splits into independent parts. Its input is copied to other threads, so results go into heap
 * arrays. `thread` picks scratch space, and must not affect the result.
 */
export interface ParallelLoop<Input> {
  name: string;
  run(kernels: Kernels, input: Input, part: number, thread: number): void;
}

/** Where the mathematics runs. A host can supply one with several threads; results are the same. */
export interface Engine {
  heap: Heap;
  kernels: Kernels;
  threads: number;
  /** Returns when every part is done. */
  run<Input>(loop: ParallelLoop<Input>, input: Input, parts: number): void;
}

export function createEngine(): Engine {
  const heap = new Heap();
  const kernels = loadKernels(heap.memory);
  return {
    heap,
    kernels,
    threads: 1,
    run(loop, input, parts) {
      for (let part = 0; part < parts; part++) loop.run(kernels, input, part, 0);
    },
  };
}

/** Where part `part` of `parts` begins among `count` things. */
export const partStart = (count: number, part: number, parts: number): number =>
  Math.floor((count * part) / parts);

export const perThread = <Scratch>(engine: Engine, create: () => Scratch): Scratch[] =>
  Array.from({ length: engine.threads }, create);
