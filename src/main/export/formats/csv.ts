import { fieldNames } from '../../store/items/fields';
import { writeWhole } from '../destination';
import { projectRows } from '../rows';
import { tableText } from '../tables';
import type { ExportFormat } from './format';

export const csv: ExportFormat = {
  name: 'csv',
  title: 'Labels and predictions',
  ending: '.csv',
  needs: null,
  shows: 'predictions',
  write({ project, job, run, out }) {
    const columns = {
      classes: run?.predicts.map(({ name }) => name) ?? [],
      fields: fieldNames(project),
      inspects: Boolean(run?.inspection),
    };
    return writeWhole(out, tableText(columns, projectRows(project, run, columns.fields, job.report)), job.signal);
  },
};
