import type { RunEstimate } from '../../api/estimates';
import type { FitChoices, FitPlan } from '../../api/run-requests';
import type { Run, ScoredRun } from '../../api/runs';
import type { AskedSettings } from '../../api/tasks';
import { mixturePredictor, type Predictor } from '../features/apply-model';
import type { PortableRule } from '../features/portable/portable-model';
import {
  type LoadedMixture,
  type LoadedModel,
  loadMixture,
  type ModelFile,
} from '../formats/model-file/model-file';
import type { Project } from '../store/project/project';
import type { FeaturePlan } from '../training/feature-plan';
import type { FitContext, FittedRun } from '../training/fit';
import type { Sentence } from '../training/methods';
import type { Snapshot } from '../training/training-set';
import type { JobContext } from '../workers/job';
/** A task's part of a model file, checked. */
export interface TaskModel {
  /** Fails at once, in plain words, when the model needs a network that this computer lacks. */
  predictor(job: JobContext): Promise<Predictor>;
  mixture?: LoadedMixture;
  /** The same model, for an ONNX file. */
  portable: PortableRule;
  /** What the task adds to a run that is made from the model. */
  own?: object;
  /** The place of the class that stands for all the others. */
  restGroup?: number;
}

/** What a task's requests may use of the back end. */
export interface TaskSession {
  project: Project;
  changed(): void;
  quietly<Result>(action: (job: JobContext) => Promise<Result>): Promise<Result>;
}

/** What the back end asks of a task. `Own` is what the task adds to its runs. */
export interface Task<Own = unknown> {
  /** Whether settings that name no task mean this one. The last in the list that says so is taken. */
  isMeant(settings: AskedSettings, snapshot: Snapshot): boolean;
  fit(context: FitContext): Promise<FittedRun>;
  /** What its fit will want of the networks, so that they can do that ahead of time. */
  planFeatures?(context: Omit<FitContext, 'pause'>): Promise<FeaturePlan>;
  /** What these choices in the window would lead to. `latest` is of any task. */
  plan(project: Project, choices: FitChoices, latest: Run | null): Partial<FitPlan>;
  /** The settings of a quicker fit that is worth showing while the whole one is made. */
  firstAnswer?(project: Project, settings: AskedSettings, latest: Run | null): AskedSettings | null;
  openModel(model: LoadedModel): TaskModel;
  /** How far the run can be trusted. It is kept until the run's fair test changes. */
  estimate(project: Project, run: Run & Own): RunEstimate;
  /** What else it adds to a score. */
  findings?(project: Project, run: Run & Own): object;
  /** How a fitted run was made, in paragraphs that could stand in a paper. */
  methods(run: ScoredRun & Own, model: ModelFile): Sentence[][];
  /** One for each of its requests. */
  handlers: object;
}

/** For a task whose model is a mixture and no more. */
export function openMixtureModel(model: LoadedModel): TaskModel {
  const mixture = loadMixture(model);
  return { mixture, portable: { mixture }, predictor: (job) => mixturePredictor(job, mixture) };
}
