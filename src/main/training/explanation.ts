// What a run tells the user of its features and its model.

import { FEATURE_PHRASES, type RunFeatures } from '../../api/features';
import { preparationOf } from '../../api/run-wording';
import { counted } from '../../api/wording';
import type { FeatureTrial } from '../../model/classify/choices';
import type { ItemScores } from '../../model/classify/scoring';
import { extractorsOf } from '../../model/features/built-in-sets';
import { isBuiltIn } from '../../model/features/feature-sets';
import { bestClasses, type ClassScores } from '../../model/mixture/class-scores';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import type { Mixture } from '../../model/mixture/mixture';
import { mean } from '../../model/numeric/arrays';
import type { ProjectFeatures } from '../features/project-features';
import { sharesOf } from '../formats/model-file/automatic-schema';
import type { Recipe } from '../formats/model-file/model-file';
import type { Finalist } from './search';

export function explain(recipe: Recipe, { family, rows, cols, components }: Mixture): string {
  const fitted = counted(
    components.length,
    `${FAMILY_TITLES[family].replace(/^\w/, (letter) => letter.toLowerCase())} component`,
  );
  if (recipe.name === 'plain') return `Fitted ${fitted} to the ${rows}×${cols} values as they are.`;
  if (recipe.name === 'paper') return `Fitted ${fitted} to grey ${rows}×${cols} pixels, ${preparationOf(recipe)}.`;
  const { descriptor, network } = recipe;
  const by = `${sharesOf(recipe).length > 1 ? 'mainly ' : ''}by ${FEATURE_PHRASES[descriptor]}`;
  const means = network && !network.file ? ', with the pretrained network' : '';
  return `Compared the images ${by}${means}, and fitted ${fitted} in ${counted(cols, 'dimension')}.`;
}

/** `labels` has a class index or −1 for each item. */
function partAccuracies({ heldOut }: Finalist, labels: Int32Array): RunFeatures['partAccuracies'] {
  if (heldOut.length === 0 || heldOut.some(({ sample }) => !sample.labels)) return null;
  const accuracyOf = (part: (scores: ItemScores) => ClassScores): number =>
    mean(
      heldOut.flatMap(({ items, sample }) =>
        Array.from(bestClasses(part(sample)), (best, i) => Number(best === labels[items[i]])),
      ),
    );
  return { mixture: accuracyOf(({ mixture }) => mixture), ridge: accuracyOf((scores) => scores.labels as ClassScores) };
}

/** `features` is null under the recipes that have none. */
export function runFeatures(
  recipe: Recipe,
  features: ProjectFeatures | null,
  finalist: Finalist,
  labels: Int32Array,
): RunFeatures {
  const featureShares = recipe.name === 'auto' ? sharesOf(recipe) : [];
  const network = recipe.name === 'auto' ? recipe.network : undefined;
  const names = featureShares.flatMap<string>(({ name }) => (isBuiltIn(name) ? extractorsOf(name) : (network?.name ?? [])));
  return {
    features: features ? [...new Set(names)] : [recipe.name === 'paper' ? 'pixels' : 'values'],
    featureShares,
    featureTrials: (finalist.candidate as { trials?: FeatureTrial[] }).trials ?? [],
    partAccuracies: partAccuracies(finalist, labels),
    awaitsNetwork: features?.awaitsNetwork ?? false,
    featureWarnings: features?.warnings ?? [],
  };
}
