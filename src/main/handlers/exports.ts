import { basename, posix, resolve } from 'node:path';
import { Cancelled } from '../../api/errors';
import type { EXPORT_REQUESTS, PredictionReport } from '../../api/exports';
import type { ValidInput } from '../../api/requests';
import { taskOf } from '../../api/tasks';
import { UserError } from '../../model/user-error';
import { predictedCaseLines } from '../export/case-tables';
import { fileReplacedBy, markForExcel, refusePrecious, writeWhole } from '../export/destination';
import { exportProject, findFormat, questionToExport, refuseSource } from '../export/export';
import { EXPORT_FORMATS } from '../export/formats';
import { GrowingTable } from '../export/growing-table';
import { modelsOfRun, obstacleIn } from '../export/portable/contents';
import { predictionRows, type Row } from '../export/rows';
import { tableText } from '../export/tables';
import { loadModels, readModelFile } from '../formats/model-file/model-file';
import { predictCases } from '../prediction/cases';
import { predictNewItems } from '../prediction/new-items';
import {
  openModels,
  type Predicted,
  PredictionLog,
  predictSources,
  watchSources,
} from '../prediction/predict';
import { applySavedModel, previewModel } from '../prediction/saved-model';
import { lookForCopies } from '../scores/near-copies';
import { listQuestions } from '../store/answers/questions';
import { afterSlowEdits } from '../store/history/writer';
import { OBJECT_FIELDS } from '../store/items/regions';
import { readJointModel } from '../store/runs/joint-model';
import { latestRun, readRun } from '../store/runs/runs';
import { IMAGE_FIELD } from '../store/sources/sources';
import type { OpenModel } from '../tasks';
import type { JobContext } from '../workers/job';
import { changing, type Handlers } from './handler';
import { predictForQuestions } from './new-predictions';
import type { Session } from './session';

const questionsOf = (models: OpenModel[]): string[] => models.flatMap(({ question }) => question?.name ?? []);

async function writePredictions(
  session: Session,
  job: JobContext,
  models: OpenModel[],
  { sources, out: given, shard, watch, forExcel }: ValidInput<'export.predictions'>,
): Promise<PredictionReport> {
  const [model] = models;
  const log = new PredictionLog(model);
  const request = { models, sources, shard };
  const out = resolve(given);
  const recipe = model.regions?.recipe;
  const fields = !recipe ? [] : recipe.kind === 'tiles' ? [IMAGE_FIELD] : OBJECT_FIELDS;
  const columns = {
    classes: model.classes,
    order: model.order,
    questions: questionsOf(models),
    fields,
    measure: taskOf(model).measure,
  };
  const rowsOf = ({ items, predictions }: Predicted): Row[] =>
    predictionRows(
      items.map(({ path }) => path),
      predictions[0],
      model.classes,
      columns.measure,
    ).map((row, i) => ({
      ...row,
      answers: columns.questions.map((_, q) => models[q].classes[predictions[q].predicted[i]]),
      fields: fields.map((name) => items[i].fields?.[name] ?? null),
    }));
  async function* rows(): AsyncGenerator<Row[]> {
    for await (const batch of predictSources(job, request, log)) yield rowsOf(batch);
  }
  if (!watch) {
    await writeWhole(out, tableText(columns, rows()), job.signal);
    if (forExcel) await markForExcel(out, job.signal);
    return log.report;
  }

  await refusePrecious(out, false);
  const table = new GrowingTable(out, columns);
  const isOwnTable = (path: string): boolean => posix.basename(path) === basename(out);
  const watcher = {
    tell: session.tell,
    isDone: (path: string, marks: object) => isOwnTable(path) || table.has(path, marks),
  };
  const onHeld = (): void =>
    session.tell(`${out} is open in another program. New rows wait until it is closed.`);
  try {
    for await (const batch of watchSources(job, request, log, watcher)) {
      const marks = batch.items.map(({ picture: { stamp, digest } }) => ({ stamp, digest }));
      await table.add(rowsOf(batch), marks, job.signal, onHeld);
    }
  } catch (error) {
    if (!job.signal.aborted) throw error;
  } finally {
    table.close();
  }
  return log.report;
}

async function writeCases(
  job: JobContext,
  models: OpenModel[],
  { sources, out, shard, watch, forExcel }: ValidInput<'export.predictions'>,
): Promise<PredictionReport> {
  if (watch || shard.count > 1)
    throw new UserError(
      'A case needs all its images at once, so cases cannot be watched for or split into shards.',
    );
  const [model] = models;
  const log = new PredictionLog(model);
  await refusePrecious(resolve(out), false);
  const { cases, warnings } = await predictCases(
    models,
    predictSources(job, { models, sources, shard }, log),
  );
  const columns = { classes: model.classes, order: model.order, questions: questionsOf(models) };
  await writeWhole(resolve(out), predictedCaseLines(columns, cases), job.signal);
  if (forExcel) await markForExcel(resolve(out), job.signal);

  return { ...log.report, cases: cases.length, warnings: [...log.report.warnings, ...warnings] };
}

export const exportHandlers: Handlers<typeof EXPORT_REQUESTS> = {
  'export.formats': () =>
    EXPORT_FORMATS.map(({ name, title, ending, needs, isOfEveryQuestion, canBeByCase }) => ({
      name,
      title,
      ending,
      needs,
      isOfEveryQuestion,
      canBeByCase,
    })),
  'export.write': (session, request) =>
    session.perform('export', async (job) => {
      const { format: name, out, run: asked, size, by, everyQuestion, forExcel } = request;
      const { testShare, seed, groupBy, outlines } = request;
      const format = findFormat(name);
      const project = questionToExport(session.project.byItem, format, everyQuestion && asked === null);
      await afterSlowEdits(project);
      const runId = asked ?? latestRun(project);
      const run = runId === null ? null : readRun(project, runId);
      const added =
        run && format.shows === 'predictions'
          ? await predictNewItems(project, job, run.run, session.changed)
          : null;
      const others =
        format.shows === 'predictions'
          ? listQuestions(project).filter(({ id }) => id !== project.question)
          : [];
      await predictForQuestions(project, job, session.changed, others);
      if (run && format.shows !== 'nothing') await lookForCopies(project, job);
      if (job.signal.aborted) throw new Cancelled();
      const exported = await exportProject(format, {
        project: format.canBeByCase ? session.project.asking(project.question) : project,
        job,
        run,
        out: resolve(out),
        size,
        by,
        everyQuestion,
        split: { testShare, seed, groupBy },
        outlines,
      });
      if (forExcel && format.ending.endsWith('.csv')) await markForExcel(exported.out, job.signal);
      return { ...exported, warnings: [...exported.warnings, ...(added?.warnings ?? [])] };
    }),
  'export.obstacle': ({ project }, { run }) => obstacleIn(modelsOfRun(project, run)),
  'export.replaces': (_session, { out }) => fileReplacedBy(resolve(out)),
  'runs.predictNew': (session, { run }) =>
    session.examine(async (job) => {
      const { project } = session;
      const added = await predictNewItems(project, job, run, session.changed);
      if (await lookForCopies(project, job)) session.changed();
      return added;
    }),
  'models.preview': ({ project }, { file }) => previewModel(project, file),
  'models.apply': changing((session, { file, name, unseen, jobs }) =>
    session.perform('fit', (job) => applySavedModel(session.project, job, file, unseen, name), jobs),
  ),
  'export.predictions': (session, request) =>
    session.perform(
      'export',
      async (job) => {
        const { model } = request;
        if (session.hasProject) refuseSource(session.project, resolve(request.out));
        const loaded =
          typeof model === 'string'
            ? await readModelFile(model)
            : loadModels(readJointModel(session.project, model), `Run ${model}`);
        const models = openModels(loaded, request.pretrained);
        return request.cases
          ? writeCases(job, models, request)
          : writePredictions(session, job, models, request);
      },
      request.jobs,
    ),
};
