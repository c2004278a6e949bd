// What a run tells the user of its features and its model.

import { FEATURE_PHRASES, type RunFeatures } from '../../api/features';
import { preparationOf } from '../../api/run-wording';
import type { RunSummary } from '../../api/runs';
import { counted } from '../../api/wording';
import type { AutoFit } from '../../model/classify/automatic';
import type { FeatureTrial } from '../../model/classify/choices';
import type { ItemScores } from '../../model/classify/scoring';
import { extractorsOf } from '../../model/features/built-in-sets';
import { isBuiltIn } from '../../model/features/feature-sets';
import { bestClasses, type ClassScores } from '../../model/mixture/class-scores';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import type { Mixture } from '../../model/mixture/mixture';
import { mean } from '../../model/numeric/arrays';
import type { ProjectFeatures } from '../features/project-features';
import { networksOf, sharesOf } from '../formats/model-file/automatic-schema';
import type { FeaturePlan } from './feature-plan';
import type { FamilyFit, RecipeParts } from './search';
import type { TrainingSet } from './training-set';

export function explain(
  { recipe, names }: RecipeParts,
  { family, rows, cols, components }: Mixture,
  { isResized, missingCells }: Pick<RunSummary, 'isResized' | 'missingCells'>,
): string {
  const fitted = counted(
    components.length,
    `${FAMILY_TITLES[family].replace(/^\w/, (letter) => letter.toLowerCase())} component`,
  );
  const gaps = missingCells
    ? ` The fit allows for ${counted(missingCells, 'missing cell')}, and takes them to be missing at random.`
    : '';
  if (recipe.name === 'plain') return `Fitted ${fitted} to the ${rows}×${cols} values as they are.${gaps}`;
  if (recipe.name === 'paper')
    return `Fitted ${fitted} to grey ${rows}×${cols} pixels, ${preparationOf(recipe, isResized)}.`;
  const { descriptor } = recipe;
  const ours = networksOf(recipe).filter(({ file }) => !file).length;
  const by = `${sharesOf(recipe).length > 1 ? 'mainly ' : ''}by ${FEATURE_PHRASES[descriptor]}`;
  const means = ours > 0 ? `, with the pretrained network${ours > 1 ? 's' : ''}` : '';
  return `Compared the items ${by}${means}, and fitted ${fitted} in ${counted(cols, 'dimension')}.${names ? ' The names of the classes guided it.' : ''}`;
}

/** `labels` has a class index or −1 for each item. */
function partAccuracies({ heldOut }: FamilyFit, labels: Int32Array): RunFeatures['partAccuracies'] {
  if (heldOut.length === 0 || heldOut.some(({ sample }) => !sample.labels)) return null;
  const accuracyOf = (part: (scores: ItemScores) => ClassScores): number =>
    mean(
      heldOut.flatMap(({ items, sample }) =>
        Array.from(bestClasses(part(sample)), (best, i) => Number(best === labels[items[i]])),
      ),
    );
  return {
    mixture: accuracyOf(({ mixture }) => mixture),
    ridge: accuracyOf((scores) => scores.labels as ClassScores),
  };
}

/** A pair whose classes both have labels needs nothing more. */
function namesAlike({ candidate }: FamilyFit, { classes, labels }: TrainingSet): RunFeatures['namesAlike'] {
  const { evidence } = candidate as Partial<AutoFit>;
  return (evidence?.alike ?? [])
    .filter((pair) => pair.some((c) => !labels.includes(c)))
    .map(([a, b]) => [classes[a].id, classes[b].id]);
}

/** `features` is null under the recipes that have none. */
export function runFeatures(
  { recipe, names: guide }: RecipeParts,
  features: ProjectFeatures | null,
  plan: FeaturePlan,
  familyFit: FamilyFit,
  trainingSet: TrainingSet,
): RunFeatures {
  const featureShares = recipe.name === 'auto' ? sharesOf(recipe) : [];
  const networks = (recipe.name === 'auto' ? networksOf(recipe) : []).map(({ name }) => name);
  const names = [
    ...featureShares.flatMap<string>(({ name }) => (isBuiltIn(name) ? extractorsOf(name) : networks)),
    ...networks,
  ];
  return {
    features: features ? [...new Set(names)] : [recipe.name === 'paper' ? 'pixels' : 'values'],
    featureShares,
    featureTrials: (familyFit.candidate as { trials?: FeatureTrial[] }).trials ?? [],
    partAccuracies: partAccuracies(familyFit, trainingSet.labels),
    ...(plan.options.byNames && {
      namesWeight: guide?.weight ?? 0,
      unlabelledClasses: plan.unlabelled.map(({ id }) => id),
      namesAlike: namesAlike(familyFit, trainingSet),
    }),
    awaitsNetwork: Boolean(features?.awaitsNetwork || plan.isUndecided),
    featureWarnings: [...(features?.warnings ?? []), ...(plan.warnings ?? [])],
  };
}
