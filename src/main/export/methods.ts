// How a run was made, in paragraphs that could stand in a paper.
import type { RunEstimate } from '../../api/estimates';
import type { Run } from '../../api/runs';
import { counted, percent } from '../../api/wording';
import { FAMILY_TITLES } from '../../model/mixture/families/titles';
import type { ModelFile } from '../store/model-file';

type Sentence = string | false | null | undefined;

const PAPER = 'Gallaugher and McNicholas, “Finite Mixtures of Skewed Matrix Variate Distributions”';

function inputSentences({ items, labelled, settings }: Run, { recipe, components }: ModelFile): Sentence[] {
  const [rows, cols] = [components[0].M.length, components[0].M[0].length];
  const task = settings.cluster ? 'clustered' : `classified from ${counted(labelled, 'label')}`;
  return [
    `${counted(items, 'item')} were ${task} in Skewmix.`,
    recipe.name === 'auto' &&
      `Each image was described by its features, reduced to ${counted(rows * cols, 'coordinate')}. The model saw these coordinates as a ${rows}×${cols} matrix, and not the pixels.`,
    recipe.name === 'paper' &&
      `Each image was made grey and stretched to ${rows}×${cols} pixels. Black pixels were replaced by noise from 0 to ${recipe.noise}, and the others were raised by ${recipe.offset}.`,
    recipe.name === 'plain' && `Each item was a ${rows}×${cols} matrix of its own values, with any image made grey at that size.`,
  ];
}

function modelSentences(run: Run, { recipe, components, discriminant }: ModelFile): Sentence[] {
  const { settings, family, iterations, converged, candidates } = run;
  return [
    `A mixture of ${counted(components.length, 'matrix variate component')} (${FAMILY_TITLES[family]}; ${PAPER}) was fitted by the ECM algorithm, with seed ${settings.seed}.`,
    `It ${converged ? 'converged in' : 'was stopped before converging, after'} ${counted(iterations, 'iteration')}.`,
    recipe.name === 'auto' &&
      'A conjugate prior held its scales, and in a large collection it is fitted to a sample, to which its likelihood and BIC refer.',
    candidates.length > 1 && `It was chosen from ${candidates.length} models by ${settings.criterion.toUpperCase()}.`,
    discriminant !== undefined &&
      'The predictions are not the mixture’s alone: a kernel ridge regression on the labels gave it its start, and the scores of the two were blended.',
  ];
}

function scoreSentences({ settings, calibrated, evaluation }: Run, { estimate }: RunEstimate): Sentence[] {
  const copiesTogether = `${settings.folds}-fold cross-validation, with copies of an image kept in one fold`;
  return [
    calibrated ? `Probabilities were calibrated by ${copiesTogether}.` : 'Probabilities were not calibrated.',
    settings.withhold > 0 && `A share of ${percent(settings.withhold, 0)} of the labels was withheld from the fit.`,
    evaluation?.on === 'truth' &&
      `The confusion matrix compares the predictions with ${counted(evaluation.count, 'answer')} that the fit never saw${settings.cluster ? ', under the best one-to-one matching of clusters to classes' : ''}.`,
    evaluation?.on === 'cross-validation' &&
      `The confusion matrix holds ${counted(evaluation.count, 'label')}, each predicted by a fit that did not see it.`,
    evaluation && 'The interval beside it is Wilson’s, and speaks of those items alone.',
    estimate &&
      'The headline is a 95% range for the accuracy on the unlabelled items, which allows for how common each class is.',
  ];
}

export function methodParagraphs(run: Run, model: ModelFile, estimate: RunEstimate): string[] {
  const paragraphs =
    run.savedModel !== undefined
      ? [[run.explanation, 'The report of the run that made the model says how it was fitted.']]
      : [inputSentences(run, model), modelSentences(run, model), scoreSentences(run, estimate)];
  return paragraphs.map((sentences) => sentences.filter(Boolean).join(' '));
}
