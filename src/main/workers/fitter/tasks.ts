import {
  type AutoFit,
  type AutoModel,
  type AutoPlan,
  anomaliesOf,
  fitAuto,
  fitGoodParts,
  GOOD_PARTS_SET,
  scoreImages,
} from '../../../model/classify/automatic';
import { type ItemScores, scoreItems } from '../../../model/classify/scoring';
import type { Described } from '../../../model/features/feature-sets';
import { featureSet } from '../../../model/features/feature-sets';
import { type FitTask, type Outcome, runTask } from '../../../model/mixture/attempts';
import type { FamilyName } from '../../../model/mixture/families/family';
import type { Mixture } from '../../../model/mixture/mixture';
import { supervisionWeights } from '../../../model/mixture/selection';
import { placesWhere } from '../../../model/numeric/arrays';
import { selectRows } from '../../../model/numeric/dense';
import type { Engine } from '../../../model/numeric/kernels/engine';
import { selectItems } from '../../../model/numeric/stack';
import { MAX_DIMENSIONS } from '../../../model/tuning';
import {
  type HeldData,
  type LoadedData,
  type LoadedMatrices,
  loadMatrices,
  type MatrixData,
  stackOf,
} from './dataset';
import { createFeatureTasks } from './feature-tasks';
import { createInferenceTasks } from './inference-tasks';
import { KeptParts, type ModelPart } from './kept-parts';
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
  const parts = new KeptParts();
  let held: LoadedData | undefined;
  const loaded = (): LoadedData => held as LoadedData;
  const matrices = (): LoadedMatrices => held as LoadedMatrices;

  return {
    ...createFeatureTasks(engine, loaded, parts),
    ...createReviewTasks(engine, loaded),
    ...createInferenceTasks(engine, matrices),
    threads(count: number): void {
      engine.threads = count;
    },
    load(dataset: HeldData): void {
      engine.heap.clear();
      held = 'values' in dataset ? loadMatrices(engine.heap, dataset) : dataset;
    },
    choosePart(key: string): boolean {
      engine.threads = 1;
      return parts.choose(key);
    },
    keepPart: ({ key, part }: { key: string; part: ModelPart }): void => parts.keep(key, part),

    start: ({ task, supervision }: { task: FitTask; supervision: number }, report: ReportTrace): Outcome =>
      runTask(engine, { ...matrices(), ...supervisionWeights(supervision) }, task, tracer(report)),
    scoreMatrices: ({ mixture, items }: { mixture: Mixture; items?: Int32Array }): ItemScores =>
      scoreItems(engine, mixture, items ? selectItems(matrices().data, items) : matrices().data),
    scoreNewMatrices: ({
      mixture = parts.chosen<Mixture>(),
      data,
    }: {
      mixture?: Mixture;
      data: MatrixData;
    }): ItemScores => scoreItems(engine, mixture, stackOf(data)),

    fitAuto: (plan: AutoPlan, report: ReportTrace): AutoFit =>
      fitAuto(engine, held as Described, plan, tracer(report)),
    /** `folds` has a number for each image, and an image is scored by a fit without its fold. */
    fitGoodParts({
      described,
      folds,
      family,
    }: {
      described: Described;
      folds: Int32Array;
      family: FamilyName;
    }) {
      const points = featureSet(engine, described, GOOD_PARTS_SET).narrow(MAX_DIMENSIONS);
      const heldOut = new Float32Array(folds.length);
      for (const fold of new Set(folds)) {
        const [inside, others] = [true, false].map((side) =>
          placesWhere(folds.length, (i) => (folds[i] === fold) === side),
        );
        const { mixture } = fitGoodParts(engine, selectRows(points, others), family);
        for (const [i, anomaly] of anomaliesOf(engine, mixture, selectRows(points, inside)).entries())
          heldOut[inside[i]] = anomaly;
      }
      return { ...fitGoodParts(engine, points, family), heldOut };
    },
    scoreImages: ({
      described,
      model = parts.chosen<AutoModel>(),
    }: {
      described: Described;
      model?: AutoModel;
    }): ItemScores => scoreImages(engine, described, model),
  };
}

export type FitTasks = ReturnType<typeof createFitTasks>;
