import { groundOf } from '../../../api/run-wording';
import type { Evaluation, Run } from '../../../api/runs';
import { counted, percent, percentOrDash } from '../../../api/wording';
import { FAMILY_TITLES } from '../../../model/mixture/families/titles';
import { table } from './terminal';

function scoreText(evaluation: Evaluation): string[] {
  const { accuracy, interval, balancedAccuracy, misclassificationRate, ari, classes, predicted, confusion, precision, recall } =
    evaluation;
  return [
    `Accuracy ${percent(accuracy)} (95% interval ${percent(interval[0])} to ${percent(interval[1])}), ${groundOf(evaluation)}.\n` +
      `Balanced accuracy ${percent(balancedAccuracy)}, misclassification rate ${percent(misclassificationRate)}, ARI ${ari.toFixed(3)}.`,
    table([
      ['actual \\ predicted', ...predicted, 'precision', 'recall'],
      ...confusion.map((counts, row) => [classes[row], ...counts, percentOrDash(precision[row]), percentOrDash(recall[row])]),
    ]),
  ];
}

export function runText(run: Run): string {
  const candidates = run.candidates.map(({ family, groups, logLikelihood, bic, icl, iterations, converged, evaluation }) => [
    `${family === run.family && groups === run.groups ? '*' : ' '} ${FAMILY_TITLES[family]}`,
    groups,
    ...[logLikelihood, bic, icl].map((value) => value.toFixed(1)),
    converged ? iterations : `${iterations}+`,
    percentOrDash(evaluation?.accuracy),
  ]);
  return [
    `Run ${run.run}, on ${counted(run.items, 'item')} with ${counted(run.labelled, 'label')}. ${run.explanation}`,
    table([['  family', 'G', 'log-likelihood', 'BIC', 'ICL', 'iterations', 'accuracy'], ...candidates]),
    ...(run.evaluation
      ? scoreText(run.evaluation)
      : [table([['predicted', 'items'], ...run.predicts.map(({ name, size }) => [name, size])])]),
    ...run.advice,
  ].join('\n\n');
}
