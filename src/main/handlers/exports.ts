import { resolve } from 'node:path';
import type { EXPORT_REQUESTS } from '../../api/exports';
import { exportProject } from '../export/export';
import { predictSources } from '../prediction/predict';
import { loadModel, readModelFile } from '../store/model-file';
import { readModel } from '../store/runs';
import type { Handlers } from './handler';

export const exportHandlers: Handlers<typeof EXPORT_REQUESTS> = {
  'export.write': (session, request) => session.perform('export', (job) => exportProject(session.project, job, request)),
  'export.predictions': (session, { model, sources, out, shard, jobs }) =>
    session.perform(
      'export',
      async (job) =>
        predictSources(
          job,
          typeof model === 'string' ? await readModelFile(model) : loadModel(readModel(session.project, model), `Run ${model}`),
          sources,
          resolve(out),
          shard,
        ),
      jobs,
    ),
};
