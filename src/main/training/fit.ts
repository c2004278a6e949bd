import { resolve } from 'node:path';
import { version as release } from '../../../package.json';
import type { CandidateSummary, Evaluation, RunSummary } from '../../api/runs';
import type { FitSettings } from '../../api/settings';
import { classCount, freeParameters, scalesOf } from '../../model/mixture/mixture';
import { groupNames, toModel } from '../../model/mixture/plain-model';
import type { Candidate } from '../../model/mixture/selection';
import { ascendingPlaces } from '../../model/numeric/order';
import { UserError } from '../../model/user-error';
import { chooseRecipe, matrixDataset, matrixRecipe } from '../features/matrices';
import { namesOwnNetwork } from '../features/network/project-network';
import { IMAGES_TO_WORD_BY } from '../features/network/texts';
import { featurePoints } from '../features/points';
import { type ProjectFeatures, projectFeatures } from '../features/project-features';
import {
  type MatrixRecipe,
  MODEL_FORMAT,
  type ModelFile,
  NEWEST_VERSION,
} from '../formats/model-file/model-file';
import { readCutting } from '../store/items/regions';
import type { Project } from '../store/project/project';
import { fromOneSnapshot } from '../store/project/snapshot';
import type { RunArrays } from '../store/runs/run-arrays';
import { type FinishedRun, saveRun } from '../store/runs/runs';
import type { Placing } from '../workers/fitter/feature-tasks';
import { answerWaitingRequests, type JobContext } from '../workers/job';
import { acceptanceCurve } from './acceptance';
import { automaticSearch } from './automatic-recipe';
import { evaluate } from './evaluation';
import { explain, runFeatures } from './explanation';
import { classTexts, type FeaturePlan, planFeatures } from './feature-plan';
import type { PointSource } from './grouping';
import { goodClassOf, inspect } from './inspect';
import { predictEveryItem } from './item-results';
import { matrixSearch } from './matrix-recipe';
import { type FamilyFit, type SearchOptions, searchModels } from './search';
import { type Supervision, supervise } from './supervision';
import { firstAnswers, type Snapshot, takeSnapshot } from './training-set';
import { countUnfamiliarTogether, findUnfamiliar } from './unfamiliar';

/** A fit sees items in the order of their content, and a run stores them in the order of their ids. */
function inIdOrder(arrays: RunArrays): RunArrays {
  const order = ascendingPlaces(arrays.ids);
  function reordered(values: Float32Array): Float32Array {
    const width = values.length / order.length;
    const out = values.slice();
    for (let row = 0, to = 0; row < order.length; row++)
      for (let col = 0; col < width; col++) out[to++] = values[order[row] * width + col];
    return out;
  }
  return Object.fromEntries(
    Object.entries(arrays).map(([name, values]) => [name, reordered(values)]),
  ) as unknown as RunArrays;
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
  project: Project,
  job: JobContext,
  snapshot: Snapshot,
  settings: SettledSettings,
): Promise<Preparation> {
  const { shapes } = snapshot;
  const recipe = settings.recipe === 'auto' ? null : matrixRecipe(shapes, settings.recipe, settings);
  const plan = recipe
    ? ({ options: settings, unlabelled: [] } as FeaturePlan)
    : await planFeatures(project, job, snapshot, settings);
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
  const supervision = await supervise(
    project,
    job,
    { ...snapshot, answers },
    settings,
    pointsOf(),
    plan.unlabelled,
  );
  return { settings, recipe, plan, supervision, features, pointsOf };
}

async function search(
  project: Project,
  job: JobContext,
  { shapes }: Snapshot,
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
    return searchModels(job, matrixSearch(matrices, options, recipe), options);
  }
  const embeddings =
    plan.options.byNames &&
    (await features()).read(trainingSet.ids.subarray(0, IMAGES_TO_WORD_BY)).embeddings;
  const texts = embeddings && (await classTexts(project, job, trainingSet.classes, embeddings));
  return searchModels(job, automaticSearch(project, await features(), options, texts), options);
}

type Search = Awaited<ReturnType<typeof searchModels>>;

interface Scored extends Pick<ModelFile, 'calibration' | 'unfamiliarBeyond'> {
  familyFit: FamilyFit;
  /** Of the groups that it predicts. */
  names: string[];
  calibrated: boolean;
  evaluations: Map<Candidate, Evaluation | null>;
  arrays: RunArrays;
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
  const { names, calibration, calibrated, evaluation, scoredActual, scoredPredicted } = best;
  evaluations.set(chosen, evaluation);
  const predictions = best.predictions ?? (await predictEveryItem(familyFit, calibration));
  const unfamiliar = findUnfamiliar(familyFit, supervision, predictions, best.heldOut);
  const { heldOutDistance: _, ...heldOut } = best.heldOut;
  const arrays: RunArrays = {
    ids: trainingSet.ids,
    ...predictions,
    unfamiliar: unfamiliar.marks,
    trainingLabels: trainingSet.labels,
    ...heldOut,
    scoredActual,
    scoredPredicted,
    labelled: supervision.labelled,
    weight: supervision.weight,
  };
  return {
    familyFit,
    names,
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
  { names, calibration, unfamiliarBeyond }: Scored,
): ModelFile => {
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

/** Fits a mixture to the labels or the names, or to neither. `pause` lets the window's requests in. */
async function classify(
  project: Project,
  job: JobContext,
  snapshot: Snapshot,
  asked: FitSettings,
  pause: () => Promise<void>,
): Promise<Omit<FinishedRun, 'seconds'>> {
  const preparation = await prepare(project, job, snapshot, settle(snapshot, asked));
  await pause();
  const found = await search(project, job, snapshot, preparation);
  const scored = await score(snapshot, preparation, found);
  const { settings, recipe, plan, supervision, features, pointsOf } = preparation;
  const { trainingSet, labelsAlike, truthAlike } = supervision;
  const { candidates, familyFits, chosen, parts } = found;
  const { familyFit, names, calibrated, evaluations, arrays } = scored;
  const descriptor = parts.recipe.name === 'auto' ? parts.recipe.descriptor : undefined;
  const hasUnlabelledClasses = plan.unlabelled.length > 0;
  const unfamiliarTogether = hasUnlabelledClasses
    ? 0
    : await countUnfamiliarTogether(
        job,
        supervision,
        arrays,
        pointsOf({ featureSet: descriptor, kind: 'smoothed' }),
      );
  const sizes = names.map(() => 0);
  for (const group of arrays.predicted) sizes[group]++;

  const summary: RunSummary = {
    ...summarise(chosen, evaluations.get(chosen) ?? null),
    settings: { ...settings, size: recipe?.size },
    descriptor,
    explanation: explain(parts, chosen.mixture),
    ...runFeatures(parts, recipe ? null : await features(), plan, familyFit, trainingSet),
    items: trainingSet.ids.length,
    labelled: trainingSet.labels.filter((label) => label >= 0).length,
    predicts: names.map((name, group) => ({
      name,
      classId: trainingSet.classes[group]?.id ?? null,
      size: sizes[group],
    })),
    calibrated,
    acceptance: calibrated ? acceptanceCurve(arrays) : [],
    candidates: candidates.map((candidate) => summarise(candidate, evaluations.get(candidate) ?? null)),
    trace: chosen.trace,
  };
  const rivals = (recipe ? familyFits : [])
    .filter((each) => each !== familyFit)
    .map(({ candidate: { mixture } }) =>
      toModel(mixture, groupNames(names.slice(0, trainingSet.classes.length), classCount(mixture))),
    );
  const sampling = { labelsAlike, truthAlike, unfamiliarTogether };
  const inputs = plan.couldRead ? `${snapshot.inputs} ${snapshot.texts}` : snapshot.inputs;
  return { summary, sampling, model: modelOf(snapshot, found, scored), rivals, arrays, inputs };
}

/** Fits the project as it stands, and saves the run. Returns the run's number. */
export const fitProject = (project: Project, whole: JobContext, asked: FitSettings): Promise<number> =>
  fromOneSnapshot(project, whole.signal, async (requireSamePixels, signal) => {
    const began = performance.now();
    const job = { ...whole, signal };
    // A read-only project should say so before the wait, not after it.
    project.write(() => {});
    const snapshot = takeSnapshot(project, asked);
    const pause = (): Promise<void> =>
      answerWaitingRequests(snapshot.answers.ids.length).then(requireSamePixels);
    const good = goodClassOf(snapshot, asked);
    const run = good
      ? await inspect(project, job, snapshot, good, asked)
      : await classify(project, job, snapshot, asked, pause);
    await pause();
    const arrays = inIdOrder(run.arrays);
    await pause();
    const regions = readCutting(project);
    const model: ModelFile = { ...run.model, release, ...(regions && { regions, version: NEWEST_VERSION }) };
    return saveRun(project, { ...run, model, arrays, seconds: (performance.now() - began) / 1000 });
  });
