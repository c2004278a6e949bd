// A row for each case.

import { UserError } from '../../../model/user-error';
import { classOrder } from '../../store/answers/classes';
import { byCase } from '../../store/cases/by-case';
import { caseWarnings } from '../../store/cases/warnings';
import { fieldNames } from '../../store/items/fields';
import { sharedValues, timesOf } from '../../store/items/groupings';
import { type CaseRow, caseHeader, caseLines } from '../case-tables';
import { writeWhole } from '../destination';
import { projectRows } from '../rows';
import type { ExportFormat } from './format';

export const cases: ExportFormat = {
  name: 'cases',
  title: 'A row for each case',
  ending: '-cases.csv',
  needs: 'cases',
  shows: 'predictions',
  async write({ project: given, job, run, out }) {
    const project = byCase(given);
    if (!project.cases)
      throw new UserError(
        'This project has no cases. Say what they are first: the values of a field, or visits.',
      );
    const { ids, members, placeOf } = project.cases.read();
    const fields = fieldNames(project);
    function* lines(): Generator<string> {
      const columns = {
        classes: run?.predicts.map(({ name }) => name) ?? [],
        order: classOrder(project),
        fields,
      };
      yield caseHeader(columns);
      for (const rows of projectRows(project, run, [], job.report)) {
        const own = rows.map(({ id }) => id);
        const items = own.map((id) => members[placeOf(id)]);
        const times = timesOf(project.byItem, items.flat());
        const values = fields.map((field) => sharedValues(project, field, own));
        let end = 0;
        const whole = rows.map((row, i): CaseRow => {
          end += items[i].length;
          return {
            ...row,
            times: times.slice(end - items[i].length, end),
            fields: values.map((column) => column[i]),
          };
        });
        yield caseLines(columns, whole);
      }
    }
    await writeWhole(out, lines(), job.signal);
    return { items: ids.length, warnings: caseWarnings(project) };
  },
};
