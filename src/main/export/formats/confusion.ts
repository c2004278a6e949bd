import { UserError } from '../../../model/user-error';
import { scoreRun } from '../../tasks/score-run';
import { writeWhole } from '../destination';
import { csvLines, textCell } from '../tables';
import { type ExportFormat, requireRun } from './format';

export const confusion: ExportFormat = {
  name: 'confusion',
  title: 'Confusion matrix',
  ending: '-confusion.csv',
  needs: 'scores',
  canBeByCase: true,
  shows: 'predictions',
  write(request) {
    const { evaluation } = scoreRun(request.project, requireRun(request, 'confusion').run);
    if (!evaluation)
      throw new UserError(
        'This run has no confusion matrix, because it has nothing to be tested on. Do a spot check.',
      );
    const header = ['actual \\ predicted', ...evaluation.predicted.map(textCell)];
    const rows = evaluation.confusion.map((counts, row) => [textCell(evaluation.classes[row]), ...counts]);
    return writeWhole(request.out, [csvLines([header, ...rows])], request.job.signal);
  },
};
