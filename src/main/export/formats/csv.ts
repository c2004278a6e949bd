import { taskOf } from '../../../api/tasks';
import { fieldNames } from '../../store/items/fields';
import { writeWhole } from '../destination';
import { exportedQuestions, projectRows } from '../rows';
import { tableText } from '../tables';
import type { ExportFormat } from './format';

export const csv: ExportFormat = {
  name: 'csv',
  title: 'Labels and predictions',
  ending: '.csv',
  isOfEveryQuestion: true,
  needs: null,
  shows: 'predictions',
  write({ project, job, run, out }) {
    const questions = exportedQuestions(project);
    const columns = {
      questions: questions.map(({ name }) => name),
      classes: run?.predicts.map(({ name }) => name) ?? [],
      fields: fieldNames(project),
      hasSources: true,
      marksInSample: Boolean(run?.labelled),
      measure: run ? taskOf(run).measure : undefined,
    };
    return writeWhole(
      out,
      tableText(columns, projectRows(project, run, columns.fields, job.report, questions)),
      job.signal,
    );
  },
};
