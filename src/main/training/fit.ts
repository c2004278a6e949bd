import { resolve } from 'node:path';
import type { CandidateSummary, RunGroup, RunSummary } from '../../api/runs';
import type { Evaluation } from '../../api/scores';
import type { FitSettings } from '../../api/settings';
import type { AskedSettings } from '../../api/tasks';
import type { Placing } from '../../model/features/placing';
import { classCount, freeParameters, scalesOf } from '../../model/mixture/mixture';
import { groupNames, toModel } from '../../model/mixture/plain-model';
import type { Candidate } from '../../model/mixture/selection';
import { UserError } from '../../model/user-error';
import { chooseRecipe, matrixDataset, matrixRecipe } from '../features/matrices';
import { namesOwnNetwork } from '../features/network/project-network';
import { IMAGES_TO_WORD_BY } from '../features/network/texts';
import { featurePoints } from '../features/points';
import { type ProjectFeatures, projectFeatures } from '../features/project-features';
import { sharesOf } from '../formats/model-file/automatic-schema';
import {
  type MatrixRecipe,
  type MixtureFile,
  MODEL_FORMAT,
  type ModelFile,
} from '../formats/model-file/model-file';
import type { Project } from '../store/project/project';
import type { Folds, RunArrays } from '../store/runs/run-arrays';
import type { FinishedRun } from '../store/runs/runs';
import type { JobContext } from '../workers/job';
import { automaticSearch } from './automatic-recipe';
import { evaluate } from './evaluation';
import { explain, runFeatures } from './explanation';
import { classTexts, type FeaturePlan } from './feature-plan';
import type { PointSource } from './grouping';
import { predictEveryItem } from './item-results';
import { examineMatrixFit, NOT_OF_MATRICES, refuseEmptyCell } from './matrix-findings';
import { matrixSearch } from './matrix-recipe';
import { type FamilyFit, type SearchOptions, searchModels } from './search';
import type { Supervision } from './supervision';
import { firstAnswers, type Snapshot } from './training-set';
import { countUnfamiliarTogether, findUnfamiliar } from './unfamiliar';

/** What a task's fit is given. */
export interface FitContext {
  project: Project;
  job: JobContext;
  snapshot: Snapshot;
  settings: AskedSettings;
  /** Lets the window's requests in. */
  pause(): Promise<void>;
}

/** What a task's fit makes. Its arrays are in the order of the snapshot's ids. */
export interface FittedRun extends Omit<FinishedRun, 'seconds' | 'summary'> {
  summary: Omit<RunSummary, 'task' | 'origin'>;
}

/** How one task has a mixture fitted. */
export interface Approach {
  planFeatures(settings: FitSettings): Promise<FeaturePlan>;
  supervise(
    snapshot: Snapshot,
    settings: FitSettings,
    pointsOf: PointSource,
    plan: FeaturePlan,
  ): Promise<Supervision>;
}

/** A first answer by the names rests on this many images, which two slow cores describe in a quarter of a minute. */
const FIRST_IMAGES = 96;

const summarise = (
  { mixture, logLikelihood, bic, icl, trace, converged, sound, notes, structures }: Candidate,
  evaluation: Evaluation | null,
): CandidateSummary => ({
  family: mixture.family,
  groups: classCount(mixture),
  ...scalesOf(mixture),
  parameters: freeParameters(mixture),
  logLikelihood,
  bic,
  icl,
  iterations: trace.length,
  converged,
  sound,
  notes,
  structures,
  evaluation,
});

type SettledSettings = RunSummary['settings'];

function settle({ shapes }: Snapshot, asked: FitSettings): SettledSettings {
  const settings = {
    ...asked,
    families: [...new Set(asked.families)],
    recipe: chooseRecipe(shapes, asked.recipe),
  };
  if (settings.recipe === 'auto' && settings.size)
    throw new UserError(
      'The automatic recipe chooses its own size. Use the recipe "paper" or "plain", or leave the size out.',
    );
  if (settings.recipe === 'auto' && settings.bootstrap)
    throw new UserError(
      'Standard errors are for a mixture of the items’ own values. Use the recipe "paper" or "plain", or leave the bootstrap out.',
    );
  if (namesOwnNetwork(settings.pretrained)) {
    if (settings.recipe !== 'auto')
      throw new UserError(
        `A network needs images and the automatic recipe, and this fit has the recipe "${settings.recipe}".`,
      );
    settings.pretrained = resolve(settings.pretrained);
  }
  return settings;
}

/** What a search and its scoring start from. */
interface Preparation {
  settings: SettledSettings;
  /** Null for the automatic recipe. */
  recipe: MatrixRecipe | null;
  plan: FeaturePlan;
  supervision: Supervision;
  features(): Promise<ProjectFeatures>;
  pointsOf(how?: Placing): PointSource;
}

async function prepare(
  { project, job, snapshot, settings: asked }: FitContext,
  approach: Approach,
): Promise<Preparation> {
  const settings = settle(snapshot, asked);
  const { shapes } = snapshot;
  const recipe = settings.recipe === 'auto' ? null : matrixRecipe(shapes, settings.recipe, settings);
  const plan = recipe
    ? ({ options: settings, unlabelled: [] } as FeaturePlan)
    : await approach.planFeatures(settings);
  const answers = plan.options.areFew ? firstAnswers(snapshot.answers, FIRST_IMAGES) : snapshot.answers;
  // Described when first needed, so that a fault in the labels is told before the wait.
  let described: Promise<ProjectFeatures> | undefined;
  const features = (): Promise<ProjectFeatures> =>
    (described ??= projectFeatures(project, job, answers.ids, plan.options));
  const pointsOf =
    (how?: Placing): PointSource =>
    async (ids) =>
      recipe
        ? matrixDataset(project, job, ids, shapes, recipe)
        : featurePoints(project, await features(), ids, how);
  const supervision = await approach.supervise({ ...snapshot, answers }, settings, pointsOf(), plan);
  return { settings, recipe, plan, supervision, features, pointsOf };
}

async function search(
  project: Project,
  job: JobContext,
  { shapes, rules }: Snapshot,
  preparation: Preparation,
): ReturnType<typeof searchModels> {
  const { settings, recipe, plan, supervision, features } = preparation;
  const { trainingSet, folds, truth } = supervision;
  const options: SearchOptions = {
    settings,
    trainingSet,
    folds,
    foldEveryFamily: truth.every((id) => id < 0),
  };
  if (recipe) {
    const matrices = matrixDataset(project, job, trainingSet.ids, shapes, recipe);
    await refuseEmptyCell(job, matrices, rules.sides);
    return searchModels(job, matrixSearch(matrices, options, recipe), options);
  }
  const embeddings =
    plan.options.byNames &&
    (await features()).read(trainingSet.ids.subarray(0, IMAGES_TO_WORD_BY)).embeddings;
  const texts = embeddings && (await classTexts(project, job, trainingSet.classes, embeddings));
  return searchModels(job, automaticSearch(project, await features(), options, texts), options);
}

type Search = Awaited<ReturnType<typeof searchModels>>;

interface Scored extends Pick<MixtureFile, 'calibration' | 'unfamiliarBeyond'> {
  familyFit: FamilyFit;
  groups: RunGroup[];
  calibrated: boolean;
  evaluations: Map<Candidate, Evaluation | null>;
  arrays: RunArrays;
  folds: Folds;
}

/** Tests the best fit of every family, and has the chosen one predict for every item. */
async function score(
  { classes: allClasses }: Snapshot,
  { supervision }: Preparation,
  { familyFits, chosen }: Search,
): Promise<Scored> {
  const { trainingSet } = supervision;
  const evaluations = new Map<Candidate, Evaluation | null>();
  const familyFit = familyFits.find(({ candidate }) => candidate === chosen) as FamilyFit;
  for (const other of familyFits)
    if (other !== familyFit)
      evaluations.set(other.candidate, (await evaluate(other, supervision, allClasses)).evaluation);
  const best = await evaluate(familyFit, supervision, allClasses);
  const { groups, calibration, calibrated, evaluation } = best;
  evaluations.set(chosen, evaluation);
  const predictions = best.predictions ?? (await predictEveryItem(familyFit, calibration));
  const unfamiliar = findUnfamiliar(familyFit, supervision, predictions, best.heldOut);
  const { heldOutDistance: _, folds, ...heldOut } = best.heldOut;
  const arrays: RunArrays = {
    ids: trainingSet.ids,
    ...predictions,
    unfamiliar: unfamiliar.marks,
    trainingLabels: trainingSet.labels,
    ...heldOut,
    withheld: supervision.withheld,
    labelled: supervision.labelled,
    weight: supervision.weight,
  };
  for (const group of predictions.predicted) groups[group].size++;
  return {
    familyFit,
    groups,
    folds,
    calibration,
    calibrated,
    evaluations,
    arrays,
    unfamiliarBeyond: unfamiliar.limit,
  };
}

const modelOf = (
  { rules }: Snapshot,
  { chosen, parts }: Search,
  { groups, calibration, unfamiliarBeyond }: Scored,
): ModelFile & MixtureFile => {
  const names = groups.map(({ name }) => name);
  const { recipe, version = 1, ...learned } = parts;
  const { logLikelihood, trace, mixture } = chosen;
  const fitted = { classes: names, logLikelihood, trace, calibration, unfamiliarBeyond };
  return {
    format: MODEL_FORMAT,
    version,
    recipe,
    levels: rules,
    ...fitted,
    ...toModel(mixture, names),
    ...learned,
  };
};

/** Fits a mixture to the labels or the names, or to neither. */
export async function fitMixture(context: FitContext, approach: Approach): Promise<FittedRun> {
  const { project, job, snapshot } = context;
  const preparation = await prepare(context, approach);
  await context.pause();
  const found = await search(project, job, snapshot, preparation);
  const scored = await score(snapshot, preparation, found);
  const { settings, recipe, plan, supervision, features, pointsOf } = preparation;
  const { trainingSet, labelsAlike, truthAlike } = supervision;
  const { candidates, familyFits, chosen, parts } = found;
  const { familyFit, groups, calibrated, evaluations, arrays, folds } = scored;
  const featureSet = parts.recipe.name === 'auto' ? sharesOf(parts.recipe)[0] : undefined;
  const hasUnlabelledClasses = plan.unlabelled.length > 0;
  const unfamiliarTogether = hasUnlabelledClasses
    ? 0
    : await countUnfamiliarTogether(job, supervision, arrays, pointsOf({ featureSet, kind: 'smoothed' }));
  const { errors, notes, facts } = recipe
    ? await examineMatrixFit(context, { recipe, settings, trainingSet, chosen, groups })
    : NOT_OF_MATRICES;
  chosen.notes.push(...notes);
  const { mixture, logLikelihood, trace, converged } = chosen;
  const summaryOf = (candidate: Candidate): CandidateSummary =>
    summarise(candidate, evaluations.get(candidate) ?? null);

  const summary: FittedRun['summary'] = {
    settings: { ...settings, size: recipe?.size },
    descriptor: featureSet?.name,
    explanation: explain(parts, mixture, facts),
    ...facts,
    ...runFeatures(parts, recipe ? null : await features(), plan, familyFit, trainingSet),
    items: trainingSet.ids.length,
    labelled: trainingSet.labels.filter((label) => label >= 0).length,
    predicts: groups,
    calibrated,
    mixture: { family: mixture.family, logLikelihood, trace, converged },
    search: { chosen: summaryOf(chosen), candidates: candidates.map(summaryOf) },
  };
  const classNames = trainingSet.classes.map(({ name }) => name);
  const rivals = (recipe ? familyFits : [])
    .filter((each) => each !== familyFit)
    .map(({ candidate }) =>
      toModel(candidate.mixture, groupNames(classNames, classCount(candidate.mixture))),
    );
  const hasWitnesses = Boolean(snapshot.answers.sightings?.length) && trainingSet.classes.length > 0;
  const sampling = { labelsAlike, truthAlike, unfamiliarTogether, ...(hasWitnesses && { hasWitnesses }) };
  const inputs = plan.couldRead ? `${snapshot.inputs} ${snapshot.texts}` : snapshot.inputs;
  return {
    summary,
    sampling,
    model: modelOf(snapshot, found, scored),
    rivals,
    arrays,
    folds,
    errors,
    inputs,
  };
}
