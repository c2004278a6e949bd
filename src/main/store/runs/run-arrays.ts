import type { Predictions } from '../../../model/classify/predictions';
import { bufferOf } from '../../formats/bytes';

/**
 * A run's results per item, in the order of `ids`, which ascend. A class index is one into the run's `predicts`. A task
 * may store further arrays of whole numbers beside these.
 */
export interface RunArrays extends Predictions {
  ids: Int32Array;
  /** The class that the fit was told, or −1. */
  trainingLabels: Int32Array;
  /** For a labelled item, from a fit that was not told: its prediction and confidence. Else −1 and 0. */
  heldOutPredicted: Int32Array;
  heldOutConfidence: Float32Array;
  /** From the same fit: the likeliest class but the label, and its lead over the label. Else −1 and 0. */
  heldOutRival: Int32Array;
  heldOutDoubt: Float32Array;
  /** 1 for an item whose answer was a test of the run when it was made. It stays one if it is labelled afterwards. */
  withheld: Uint8Array;
  /** 1 for an item that a person had labelled, whether the fit was told or the label was withheld from it. */
  labelled: Uint8Array;
  /** What a scored item is worth as evidence: less than 1 where others of its group are scored too. */
  weight: Float32Array;
}

/** For each labelled item that was cross-validated, and the others of its case, the probabilities from the fit that was not told its label. */
export interface Folds {
  ids: Int32Array;
  /** Items × groups. */
  probabilities: Float32Array;
  /** Which fit that was. */
  numbers: Int32Array;
}

const ARRAY_TYPES: { [Name in keyof RunArrays]-?: new (buffer: ArrayBuffer) => RunArrays[Name] } = {
  ids: Int32Array,
  predicted: Int32Array,
  confidence: Float64Array,
  margin: Float32Array,
  component: Int32Array,
  typicality: Float32Array,
  probabilities: Float32Array,
  trainingLabels: Int32Array,
  heldOutPredicted: Int32Array,
  heldOutRival: Int32Array,
  heldOutConfidence: Float32Array,
  heldOutDoubt: Float32Array,
  withheld: Uint8Array,
  labelled: Uint8Array,
  weight: Float32Array,
  distance: Float32Array,
  unfamiliar: Uint8Array,
};

/** For items of which none trained the model or was scored. */
export function unscoredArrays(ids: Int32Array, predictions: Predictions): RunArrays {
  const none = new Int32Array(ids.length).fill(-1);
  const zeros = new Float32Array(ids.length);
  return {
    ids,
    ...predictions,
    trainingLabels: none,
    heldOutPredicted: none,
    heldOutRival: none,
    heldOutConfidence: zeros,
    heldOutDoubt: zeros,
    withheld: new Uint8Array(ids.length),
    labelled: new Uint8Array(ids.length),
    weight: zeros,
  };
}

export const arraysFrom = (rows: { name: keyof RunArrays; data: Uint8Array }[]): RunArrays =>
  Object.fromEntries(
    rows.map(({ name, data }) => [name, new (ARRAY_TYPES[name] ?? Int32Array)(bufferOf(data))]),
  ) as unknown as RunArrays;

/** Where an item stands among ascending ids, or −1. */
export function positionOf(ids: ArrayLike<number>, id: number): number {
  let low = 0;
  let high = ids.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ids[middle] < id) low = middle + 1;
    else high = middle;
  }
  return ids[low] === id ? low : -1;
}
