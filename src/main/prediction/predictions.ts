import type { Warning } from '../../api/warnings';
import { number } from '../../api/wording';
import type { ItemScores } from '../../model/classify/scoring';
import { combine } from '../../model/evaluation/calibration';
import { markUnfamiliar, unfamiliarity } from '../../model/evaluation/unfamiliar';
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
    distance: unfamiliarity(itemScores),
    unfamiliar: markUnfamiliar(itemScores, model.unfamiliarBeyond),
  };
}

/** About one in fourteen is marked by chance, and up to twice that when the limit rests on few labels. */
const WORRYING = { share: 0.3, count: 10 };

export function unfamiliarWarnings(unfamiliar: number, predicted: number): Warning[] {
  if (unfamiliar < Math.max(WORRYING.count, WORRYING.share * predicted)) return [];
  const message = `${number(unfamiliar)} of these ${number(predicted)} images are unlike those that the model learned from, so its accuracy may not hold for them. They may be of a new class, or taken in another way. Look at the ones marked unfamiliar.`;
  return [{ code: 'unfamiliar', message }];
}
