import type { CandidateSummary, Evaluation, RunSummary } from '../../api/runs';
import type { FitSettings } from '../../api/settings';
import { classCount } from '../../model/mixture/mixture';
import { toModel } from '../../model/mixture/plain-model';
import type { Candidate } from '../../model/mixture/selection';
import { UserError } from '../../model/user-error';
import { duplicatesForFolds } from '../features/duplicates';
import { chooseRecipe, matrixDataset, matrixRecipe } from '../features/matrices';
import { projectFeatures } from '../features/project-features';
import type { Levels } from '../import/levels';
import { listClasses } from '../store/classes';
import { copyShapes, hasImages, inputsDigest } from '../store/items';
import { MODEL_FORMAT, MODEL_VERSION, type ModelFile } from '../store/model-file';
import type { Project } from '../store/project';
import { saveRun } from '../store/runs';
import type { JobContext } from '../workers/job';
import { automaticSearch } from './automatic-recipe';
import { judge } from './evaluation';
import { advise, explain } from './explanation';
import { inIdOrder } from './id-order';
import { acceptanceCurve, itemResults } from './item-results';
import { matrixSearch } from './matrix-recipe';
import { type SearchOptions, searchModels } from './search';
import { planFolds, readSupervision } from './training-set';

const summarise = (
  { mixture, logLikelihood, bic, icl, trace, converged, sound, notes }: Candidate,
  evaluation: Evaluation | null,
): CandidateSummary => ({
  family: mixture.family,
  groups: classCount(mixture),
  logLikelihood,
  bic,
  icl,
  iterations: trace.length,
  converged,
  sound,
  notes,
  evaluation,
});

/** Fits the project as it stands, and saves the run. Returns the run's number. */
export async function fitProject(project: Project, job: JobContext, asked: FitSettings): Promise<number> {
  const began = performance.now();
  // A read-only project should say so before the wait, not after it.
  project.write(() => {});
  const shapes = copyShapes(project);
  const settings = { ...asked, families: [...new Set(asked.families)], recipe: chooseRecipe(shapes, asked.recipe) };
  if (settings.recipe === 'auto' && settings.size)
    throw new UserError('The automatic recipe chooses its own size. Use the recipe "paper" or "plain", or leave the size out.');
  const [inputs, allClasses] = [inputsDigest(project), listClasses(project)];
  const supervision = readSupervision(project, settings);
  const { trainingSet, truth } = supervision;
  const folds =
    settings.cluster || settings.folds === 0
      ? []
      : planFolds(trainingSet, await duplicatesForFolds(project, job, trainingSet), settings);
  const options: SearchOptions = { settings, trainingSet, folds, foldEveryFamily: truth.every((id) => id < 0) };

  const recipe = settings.recipe === 'auto' ? null : matrixRecipe(shapes, settings.recipe, settings);
  const { candidates, finalists, chosen, parts } = recipe
    ? await searchModels(
        job,
        matrixSearch(job, matrixDataset(project, job, trainingSet.ids, shapes, recipe), options, recipe),
        options,
      )
    : await searchModels(
        job,
        automaticSearch(project, job, await projectFeatures(project, job, trainingSet.ids, settings), options),
        options,
      );

  const judgements = finalists.map((finalist) => judge(finalist, supervision, folds, allClasses));
  const placeOf = (candidate: Candidate): number => finalists.findIndex((finalist) => finalist.candidate === candidate);
  const judgement = judgements[placeOf(chosen)];
  const { itemScores } = finalists[placeOf(chosen)];
  const { names, calibration, calibrated, evaluation } = judgement;
  const arrays = itemResults(trainingSet, itemScores, judgement);
  const sizes = names.map(() => 0);
  for (const group of arrays.predicted) sizes[group]++;

  const summary: RunSummary = {
    ...summarise(chosen, evaluation),
    settings: { ...settings, size: recipe?.size },
    descriptor: parts.recipe.name === 'auto' ? parts.recipe.descriptor : undefined,
    explanation: explain(parts.recipe, chosen.mixture, itemScores, judgement),
    advice: advise(trainingSet, evaluation, parts.recipe, hasImages(project)),
    items: trainingSet.ids.length,
    labelled: trainingSet.labels.filter((label) => label >= 0).length,
    predicts: names.map((name, group) => ({ name, classId: trainingSet.classes[group]?.id ?? null, size: sizes[group] })),
    calibrated,
    acceptance: calibrated ? acceptanceCurve(arrays) : [],
    candidates: candidates.map((candidate) => summarise(candidate, judgements[placeOf(candidate)]?.evaluation ?? null)),
    trace: chosen.trace,
  };
  const { recipe: recipeUsed, ...learned } = parts;
  const model: ModelFile = {
    format: MODEL_FORMAT,
    version: MODEL_VERSION,
    recipe: recipeUsed,
    levels: project.setting<Levels>('levels') ?? {},
    classes: names,
    logLikelihood: chosen.logLikelihood,
    trace: chosen.trace,
    calibration,
    ...toModel(chosen.mixture, names),
    ...learned,
  };
  return saveRun(project, { summary, model, arrays: inIdOrder(arrays), inputs, seconds: (performance.now() - began) / 1000 });
}
