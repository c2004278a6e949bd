import { resolve } from 'node:path';
import type { ESTIMATE_REQUESTS } from '../../api/estimates';
import { countClasses, countsCsv } from '../estimates/counts';
import { estimateRun } from '../estimates/run-estimate';
import { writeWhole } from '../export/destination';
import { refuseSource } from '../export/export';
import type { Handlers } from './handler';

export const estimateHandlers: Handlers<typeof ESTIMATE_REQUESTS> = {
  'estimates.get': ({ project }, { run }) => estimateRun(project, run),
  'estimates.counts': ({ project }, { run, by }) => countClasses(project, run, by),
  'estimates.saveCounts': (session, { run, by, out }) =>
    session.perform('export', async ({ signal }) => {
      refuseSource(session.project, resolve(out));
      const counts = countClasses(session.project, run, by);
      await writeWhole(resolve(out), [countsCsv(counts)], signal);
      return { ...counts, out: resolve(out) };
    }),
};
