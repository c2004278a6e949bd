import { headline } from '../../../api/estimate-wording';
import type { RunEstimate } from '../../../api/estimates';
import { precisionText, recallText } from '../../../api/figures/confusion';
import { caughtText, promiseText } from '../../../api/inspection';
import { candidateTable, criterionHelp, otherScoresText, scaleRows, scoreText } from '../../../api/run-wording';
import type { Evaluation, Run } from '../../../api/runs';
import { counted } from '../../../api/wording';
import { table } from './terminal';

function confusionText(evaluation: Evaluation): string[] {
  const { classes, predicted, confusion } = evaluation;
  return [
    `${scoreText(evaluation)}\n${otherScoresText(evaluation)}`,
    table([
      ['actual \\ predicted', ...predicted, 'recall'],
      ...confusion.map((counts, row) => [classes[row], ...counts, recallText(evaluation, row)]),
      ['precision', ...predicted.map((_, column) => precisionText(evaluation, column)), ''],
    ]),
  ];
}

export function runText(run: Run & RunEstimate): string {
  const { settings, evaluation, predicts } = run;
  const scales = scaleRows(run).map(([name, value]) => `${name}: ${value}.`);
  const candidates = candidateTable(run);
  return [
    `Run ${run.run}, on ${counted(run.items, 'item')} with ${counted(run.labelled, 'label')}. ${[run.explanation, ...scales].join(' ')}`,
    candidates.length > 0 && `${table(candidates)}${candidates.length > 2 ? `\n${criterionHelp(settings.criterion)}` : ''}`,
    run.inspection && `${counted(predicts[1].size, 'image is', 'images are')} unusual. ${promiseText(run.inspection)}`,
    run.faultsCaught && caughtText(run.faultsCaught),
    ...(evaluation ? confusionText(evaluation) : []),
    settings.cluster ? table([['cluster', 'items'], ...predicts.map(({ name, size }) => [name, size])]) : headline(run).sentence,
    ...run.advice,
  ]
    .filter(Boolean)
    .join('\n\n');
}
