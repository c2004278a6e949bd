import { type AutoFit, type AutoModel, type AutoPlan, fitAuto, scoreImages } from '../../../model/classify/automatic';
import { type ItemScores, scoreItems } from '../../../model/classify/scoring';
import type { Described } from '../../../model/features/feature-sets';
import { type FitTask, type Outcome, runTask } from '../../../model/mixture/attempts';
import type { Mixture } from '../../../model/mixture/mixture';
import { supervisionWeights } from '../../../model/mixture/selection';
import type { Engine } from '../../../model/numeric/kernels/engine';
import { selectItems } from '../../../model/numeric/stack';
import { type HeldData, type LoadedData, type LoadedMatrices, loadMatrices, type MatrixData, stackOf } from './dataset';
import { createFeatureTasks } from './feature-tasks';
import { createReviewTasks } from './review-tasks';

export interface TraceUpdate {
  /** Where `values` begin in the trace. A start that is replaced begins again at 0. */
  from: number;
  values: number[];
}

type ReportTrace = (update: TraceUpdate) => void;

const REPORT_MILLISECONDS = 60;

function tracer(report: ReportTrace): (objective: number, attempt?: number) => void {
  let update: TraceUpdate = { from: 0, values: [] };
  let current = 0;
  let reportedAt = performance.now();
  return (objective, attempt = 0) => {
    if (attempt !== current) update = { from: 0, values: [] };
    current = attempt;
    update.values.push(objective);
    if (performance.now() - reportedAt < REPORT_MILLISECONDS) return;
    report(update);
    update = { from: update.from + update.values.length, values: [] };
    reportedAt = performance.now();
  };
}

/** What a fit process can be asked. It keeps one dataset, which reaches it once. */
export function createFitTasks(engine: Engine) {
  let held: LoadedData | undefined;
  const loaded = (): LoadedData => held as LoadedData;
  const matrices = (): LoadedMatrices => held as LoadedMatrices;

  return {
    ...createFeatureTasks(engine, loaded),
    ...createReviewTasks(engine, loaded),
    threads(count: number): void {
      engine.threads = count;
    },
    load(dataset: HeldData): void {
      engine.heap.clear();
      held = 'values' in dataset ? loadMatrices(engine.heap, dataset) : dataset;
    },

    start: ({ task, supervision }: { task: FitTask; supervision: number }, report: ReportTrace): Outcome =>
      runTask(engine, { ...matrices(), ...supervisionWeights(supervision) }, task, tracer(report)),
    scoreMatrices: ({ mixture, items }: { mixture: Mixture; items?: Int32Array }): ItemScores =>
      scoreItems(engine, mixture, items ? selectItems(matrices().data, items) : matrices().data),
    scoreNewMatrices: ({ mixture, data }: { mixture: Mixture; data: MatrixData }): ItemScores =>
      scoreItems(engine, mixture, stackOf(data)),

    fitAuto: (plan: AutoPlan, report: ReportTrace): AutoFit => fitAuto(engine, held as Described, plan, tracer(report)),
    scoreImages: ({ described, model }: { described: Described; model: AutoModel }): ItemScores =>
      scoreImages(engine, described, model),
  };
}

export type FitTasks = ReturnType<typeof createFitTasks>;
