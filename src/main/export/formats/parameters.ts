// Every number of a run's mixture, as one tidy table.
import type { Sides } from '../../../api/sides';
import { type ParameterRow, parameterRows } from '../../../model/mixture/inference/parameter-table';
import { UserError } from '../../../model/user-error';
import { mixtureIn } from '../../formats/model-file/model-file';
import { readSides } from '../../store/items/sides';
import { readErrors } from '../../store/runs/parameter-errors';
import { readModel } from '../../store/runs/runs';
import { writeWhole } from '../destination';
import { csvLines, textCell } from '../tables';
import { type ExportFormat, requireRun } from './format';

const HEADER = ['component', 'class', 'parameter', 'row', 'column', 'estimate', 'se', 'low', 'high'];

/** R and pandas both read an empty cell as missing, and `Inf` as a number. */
const numberCell = (value: number | null): string => String(value ?? '').replace('Infinity', 'Inf');

function placeCells({ parameter, row, column }: ParameterRow, { rows, columns }: Sides): string[] {
  if (row === null || column === null) return ['', ''];
  // Σ is rows by rows, and Ψ is columns by columns.
  const down = parameter === 'Psi' ? columns : rows;
  const across = parameter === 'Sigma' ? rows : columns;
  return [textCell(down[row - 1]), textCell(across[column - 1])];
}

export const parameters: ExportFormat = {
  name: 'parameters',
  title: 'Parameters',
  ending: '-parameters.csv',
  needs: 'matrices',
  shows: 'run',
  write(request) {
    const { project, job, out } = request;
    const { run } = requireRun(request, 'parameters');
    const model = mixtureIn(readModel(project, run));
    if (!model) throw new UserError('This run has no mixture, and so no parameters.');
    const [{ M }] = model.components;
    const sides = readSides(project, { rows: M.length, cols: M[0].length }, model.levels?.sides);
    const rows = parameterRows(model, readErrors(project, run)).map((row) => [
      row.component,
      textCell(row.class),
      row.parameter,
      ...placeCells(row, sides),
      ...[row.estimate, row.se, row.low, row.high].map(numberCell),
    ]);
    return writeWhole(out, [csvLines([HEADER, ...rows])], job.signal);
  },
};
