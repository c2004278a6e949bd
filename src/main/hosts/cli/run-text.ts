// A scored run as the terminal shows it.

import { isOfCases } from '../../../api/cases';
import { headline } from '../../../api/estimate-wording';
import { precisionText, recallText } from '../../../api/figures/confusion';
import { gradesText } from '../../../api/grades';
import { candidateTable, criterionHelp, evaluationText, scaleRows } from '../../../api/run-wording';
import type { ScoredRun } from '../../../api/runs';
import type { Evaluation } from '../../../api/scores';
import { taskOf } from '../../../api/tasks';
import { counted } from '../../../api/wording';
import { withFlags } from './remedies';
import { table } from './terminal';

function confusionText(evaluation: Evaluation, predictsClasses: boolean): string[] {
  const { classes, predicted, confusion } = evaluation;
  return [
    evaluationText(evaluation, predictsClasses),
    table([
      ['actual \\ predicted', ...predicted, 'recall'],
      ...confusion.map((counts, row) => [classes[row], ...counts, recallText(evaluation, row)]),
      ['precision', ...predicted.map((_, column) => precisionText(evaluation, column)), ''],
    ]),
  ];
}

const paragraphs = (parts: (string | false | null)[]): string => parts.filter(Boolean).join('\n\n');

export function runScoreText(run: ScoredRun): string {
  const { predictsClasses, sentences } = taskOf(run);
  return paragraphs([
    isOfCases(run.unit) && `These figures are by ${run.unit}.`,
    ...sentences(run),
    ...(run.evaluation ? confusionText(run.evaluation, predictsClasses) : []),
    predictsClasses && headline(run).sentence,
    run.evaluation && gradesText(run.evaluation),
    ...run.advice.map(withFlags),
  ]);
}

/** How it was fitted, and then its score. */
export function runText(run: ScoredRun): string {
  const scales = scaleRows(run).map(([name, value]) => `${name}: ${value}.`);
  const candidates = candidateTable(run);
  return paragraphs([
    `Run ${run.run}, on ${counted(run.items, 'item')} with ${counted(run.labelled, 'label')}. ${[run.explanation, ...scales].join(' ')}`,
    candidates.length > 0 &&
      `${table(candidates)}${candidates.length > 2 ? `\n${criterionHelp(run.settings.criterion)}` : ''}`,
    runScoreText(run),
  ]);
}
