// How a run was made, in paragraphs that could stand in a paper.

import { caseRuleText } from '../../api/cases';
import { RESIZE_WORDS, scaleRows, testedText } from '../../api/run-wording';
import type { ModelSearch, Run, ScoredRun } from '../../api/runs';
import { taskOf } from '../../api/tasks';
import { counted, percent } from '../../api/wording';
import { edgeNotes } from '../../model/mixture/families/edges';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import { networksOf } from '../formats/model-file/automatic-schema';
import type { ModelFile } from '../formats/model-file/model-file';
import { type MixtureFile, mixtureIn } from '../formats/model-file/model-file';

export type Sentence = string | false | null | undefined;

export const PAPER = 'Gallaugher and McNicholas, “Finite Mixtures of Skewed Matrix Variate Distributions”';

function inputSentences(
  { items, features, namesWeight, isResized, missingCells }: Run,
  { recipe, components }: MixtureFile,
  task: string,
): Sentence[] {
  const rows = components[0].M.length;
  const cols = components[0].M[0].length;

  return [
    `${counted(items, 'item')} were ${task} in Skewmix.`,
    recipe.name === 'auto' &&
      `Each image was described by features${features ? ` (${features.join(', ')})` : ''}, reduced to ${counted(rows * cols, 'coordinate')}. The model saw these coordinates as a ${rows}×${cols} matrix, and not the pixels.`,
    recipe.name === 'auto' &&
      networksOf(recipe).length > 0 &&
      'Each network was used as it came, and was not trained on these labels.',
    Boolean(namesWeight) &&
      `The names of the classes gave each image a prior probability of each class, through a network that reads text. They had a weight of ${namesWeight}, on a scale from 0 to 1.`,
    recipe.name === 'paper' &&
      `Each image was made grey and ${isResized === false ? `kept at its ${rows}×${cols} pixels` : `resized to ${rows}×${cols} pixels ${RESIZE_WORDS[recipe.resample].phrase}`}. Black pixels were replaced by noise from 0 to ${recipe.noise}, and the others were raised by ${recipe.offset}.`,
    recipe.name === 'plain' &&
      `Each item was a matrix of its own ${rows}×${cols} values${isResized ? `, with images made grey and resized ${RESIZE_WORDS[recipe.resample].phrase}` : ''}.`,
    Boolean(missingCells) &&
      `They had ${counted(missingCells ?? 0, 'missing cell')}, taken to be missing at random. The likelihood is that of the observed cells, and no value was imputed for the fit.`,
  ];
}

function modelSentences(
  run: Run,
  { recipe, components, discriminant, calibration }: MixtureFile,
): Sentence[] {
  const { settings, partAccuracies, resamples } = run;
  const { chosen, candidates } = run.search as ModelSearch;
  const { family, iterations, converged } = chosen;
  return [
    `A mixture of ${counted(components.length, 'matrix variate component')} (${FAMILY_TITLES[family]}; ${PAPER}) was fitted by the ECM algorithm, with seed ${settings.seed}.`,
    ...scaleRows(run).map(([side, structure]) => `${side}: ${structure}.`),
    `The fit ${converged ? 'converged in' : 'was stopped, before it converged, after'} ${counted(iterations, 'iteration')}.`,
    recipe.name === 'auto' &&
      'A conjugate prior held its scales, and in a large collection it is fitted to a sample, to which its likelihood and BIC refer.',
    candidates.length > 1 &&
      `It was chosen from ${candidates.length} models by ${settings.criterion.toUpperCase()}.`,
    ...edgeNotes(
      family,
      components.map(({ tail }) => tail),
    ),
    resamples !== undefined &&
      `Standard errors and 95% percentile ranges come from ${counted(resamples, 'bootstrap resample')} of the ${settings.groupBy === undefined ? 'items' : `groups of items with the same “${settings.groupBy}”`}, each fitted from the estimate with Σ₁₁ = 1. They take the chosen model as given.`,
    discriminant !== undefined &&
      'The predictions are not the mixture’s alone: a kernel ridge regression on the labels gave it its start, and the scores of the two were blended.',
    partAccuracies &&
      `By itself, the mixture got ${percent(partAccuracies.mixture, 0)} of the cross-validated labels right, and the regression ${percent(partAccuracies.ridge, 0)}.`,
    calibration?.offsets &&
      'The predictions were adjusted for how common each class seems to be among the unlabelled items.',
  ];
}

function scoreSentences(run: ScoredRun): Sentence[] {
  const { settings, calibrated, evaluation, estimate, warnings } = run;
  const together = [
    'copies of one item',
    settings.groupBy !== undefined && `items with the same “${settings.groupBy}”`,
    run.cases && caseRuleText(run.cases),
    warnings.some(({ code }) => code === 'unrepresentative') && 'labelled items that are unusually alike',
  ].filter((kind) => typeof kind === 'string');
  return [
    calibrated
      ? `Probabilities were calibrated by ${settings.folds}-fold cross-validation.`
      : 'Probabilities were not calibrated.',
    (calibrated || settings.withhold > 0) &&
      `Every split kept together ${new Intl.ListFormat('en-GB').format(together)}.`,
    settings.withhold > 0 &&
      `A share of ${percent(settings.withhold, 0)} of the labels was withheld from the fit.`,
    evaluation &&
      `The confusion matrix holds ${testedText(evaluation)}, each predicted by a fit that did not learn from it${taskOf(run).predictsClasses ? '' : ', under the best one-to-one matching of clusters to classes'}.`,
    estimate &&
      estimate.classes.length > 0 &&
      'The accuracy on the unlabelled items, the counts and their 95% ranges come from a Bayesian model of their true classes against their predictions. Cross-validated labels, at half weight, and withheld truth tell it how each class is predicted. Random spot checks also tell it how common each class is.',
  ];
}

/** `task` follows "The items were". */
export function mixtureMethods(run: ScoredRun, model: ModelFile, task: string): Sentence[][] {
  const mixture = mixtureIn(model) as MixtureFile;
  return [inputSentences(run, mixture, task), modelSentences(run, mixture), scoreSentences(run)];
}
