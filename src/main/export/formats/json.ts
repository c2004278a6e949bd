import { publicRun } from '../../../api/public-run';
import { fieldNames } from '../../store/items/fields';
import { scoreRun } from '../../tasks/score-run';
import { writeWhole } from '../destination';
import { exportedQuestions, projectRows } from '../rows';
import { staleWarnings } from '../staleness';
import { withTimes } from '../times';
import type { ExportFormat, ExportRequest } from './format';

function runFields({ project, run }: ExportRequest): object {
  if (!run) return { run: null };
  const scored = scoreRun(project, run.run);
  const stale = staleWarnings(project, run.run);
  return {
    ...publicRun({ ...scored, warnings: [...scored.warnings, ...stale] }),
    stale: stale.length > 0,
  };
}

function* jsonText(request: ExportRequest): Generator<string> {
  const { project, job, run } = request;
  const names = fieldNames(project);
  const questions = exportedQuestions(project);
  const byQuestion = (cells: (string | null)[]): object | undefined =>
    questions.length > 0 ? Object.fromEntries(questions.map(({ name }, q) => [name, cells[q]])) : undefined;
  yield `${JSON.stringify(runFields(request)).slice(0, -1)},"items":[`;
  let separator = '\n';
  for (const rows of withTimes(project, projectRows(project, run, names, job.report, questions))) {
    const items = rows.map(({ id, probabilities, measure, fields, answers, answerSources, time, ...row }) =>
      JSON.stringify({
        ...row,
        ...measure,
        answers: byQuestion(answers),
        fields: Object.fromEntries(names.map((name, f) => [name, fields[f]])),
        answerSources: byQuestion(answerSources),
        time,
      }),
    );
    yield separator + items.join(',\n');
    separator = ',\n';
  }
  yield '\n]}\n';
}

export const json: ExportFormat = {
  name: 'json',
  title: 'Predictions and scores',
  ending: '.json',
  needs: null,
  shows: 'predictions',
  write: (request) => writeWhole(request.out, jsonText(request), request.job.signal),
};
