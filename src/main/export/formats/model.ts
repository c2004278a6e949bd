import { readModel } from '../../store/runs/runs';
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
    return writeWhole(out, [`${JSON.stringify(readModel(project, requireRun(request, 'model').run))}\n`], job.signal);
  },
};
