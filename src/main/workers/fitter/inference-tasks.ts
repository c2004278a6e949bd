import type { CellVariances } from '../../../model/mixture/cell-variances';
import { expectedValues } from '../../../model/mixture/gaps/expected-values';
import { observedCells } from '../../../model/mixture/gaps/gap-items';
import { unseenCells } from '../../../model/mixture/gaps/unseen-cells';
import { type Resampling, refitResample } from '../../../model/mixture/inference/bootstrap';
import { type QuantilePlots, quantilePlots } from '../../../model/mixture/inference/quantile-plots';
import type { Mixture } from '../../../model/mixture/mixture';
import { supervisionWeights } from '../../../model/mixture/selection';
import { sum } from '../../../model/numeric/arrays';
import type { Engine } from '../../../model/numeric/kernels/engine';
import { type LoadedMatrices, type MatrixData, stackOf } from './dataset';

/** Matrices under a fitted mixture. `labels` holds a class per item, or −1. */
interface UnderMixture {
  mixture: Mixture;
  data: MatrixData;
  labels: Int32Array;
}

/** The tasks that ask more of a mixture that has been fitted. */
export const createInferenceTasks = (engine: Engine, held: () => LoadedMatrices) => ({
  /** Of the held matrices. */
  resample: ({
    resampling,
    supervision,
    draw,
  }: {
    resampling: Resampling;
    supervision: number;
    draw: number;
  }): Float64Array | null =>
    refitResample(engine, { ...held(), ...supervisionWeights(supervision) }, resampling, draw),
  emptyCell: (_input: null): CellVariances['emptyCell'] | null => held().variances.emptyCell ?? null,
  /** How many of the held matrices' cells are missing, and which cells each component never sees. */
  describeGaps({ mixture, labels }: Omit<UnderMixture, 'data'>): {
    missingCells: number;
    unseen: number[][];
  } {
    const { data } = held();
    return {
      missingCells: data.values.length - sum(observedCells(data)),
      unseen: unseenCells(engine, mixture, data, labels),
    };
  },
  fillGaps: ({ mixture, data, labels }: UnderMixture): Float64Array =>
    expectedValues(engine, mixture, stackOf(data), labels).values,
  quantilePlots: ({ mixture, data, labels }: UnderMixture): (QuantilePlots | null)[] =>
    quantilePlots(engine, mixture, stackOf(data), labels),
});
