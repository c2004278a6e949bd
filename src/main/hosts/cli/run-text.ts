import { headline, rangeText } from '../../../api/estimate-wording';
import type { RunEstimate } from '../../../api/estimates';
import { groundOf, scaleRows } from '../../../api/run-wording';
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

/** Precision and recall on the scored items go by how many of each class were labelled. These go by how many there are. */
function estimateText(run: Run & RunEstimate): string[] {
  if (run.settings.cluster) return [];
  const rows = (run.estimate?.classes ?? []).map((each) => [
    each.class,
    percent(each.share, 0),
    each.precisionInterval ? rangeText(each.precisionInterval) : '–',
    percentOrDash(each.recall, 0),
  ]);
  return [
    headline(run).sentence,
    ...(rows.length > 0 ? [table([['among the unlabelled', 'share', 'precision', 'recall'], ...rows])] : []),
  ];
}

export function runText(run: Run & RunEstimate): string {
  const candidates = run.candidates.map(({ family, groups, logLikelihood, bic, icl, iterations, converged, evaluation }) => [
    `${family === run.family && groups === run.groups ? '*' : ' '} ${FAMILY_TITLES[family]}`,
    groups,
    ...[logLikelihood, bic, icl].map((value) => value.toFixed(1)),
    converged ? iterations : `${iterations}+`,
    percentOrDash(evaluation?.accuracy),
  ]);
  const scales = scaleRows(run).map(([name, value]) => `${name}: ${value}.`);
  return [
    `Run ${run.run}, on ${counted(run.items, 'item')} with ${counted(run.labelled, 'label')}. ${[run.explanation, ...scales].join(' ')}`,
    table([['  family', 'G', 'log-likelihood', 'BIC', 'ICL', 'iterations', 'accuracy'], ...candidates]),
    ...(run.evaluation
      ? scoreText(run.evaluation)
      : [table([['predicted', 'items'], ...run.predicts.map(({ name, size }) => [name, size])])]),
    ...estimateText(run),
    ...run.advice,
  ].join('\n\n');
}
