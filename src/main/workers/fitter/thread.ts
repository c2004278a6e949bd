import { workerData } from 'node:worker_threads';
import { gradients } from '../../../model/features/gradients';
import { patchResponses } from '../../../model/features/patch-responses';
import { matchPatches } from '../../../model/features/patches';
import { scoring } from '../../../model/mixture/densities';
import { columnScatter } from '../../../model/mixture/fast/column-scatter';
import { itemSums } from '../../../model/mixture/fast/item-sums';
import { gapScatter } from '../../../model/mixture/gaps/gap-scatter';
import { product } from '../../../model/numeric/dense';
import type { ParallelLoop } from '../../../model/numeric/kernels/engine';
import { loadKernels } from '../../../model/numeric/kernels/kernels';
import { Counter, type LoopMessage, type ThreadData, takeParts } from './threads';

const LOOPS: ParallelLoop<never>[] = [
  itemSums,
  columnScatter,
  gapScatter,
  scoring,
  product,
  gradients,
  matchPatches,
  patchResponses,
];

const { memory, thread, port } = workerData as ThreadData;
const kernels = loadKernels(memory);

port.on('message', (message: LoopMessage) =>
  takeParts(message, (part) => {
    try {
      const loop = LOOPS.find(({ name }) => name === message.name);
      if (!loop) throw new Error(`the loop ${message.name} is not known to the worker threads`);
      loop.run(kernels, message.input as never, part, thread);
    } catch (error) {
      port.postMessage(String(error));
      Atomics.store(message.counters, Counter.failed, 1);
    }
  }),
);
