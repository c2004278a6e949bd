import {
  type AutoFit,
  type AutoModel,
  type AutoPlan,
  autoCoordinates,
  type Described,
  fitAuto,
  labelEvidence,
} from '../../../model/classify/automatic';
import { type Assessment, assess } from '../../../model/classify/scoring';
import { type Encoder, encode, learnEncoder, type Sizes } from '../../../model/features/built-in';
import type { Images } from '../../../model/features/images';
import { fitStart, type StartPlan, type StartResult } from '../../../model/mixture/attempts';
import type { EcmFailure } from '../../../model/mixture/ecm';
import type { Mixture } from '../../../model/mixture/mixture';
import { supervisionWeights } from '../../../model/mixture/selection';
import { type Dense, selectRows } from '../../../model/numeric/dense';
import type { Engine } from '../../../model/numeric/kernels/engine';
import { selectItems } from '../../../model/numeric/stack';
import { type HeldData, type LoadedMatrices, loadMatrices, type MatrixData, stackOf } from './dataset';
import { createExploreTasks } from './review-tasks';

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
  let held: LoadedMatrices | Described | Encoder | undefined;
  const matrices = (): LoadedMatrices => held as LoadedMatrices;
  const described = (): Described => held as Described;
  const encoder = (): Encoder => held as Encoder;

  const assessAuto = (images: Described, model: AutoModel): Assessment => ({
    ...assess(engine, model.mixture, autoCoordinates(engine, images, model)),
    labels: labelEvidence(engine, images, model),
  });

  return {
    ...createExploreTasks(engine, () => held as LoadedMatrices | Described),
    threads(count: number): void {
      engine.threads = count;
    },
    load(dataset: HeldData | Encoder): void {
      engine.heap.clear();
      held = 'values' in dataset ? loadMatrices(engine.heap, dataset) : dataset;
    },

    start: (
      { plan, labels, supervision }: { plan: StartPlan; labels: Int32Array; supervision: number },
      report: ReportTrace,
    ): StartResult | EcmFailure =>
      fitStart(engine, { ...matrices(), labels, ...supervisionWeights(supervision) }, plan, tracer(report)),
    assess: ({ mixture, items }: { mixture: Mixture; items?: Int32Array }): Assessment =>
      assess(engine, mixture, items ? selectItems(matrices().data, items) : matrices().data),
    assessNew: ({ mixture, data }: { mixture: Mixture; data: MatrixData }): Assessment => assess(engine, mixture, stackOf(data)),

    learn: (
      { sample, total }: { sample: Sizes<Images>; total: number },
      report: (share: number) => void,
    ): { encoder: Encoder; scores: Dense } => learnEncoder(engine, sample, total, (done, steps) => report(done / steps)),
    encode: (images: Sizes<Images>): Dense => encode(engine, encoder(), images),
    fitAuto: (plan: AutoPlan, report: ReportTrace): AutoFit => fitAuto(engine, described(), plan, tracer(report)),
    assessAuto: ({ model, items }: { model: AutoModel; items?: Int32Array }): Assessment =>
      assessAuto(items ? { ...described(), scores: selectRows(described().scores, items) } : described(), model),
    assessNewImages: ({ model, images }: { model: AutoModel; images: Sizes<Images> }): Assessment =>
      assessAuto({ space: encoder(), scores: encode(engine, encoder(), images) }, model),
  };
}

export type FitTasks = ReturnType<typeof createFitTasks>;
