// A saved model's predictions for a project, kept as a run so that every screen and export can show them.

import { basename } from 'node:path';
import { caseRuleText } from '../../api/cases';
import type { ModelPreview, NewPredictions } from '../../api/exports';
import type { Cutting } from '../../api/regions';
import type { RunSummary } from '../../api/runs';
import { askedSettingsSchema, taskOf } from '../../api/tasks';
import type { Warning } from '../../api/warnings';
import { emptyPredictions, writePredictions } from '../../model/classify/predictions';
import { sum } from '../../model/numeric/arrays';
import { UserError } from '../../model/user-error';
import { predictProjectItems } from '../features/apply-model';
import { isMatrixRecipe, type LoadedModel, readModelFile } from '../formats/model-file/model-file';
import { cutByPlan, recipePlan } from '../import/regions/cut';
import { readsAlike } from '../reading/levels';
import { lookForCopies } from '../scores/near-copies';
import { ensureClass, findClass, listClasses } from '../store/answers/classes';
import { adoptOrder } from '../store/answers/grades';
import { labelsFrom } from '../store/answers/labels';
import { ensureQuestion, findQuestion } from '../store/answers/questions';
import { adoptCases } from '../store/cases/saved-cases';
import { edit, Step } from '../store/history/writer';
import { allIds, excludedIds, inputsDigest, readCopy, without } from '../store/items/items';
import { allPictures, countCut } from '../store/items/regions';
import { nounIn, unitOf } from '../store/items/unit';
import type { Project } from '../store/project/project';
import { type RunArrays, unscoredArrays } from '../store/runs/run-arrays';
import { earlierFlags } from '../store/runs/run-versions';
import { renameRun, requireRoomForRun, saveRun } from '../store/runs/runs';
import { readingRules } from '../store/sources/sources';
import { type OpenModel, openModel } from '../tasks';
import type { JobContext } from '../workers/job';
import { predictingByNames, warningsOfNames } from './by-names';
import { cutsInto, warningsOfCut } from './other-cut';

/** How a fit names a group that no label led it to. */
const UNNAMED_GROUP = /^(cluster|new class) \d+$/;

const isClass = (project: Project, { classes, restGroup }: OpenModel, group: number): boolean =>
  (group !== restGroup && !UNNAMED_GROUP.test(classes[group])) ||
  findClass(project, classes[group]) !== undefined;

export async function previewModel(project: Project, file: string): Promise<ModelPreview> {
  const models = (await readModelFile(file)).map(openModel);
  const [{ classes, regions, cases }] = models;
  const about = {
    name: basename(file),
    cutsInto: cutsInto(project, regions),
    caseRule: cases?.rule ?? null,
    warnings: warningsOfCut(project, regions),
  };
  if (models[0].question)
    return {
      ...about,
      classes: models.flatMap(({ question }) =>
        question ? { name: question.name, isNew: !findQuestion(project, question.name) } : [],
      ),
    };
  return {
    ...about,
    classes: classes.map((name, group) => ({
      name,
      isNew: isClass(project, models[0], group) && findClass(project, name, classes) === undefined,
    })),
  };
}

function summaryOf(
  name: string,
  model: OpenModel,
  classIds: (number | null)[],
  predicted: Int32Array,
): RunSummary {
  const { task, classes, mixture, own, restGroup } = model;
  const sizes = classes.map(() => 0);
  for (const group of predicted) sizes[group]++;
  const preparation = mixture && isMatrixRecipe(mixture.recipe) ? mixture.recipe : undefined;
  const settings = askedSettingsSchema.parse({
    ...preparation,
    families: mixture && [mixture.family],
    folds: 0,
  });
  return {
    ...own,
    task,
    origin: 'model',
    savedModel: name,
    settings: { ...settings, ...earlierFlags(task), recipe: preparation?.name ?? 'auto' },
    explanation: `Applied the saved model “${name}” as it was, with no new fit.`,
    items: predicted.length,
    labelled: 0,
    predicts: classes.map((className, group) => ({
      name: className,
      classId: classIds[group],
      size: sizes[group],
      ...(group === restGroup && { isRest: true }),
    })),
    // Its probabilities were calibrated on other images, if at all.
    calibrated: false,
    mixture: mixture && {
      family: mixture.family,
      logLikelihood: mixture.logLikelihood,
      trace: mixture.trace,
    },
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
  model: OpenModel,
  wanted: number[],
): Promise<RunArrays> {
  const { classes } = model;
  requireRoomForRun(wanted.length, classes.length);
  const whole = emptyPredictions(wanted.length, classes.length);
  const ids: number[] = [];
  const predictor = predictingByNames(
    await model.predictor(job),
    model.levels.sides,
    readingRules(project).sides,
  );
  job.report({ stage: 'Applying the model', done: 0, total: wanted.length });
  for await (const scored of predictProjectItems(project, job, predictor, wanted)) {
    writePredictions(whole, ids.length, scored.predictions);
    ids.push(...scored.ids);
    job.report({ stage: 'Applying the model', done: ids.length, total: wanted.length });
  }
  if (ids.length === 0) {
    const refusal = predictor.refusal(readCopy(project, wanted[0]));
    throw new UserError(`The model suits none of this project's items. Of the first, ${refusal}.`);
  }
  const filled = Object.entries(whole).map(([name, values]) => [
    name,
    values.subarray(0, (values.length / wanted.length) * ids.length),
  ]);
  const labels = labelsFrom(project, 'person');
  const arrays = unscoredArrays(new Int32Array(ids), Object.fromEntries(filled));
  return { ...arrays, labelled: Uint8Array.from(ids, (id) => Number(labels.has(id))) };
}

interface Applied extends NewPredictions {
  run: number;
}

async function applyPart(
  project: Project,
  job: JobContext,
  name: string,
  model: OpenModel,
  isUnseen: boolean | undefined,
): Promise<Applied> {
  const began = performance.now();
  // A read-only project should say so before the wait, not after it.
  project.write(() => {});
  requireSameReading(project, model);
  const ofNames = warningsOfNames(model.levels.sides, readingRules(project).sides);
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
  await lookForCopies(project, job);
  const adopted: Warning[] = [];
  const run = edit(project, `add the classes of “${name}”`, () => {
    const before = listClasses(project);
    const classIds = model.classes.map((each, group) =>
      isClass(project, model, group) ? ensureClass(project, each, model.classes) : null,
    );
    const grades = model.order?.map((each) => ensureClass(project, each, model.order)) ?? [];
    adopted.push(...adoptOrder(project, grades, before, `“${name}”`));
    if (model.cases && adoptCases(project, model.cases, classIds))
      adopted.push({
        code: 'cases-adopted',
        message: `This project now has the model’s cases: ${caseRuleText(model.cases.rule, unitOf(project))}.`,
      });
    const summary = summaryOf(name, model, classIds, arrays.predicted);
    const saved = saveRun(project, {
      summary: {
        ...summary,
        isUnseen,
        caseBar: model.cases?.background.length ? model.cases.bar : undefined,
      },
      model: { ...model.written, question: undefined, others: undefined },
      arrays,
      inputs,
      seconds: (performance.now() - began) / 1000,
    });
    renameRun(project, saved, name);
    return saved;
  });
  const message = `The model has no prediction for ${nounIn(project).count(wanted.length - ids.length)} of another kind than it was fitted to.`;
  const left = ids.length < wanted.length ? [{ code: 'not-predicted', message }] : [];
  return {
    run,
    predicted: ids.length,
    warnings: [
      ...(cut ? cut.warnings : []),
      ...ofNames,
      ...adopted,
      ...left,
      ...taskOf(model).newImageWarnings(model.own, { marked: sum(arrays.unfamiliar), images: ids.length }),
    ],
  };
}

/** Adds the model's questions and classes to the project, and changes no label. The run is that of its first question. */
export async function applySavedModel(
  project: Project,
  job: JobContext,
  file: string,
  isUnseen?: boolean,
  runName?: string,
): Promise<Applied> {
  const name = basename(file);
  const models = (await readModelFile(file)).map(openModel);
  const ofCut = warningsOfCut(project, models[0].regions);
  const applied: Applied[] = [];
  for (const model of models) {
    const { question } = model;
    const asking = question
      ? edit(project, `add “${question.name}”`, () => ensureQuestion(project, question.name, question.isTag))
      : project;
    const part = await applyPart(asking, job, name, model, isUnseen);
    if (runName) renameRun(asking, part.run, runName);
    applied.push(part);
  }
  return { ...applied[0], warnings: [...ofCut, ...applied.flatMap(({ warnings }) => warnings)] };
}
