// What a run tells the user in words: what it fitted, and what would help.
import type { Evaluation } from '../../api/runs';
import { counted, percent } from '../../api/wording';
import { combine, type Evidence } from '../../model/evaluation/calibration';
import type { FeatureSetName } from '../../model/features/feature-sets';
import { bestClasses } from '../../model/mixture/class-scores';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import type { Mixture } from '../../model/mixture/mixture';
import { argMax, bestBy, range, sum } from '../../model/numeric/arrays';
import type { Recipe } from '../store/model-file';
import type { Judgement } from './evaluation';
import type { TrainingSet } from './training-set';

const DESCRIPTIONS: Record<FeatureSetName, string> = {
  shape: 'their outlines',
  parts: 'their parts',
  texture: 'their texture',
  'shape+parts': 'their outlines and parts',
  'shape+parts+texture': 'their outlines, parts and texture',
};

/** Where the mixture and the labels-only classifier disagree, how often the blend sides with the mixture. */
function mixtureSay(evidence: Evidence, { calibration }: Judgement): number | null {
  if (!evidence.labels) return null;
  const [mixture, labels, blend] = [evidence.mixture, evidence.labels, combine(evidence, calibration)].map(bestClasses);
  const disputed = range(blend.length).filter((i) => mixture[i] !== labels[i]);
  return disputed.length > 0 ? disputed.filter((i) => blend[i] === mixture[i]).length / disputed.length : null;
}

export function explain(
  recipe: Recipe,
  { family, rows, cols, components }: Mixture,
  evidence: Evidence,
  judgement: Judgement,
): string {
  const fitted = counted(
    components.length,
    `${FAMILY_TITLES[family].replace(/^\w/, (letter) => letter.toLowerCase())} component`,
  );
  if (recipe.name === 'plain') return `Fitted ${fitted} to the ${rows}×${cols} values as they are.`;
  if (recipe.name === 'paper') return `Fitted ${fitted} to grey ${rows}×${cols} pixels, prepared as in the paper.`;
  const say = mixtureSay(evidence, judgement);
  const weight =
    say === null ? '' : `; where the unlabelled images pulled against the labels, they won ${percent(say, 0)} of the time`;
  return `Described the images by ${DESCRIPTIONS[recipe.descriptor]} in ${counted(cols, 'dimension')}, and fitted ${fitted}${weight}.`;
}

const POOR = 0.75;
const ENOUGH_LABELS = 10;
const WIDE_INTERVAL = 0.2;

function worstConfusion({ confusion, classes }: Evaluation): string[] {
  const pairs = range(classes.length).flatMap((a) => range(a).map((b) => ({ a, b, count: confusion[a][b] + confusion[b][a] })));
  const worst = bestBy(pairs, ({ count }) => count);
  return worst?.count > 1
    ? [
        `“${classes[worst.b]}” and “${classes[worst.a]}” are confused most. Label more of both, or merge them if they are one thing.`,
      ]
    : [];
}

export function advise(
  { classes, labels }: TrainingSet,
  evaluation: Evaluation | null,
  recipe: Recipe,
  hasImages: boolean,
): string[] {
  if (classes.length === 0) return [];
  const counts = classes.map(() => 0);
  for (const label of labels) if (label >= 0) counts[label]++;
  const rarest = argMax(counts.map((count) => -count));
  const advice: string[] = [];
  if (evaluation && evaluation.accuracy < POOR) {
    advice.push(
      `This result is poor: ${percent(1 - evaluation.accuracy, 0)} of the scored items are wrong. Check predictions before you use them.`,
      ...worstConfusion(evaluation),
    );
    if (recipe.name !== 'auto' && hasImages) advice.push('The automatic recipe usually does much better on images.');
    else if (sum(counts) < 100 * classes.length)
      advice.push('More labels would help, above all on the items that the model is least sure of.');
    else if (hasImages)
      advice.push('More labels will add little. Tighter crops may help; everyday photographs need a pretrained network.');
  }
  if (counts[rarest] < ENOUGH_LABELS / 2)
    advice.push(
      `“${classes[rarest].name}” has only ${counted(counts[rarest], 'label')}. About ${ENOUGH_LABELS} a class is a good start.`,
    );
  const untrained = evaluation?.classes.slice(classes.length) ?? [];
  if (untrained.length > 0)
    advice.push(`“${untrained[0]}” is in the truth but has no labels, so it could not be predicted. Label a few.`);
  if (evaluation && evaluation.interval[1] - evaluation.interval[0] > WIDE_INTERVAL)
    advice.push(`The score rests on only ${counted(evaluation.count, 'item')}, so it is rough.`);
  return advice;
}
