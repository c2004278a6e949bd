import { resolve } from 'node:path';
import { Cancelled } from '../../api/errors';
import type { EXPORT_REQUESTS, PredictionReport } from '../../api/exports';
import type { ValidInput } from '../../api/requests';
import { writeWhole } from '../export/destination';
import { exportProject, findFormat, refuseSource } from '../export/export';
import { EXPORT_FORMATS } from '../export/formats';
import { predictionRows, type Row } from '../export/rows';
import { tableText } from '../export/tables';
import { withNetworkAt } from '../features/apply-model';
import { type LoadedModel, loadModel, readModelFile } from '../formats/model-file/model-file';
import { predictNewItems } from '../prediction/new-items';
import { predictSources, Tally } from '../prediction/predict';
import { applySavedModel, previewModel } from '../prediction/saved-model';
import { afterSlowEdits } from '../store/history/writer';
import { latestRun, readModel, readRun } from '../store/runs/runs';
import type { JobContext } from '../workers/job';
import { changing, type Handlers } from './handler';

async function writePredictions(
  job: JobContext,
  model: LoadedModel,
  { sources, out, shard }: ValidInput<'export.predictions'>,
): Promise<PredictionReport> {
  const tally = new Tally();
  async function* rows(): AsyncGenerator<Row[]> {
    for await (const { paths, predictions } of predictSources(job, model, sources, shard, tally))
      yield predictionRows(paths, predictions, model.classes);
  }
  await writeWhole(resolve(out), tableText({ classes: model.classes, fields: [] }, rows()), job.signal);
  return tally.report;
}

export const exportHandlers: Handlers<typeof EXPORT_REQUESTS> = {
  'export.formats': () => EXPORT_FORMATS.map(({ name, title, ending, needs }) => ({ name, title, ending, needs })),
  'export.write': (session, { format: name, out, run: asked, size, by }) =>
    session.perform('export', async (job) => {
      const { project } = session;
      const format = findFormat(name);
      await afterSlowEdits(project);
      const runId = asked ?? latestRun(project);
      const run = runId === null ? null : readRun(project, runId);
      const added = run && format.shows === 'predictions' ? await predictNewItems(project, job, run.run, session.changed) : null;
      if (job.signal.aborted) throw new Cancelled();
      const exported = await exportProject(format, { project, job, run, out: resolve(out), size, by });
      return { ...exported, warnings: [...exported.warnings, ...(added?.warnings ?? [])] };
    }),
  'runs.predictNew': (session, { run }) =>
    session.perform('explore', (job) => predictNewItems(session.project, job, run, session.changed)),
  'models.preview': ({ project }, { file }) => previewModel(project, file),
  'models.apply': changing((session, { file, jobs }) =>
    session.perform('fit', (job) => applySavedModel(session.project, job, file), jobs),
  ),
  'export.predictions': (session, request) =>
    session.perform(
      'export',
      async (job) => {
        const { model } = request;
        if (session.hasProject) refuseSource(session.project, resolve(request.out));
        const loaded =
          typeof model === 'string' ? await readModelFile(model) : loadModel(readModel(session.project, model), `Run ${model}`);
        return writePredictions(job, request.pretrained ? withNetworkAt(loaded, request.pretrained) : loaded, request);
      },
      request.jobs,
    ),
};
