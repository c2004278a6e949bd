import { workerData } from 'node:worker_threads';
import { product } from '../../../model/auto/dense';
import { gradients } from '../../../model/auto/gradients';
import { patchResponses } from '../../../model/auto/patches';
import { columnScatter } from '../../../model/ecm/column-scatter';
import { scoring } from '../../../model/ecm/densities';
import { expectation } from '../../../model/ecm/expectation';
import type { Job } from '../../../model/kernels/engine';
import { loadKernels } from '../../../model/kernels/kernels';
import { Counter, type JobMessage, type ThreadData, takeParts } from './threads';

const JOBS: Job<never>[] = [expectation, columnScatter, scoring, product, gradients, patchResponses];

const { memory, thread, port } = workerData as ThreadData;
const kernels = loadKernels(memory);

port.on('message', (message: JobMessage) =>
  takeParts(message, (part) => {
    try {
      const job = JOBS.find(({ name }) => name === message.name);
      if (!job) throw new Error(`the job ${message.name} is not known to the worker threads`);
      job.run(kernels, message.input as never, part, thread);
    } catch (error) {
      port.postMessage(String(error));
      Atomics.store(message.counters, Counter.failed, 1);
    }
  }),
);
