import { taskOf } from '../../../api/tasks';
import { counted } from '../../../api/wording';
import { classOrder } from '../../store/answers/classes';
import { fieldNames } from '../../store/items/fields';
import { emptyPictures } from '../../store/items/groupings';
import { hasCaptureTimes } from '../../store/sources/sources';
import { writeWhole } from '../destination';
import { exportedQuestions, projectRows } from '../rows';
import { tableText } from '../tables';
import { withTimes } from '../times';
import type { ExportFormat } from './format';

export const csv: ExportFormat = {
  name: 'csv',
  title: 'Labels and predictions',
  ending: '.csv',
  isOfEveryQuestion: true,
  needs: null,
  shows: 'predictions',
  async write({ project, job, run, out }) {
    const questions = exportedQuestions(project);
    const columns = {
      questions: questions.map(({ name }) => name),
      classes: run?.predicts.map(({ name }) => name) ?? [],
      order: classOrder(project),
      fields: fieldNames(project),
      hasSources: true,
      marksInSample: Boolean(run?.labelled),
      hasTimes: hasCaptureTimes(project),
      measure: run ? taskOf(run).measure : undefined,
    };
    const rows = projectRows(project, run, columns.fields, job.report, questions);
    await writeWhole(out, tableText(columns, withTimes(project, rows)), job.signal);
    const empty = emptyPictures(project).length;
    const message = `${counted(empty, 'picture has', 'pictures have')} no regions, and so no row. The counts by image and the COCO export list every picture.`;
    return { warnings: empty > 0 ? [{ code: 'empty-pictures', message }] : [] };
  },
};
