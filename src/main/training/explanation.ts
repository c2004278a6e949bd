// What a run fitted, in a sentence.
import { counted } from '../../api/wording';
import type { FeatureSetName } from '../../model/features/feature-sets';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import type { Mixture } from '../../model/mixture/mixture';
import type { Recipe } from '../store/model-file';

const DESCRIPTIONS: Record<FeatureSetName, string> = {
  shape: 'their outlines',
  parts: 'their parts',
  texture: 'their texture',
  'shape+parts': 'their outlines and parts',
  'shape+parts+texture': 'their outlines, parts and texture',
};

export function explain(recipe: Recipe, { family, rows, cols, components }: Mixture): string {
  const fitted = counted(
    components.length,
    `${FAMILY_TITLES[family].replace(/^\w/, (letter) => letter.toLowerCase())} component`,
  );
  if (recipe.name === 'plain') return `Fitted ${fitted} to the ${rows}×${cols} values as they are.`;
  if (recipe.name === 'paper') return `Fitted ${fitted} to grey ${rows}×${cols} pixels, prepared as in the paper.`;
  return `Described the images by ${DESCRIPTIONS[recipe.descriptor]} in ${counted(cols, 'dimension')}, and fitted ${fitted}.`;
}
