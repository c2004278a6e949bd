import { readJointModel } from '../../store/runs/joint-model';
import { writeWhole } from '../destination';
import { type ExportFormat, requireRun } from './format';

export const model: ExportFormat = {
  name: 'model',
  title: 'Model',
  ending: '-model.json',
  needs: 'run',
  shows: 'run',
  write(request) {
    const { project, job, out } = request;
    return writeWhole(
      out,
      [
        `${JSON.stringify(readJointModel(project, requireRun(request, 'model').run, request.everyQuestion))}\n`,
      ],
      job.signal,
    );
  },
};
