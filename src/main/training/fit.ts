import type { CandidateSummary, Evaluation, RunSummary } from '../../api/runs';
import type { FitSettings } from '../../api/settings';
import { ownerCount } from '../../model/mixture/mixture';
import { toModel } from '../../model/mixture/plain-model';
import type { Candidate } from '../../model/mixture/selection';
import { UserError } from '../../model/user-error';
import { projectDescriptors } from '../features/built-in';
import { duplicatesForFolds } from '../features/duplicates';
import { chooseRecipe, matrixRecipe, matrixShipment } from '../features/matrices';
import type { Levels } from '../import/levels';
import { listClasses } from '../store/classes';
import { copyShapes, hasImages, inputsDigest } from '../store/items';
import { MODEL_FORMAT, MODEL_VERSION, type ModelFile } from '../store/model-file';
import type { Project } from '../store/project';
import { saveRun } from '../store/runs';
import type { Work } from '../workers/job';
import { judge } from './evaluation';
import { advise, explain } from './explanation';
import { acceptanceCurve, itemResults } from './item-results';
import type { Assignment } from './search';
import { searchDescriptors } from './search-descriptors';
import { searchMatrices } from './search-matrices';
import { planFolds, readSupervision } from './training-set';

const summarise = (
  { mixture, logLikelihood, bic, icl, trace, converged, sound, notes }: Candidate,
  evaluation: Evaluation | null,
): CandidateSummary => ({
  family: mixture.family,
  groups: ownerCount(mixture),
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
export async function fitProject(project: Project, work: Work, asked: FitSettings): Promise<number> {
  const began = performance.now();
  // A read-only project should say so before the wait, not after it.
  project.write(() => {});
  const shapes = copyShapes(project);
  const settings = { ...asked, families: [...new Set(asked.families)], recipe: chooseRecipe(shapes, asked.recipe) };
  if (settings.recipe === 'auto' && settings.size)
    throw new UserError('The automatic recipe chooses its own size. Use the recipe "paper" or "plain", or leave the size out.');
  const [inputs, allClasses] = [inputsDigest(project), listClasses(project)];
  const supervision = readSupervision(project, settings);
  const { lesson, truth } = supervision;
  const folds =
    settings.cluster || settings.folds === 0 ? [] : planFolds(lesson, await duplicatesForFolds(project, work, lesson), settings);
  const assignment: Assignment = { settings, lesson, folds, foldEveryFamily: truth.every((id) => id < 0) };

  const recipe = settings.recipe === 'auto' ? null : matrixRecipe(shapes, settings.recipe, settings);
  const { candidates, finalists, chosen, parts } = recipe
    ? await searchMatrices(work, matrixShipment(project, work, lesson.ids, shapes, recipe), assignment, recipe)
    : await searchDescriptors(work, await projectDescriptors(project, work, lesson.ids), assignment);

  const judgements = finalists.map((finalist) => judge(finalist, supervision, folds, allClasses));
  const placeOf = (candidate: Candidate): number => finalists.findIndex((finalist) => finalist.candidate === candidate);
  const judgement = judgements[placeOf(chosen)];
  const { assessment } = finalists[placeOf(chosen)];
  const { names, calibration, calibrated, evaluation } = judgement;
  const arrays = itemResults(lesson, assessment, judgement);
  const sizes = names.map(() => 0);
  for (const group of arrays.predicted) sizes[group]++;

  const summary: RunSummary = {
    ...summarise(chosen, evaluation),
    settings: { ...settings, size: recipe?.size },
    descriptor: parts.recipe.name === 'auto' ? parts.recipe.descriptor : undefined,
    explanation: explain(parts.recipe, chosen.mixture, assessment, judgement),
    advice: advise(lesson, evaluation, parts.recipe, hasImages(project)),
    items: lesson.ids.length,
    labelled: lesson.labels.filter((label) => label >= 0).length,
    predicts: names.map((name, group) => ({ name, classId: lesson.classes[group]?.id ?? null, size: sizes[group] })),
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
  return saveRun(project, { summary, model, arrays, inputs, seconds: (performance.now() - began) / 1000 });
}
