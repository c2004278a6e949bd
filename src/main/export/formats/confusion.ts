import { UserError } from '../../../model/user-error';
import { writeWhole } from '../destination';
import { csvLines, textCell } from '../tables';
import { type ExportFormat, requireRun } from './format';

export const confusion: ExportFormat = {
  name: 'confusion',
  title: 'Confusion matrix',
  ending: '-confusion.csv',
  needs: 'scores',
  shows: 'run',
  write(request) {
    const { evaluation } = requireRun(request, 'confusion');
    if (!evaluation)
      throw new UserError('This run has no confusion matrix, because it had nothing to be scored against.');
    const header = ['actual \\ predicted', ...evaluation.predicted.map(textCell)];
    const rows = evaluation.confusion.map((counts, row) => [textCell(evaluation.classes[row]), ...counts]);
    return writeWhole(request.out, [csvLines([header, ...rows])], request.job.signal);
  },
};
