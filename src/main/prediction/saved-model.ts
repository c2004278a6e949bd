// A saved model's predictions for a project, kept as a run so that every screen and export can show them.

import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import type { ModelPreview, NewPredictions } from '../../api/exports';
import type { Cutting } from '../../api/regions';
import type { RunSummary } from '../../api/runs';
import { fitSettingsSchema } from '../../api/settings';
import { counted } from '../../api/wording';
import { emptyPredictions, writePredictions } from '../../model/classify/predictions';
import { sum } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { modelPredictor, predictProjectItems } from '../features/apply-model';
import {
  isMatrixRecipe,
  type LoadedModel,
  type ModelFile,
  partsOf,
  readModelFile,
} from '../formats/model-file/model-file';
import { cutByPlan, recipePlan } from '../import/regions/cut';
import { readsAlike } from '../reading/levels';
import { ensureClass, findClass } from '../store/answers/classes';
import { ensureQuestion, findQuestion } from '../store/answers/questions';
import { edit, Step } from '../store/history/writer';
import { allIds, excludedIds, inputsDigest, readCopy, without } from '../store/items/items';
import { allPictures, countCut } from '../store/items/regions';
import type { Project } from '../store/project/project';
import { type RunArrays, unscoredArrays } from '../store/runs/run-arrays';
import { renameRun, requireRoomForRun, saveRun } from '../store/runs/runs';
import { readingRules } from '../store/sources/sources';
import type { JobContext } from '../workers/job';
import { unfamiliarWarnings } from './warnings';

/** How a fit names a group that no label led it to. */
const UNNAMED_GROUP = /^((cluster|new class) \d+|unusual)$/;

const isClass = (project: Project, name: string): boolean =>
  !UNNAMED_GROUP.test(name) || findClass(project, name) !== undefined;

export async function previewModel(project: Project, file: string): Promise<ModelPreview> {
  const models = await readModelFile(file);
  const [{ classes }] = models;
  if (models[0].question)
    return {
      name: basename(file),
      classes: models.flatMap(({ question }) =>
        question ? { name: question.name, isNew: !findQuestion(project, question.name) } : [],
      ),
    };
  return {
    name: basename(file),
    classes: classes.map((name) => ({
      name,
      isNew: isClass(project, name) && findClass(project, name) === undefined,
    })),
  };
}

function summaryOf(
  name: string,
  model: LoadedModel,
  classIds: (number | null)[],
  predicted: Int32Array,
): RunSummary {
  const { recipe, family, classes, logLikelihood, trace } = model;
  const sizes = classes.map(() => 0);
  for (const group of predicted) sizes[group]++;
  const preparation = isMatrixRecipe(recipe) ? recipe : undefined;
  const cluster = classIds.every((id) => id === null);
  const settings = fitSettingsSchema.parse({ ...preparation, families: [family], folds: 0, cluster });
  return {
    savedModel: name,
    family,
    groups: classes.length,
    logLikelihood,
    iterations: trace.length,
    // A model file does not have these three.
    bic: Number.NaN,
    icl: Number.NaN,
    converged: null,
    sound: true,
    notes: [],
    evaluation: null,
    settings: { ...settings, recipe: preparation?.name ?? 'auto' },
    inspection: model.inspection && {
      ...model.inspection,
      by: recipe.name === 'patches' ? 'patches' : 'density',
    },
    explanation: `Applied the saved model “${name}” as it was, with no new fit.`,
    items: predicted.length,
    labelled: 0,
    predicts: classes.map((className, group) => ({
      name: className,
      classId: classIds[group],
      size: sizes[group],
    })),
    // Its probabilities were calibrated on other images, if at all.
    calibrated: false,
    acceptance: [],
    candidates: [],
    trace,
  };
}

/** The model is given the working copies, which were made by the project's rules and not by its own. */
function requireSameReading(project: Project, { levels }: LoadedModel): void {
  // A project that has no range has no images that would need one.
  if (readsAlike(levels, { integer: levels.integer, float: levels.float, ...readingRules(project) })) return;
  throw new UserError(
    'This project reads its images with another brightness range, or other bands, than the model did. To classify the files as the model reads them, use "skewmix predict".',
  );
}

async function predictAll(
  project: Project,
  job: JobContext,
  model: LoadedModel,
  wanted: number[],
): Promise<RunArrays> {
  const { classes } = model;
  requireRoomForRun(wanted.length, classes.length);
  const whole = emptyPredictions(wanted.length, classes.length);
  const ids: number[] = [];
  for await (const scored of predictProjectItems(project, job, model, wanted)) {
    writePredictions(whole, ids.length, scored.predictions);
    ids.push(...scored.ids);
    job.report({ stage: 'Applying the model', done: ids.length, total: wanted.length });
  }
  if (ids.length === 0) {
    const refusal = (await modelPredictor(job, model)).refusal(readCopy(project, wanted[0]));
    throw new UserError(`The model suits none of this project's items. Of the first, ${refusal}.`);
  }
  const filled = Object.entries(whole).map(([name, values]) => [
    name,
    values.subarray(0, (values.length / wanted.length) * ids.length),
  ]);
  return unscoredArrays(new Int32Array(ids), Object.fromEntries(filled));
}

interface Applied extends NewPredictions {
  run: number;
}

async function applyPart(
  project: Project,
  job: JobContext,
  name: string,
  model: LoadedModel,
  asWritten: ModelFile,
): Promise<Applied> {
  const began = performance.now();
  // A read-only project should say so before the wait, not after it.
  project.write(() => {});
  requireSameReading(project, model);
  const recipe = countCut(project) === 0 && model.regions?.recipe;
  const step = new Step(project, `cut the pictures as “${name}” does`);
  const cut =
    recipe &&
    (await step.whole(job.signal, () =>
      cutByPlan(step, job, recipePlan(job, allPictures(project), recipe), model.regions as Cutting, true),
    ));
  const inputs = inputsDigest(project);
  const wanted = Array.from(without(allIds(project), excludedIds(project)));
  if (wanted.length === 0)
    throw new UserError('There is nothing to apply the model to. Import some images first.');
  const arrays = await predictAll(project, job, model, wanted);
  const { ids } = arrays;
  const run = edit(project, `add the classes of “${name}”`, () => {
    const classIds = model.classes.map((each) =>
      isClass(project, each) ? ensureClass(project, each) : null,
    );
    const summary = summaryOf(name, model, classIds, arrays.predicted);
    const saved = saveRun(project, {
      summary,
      model: asWritten,
      arrays,
      inputs,
      seconds: (performance.now() - began) / 1000,
    });
    renameRun(project, saved, name);
    return saved;
  });
  const message = `The model has no prediction for ${counted(wanted.length - ids.length, 'item')} of another kind than it was fitted to.`;
  const left = ids.length < wanted.length ? [{ code: 'not-predicted', message }] : [];
  return {
    run,
    predicted: ids.length,
    warnings: [
      ...(cut ? cut.warnings : []),
      ...left,
      ...unfamiliarWarnings(sum(arrays.unfamiliar), ids.length, model.inspection),
    ],
  };
}

/** Adds the model's questions and classes to the project, and changes no label. The run is that of its first question. */
export async function applySavedModel(project: Project, job: JobContext, file: string): Promise<Applied> {
  const name = basename(file);
  const models = await readModelFile(file);
  const written = partsOf(JSON.parse(await readFile(file, 'utf8')));
  const applied: Applied[] = [];
  for (const [i, model] of models.entries()) {
    const { question } = model;
    const asking = question
      ? edit(project, `add “${question.name}”`, () => ensureQuestion(project, question.name, question.isTag))
      : project;
    applied.push(await applyPart(asking, job, name, model, { ...written[i], question: undefined }));
  }
  return { ...applied[0], warnings: applied.flatMap(({ warnings }) => warnings) };
}
