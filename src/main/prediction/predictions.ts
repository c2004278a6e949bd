import type { ItemScores } from '../../model/classify/scoring';
import { combine } from '../../model/evaluation/calibration';
import { bestClasses, softmax } from '../../model/mixture/class-scores';
import type { Predictions } from '../store/later-predictions';
import type { LoadedModel } from '../store/model-file';

/** What a model's own run would have stored for these items. */
export function predictionsOf(itemScores: ItemScores, model: LoadedModel): Predictions {
  const scores = combine(itemScores, model.calibration);
  const { classes } = scores;
  const predicted = bestClasses(scores);
  const probabilities = softmax(scores).values;
  const marginOf = (best: number, item: number): number => {
    const own = scores.values.subarray(item * classes, (item + 1) * classes);
    return own[best] - own.reduce((rival, score, c) => (c === best ? rival : Math.max(rival, score)), -Infinity);
  };
  return {
    predicted,
    confidence: Float64Array.from(predicted, (best, item) => probabilities[item * classes + best]),
    margin: Float32Array.from(predicted, marginOf),
    component: itemScores.component,
    typicality: itemScores.typicality,
    probabilities: Float32Array.from(probabilities),
    distance: itemScores.distance ?? new Float32Array(predicted.length),
    unfamiliar: new Uint8Array(predicted.length),
  };
}
