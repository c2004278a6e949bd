// Every cell of every item as one long table, with each gap at the value that a run expects there.
import { toMixture } from '../../../model/mixture/plain-model';
import { piecesOf } from '../../../model/numeric/arrays';
import { UserError } from '../../../model/user-error';
import { isMatrixRecipe, mixtureIn } from '../../formats/model-file/model-file';
import { itemData } from '../../review/components';
import { allIds, copyShapes, itemPaths } from '../../store/items/items';
import { readSides } from '../../store/items/sides';
import { positionOf } from '../../store/runs/run-arrays';
import { readArrays, readModel } from '../../store/runs/runs';
import { withFitter } from '../../workers/fit-pool';
import { writeWhole } from '../destination';
import { csvLines, textCell } from '../tables';
import { type ExportFormat, type ExportRequest, requireRun } from './format';

/** About 10 MB of text. */
const CELLS_AT_ONCE = 250_000;

async function* filledTable(request: ExportRequest): AsyncGenerator<string> {
  const { project, job } = request;
  const { run } = requireRun(request, 'filled');
  const model = mixtureIn(readModel(project, run));
  const recipe = model?.recipe;
  if (
    !model ||
    !recipe ||
    !isMatrixRecipe(recipe) ||
    copyShapes(project).every(({ encoding }) => encoding !== 'float64')
  )
    throw new UserError('Only matrices of numbers can have gaps to fill, and this run is of images.');
  const { rows, cols } = recipe.size;
  const sides = readSides(project, recipe.size, model.levels?.sides);
  const rowCells = sides.rows.map(textCell);
  const columnCells = sides.columns.map(textCell);
  const mixture = toMixture(model);
  const { ids: known, trainingLabels } = readArrays(project, run);
  const ids = allIds(project);

  yield csvLines([['path', 'row', 'column', 'value', 'observed']]);
  let done = 0;
  for (const piece of piecesOf(ids, Math.ceil(CELLS_AT_ONCE / (rows * cols)))) {
    job.report({ stage: 'Exporting', done, total: ids.length });
    const data = await itemData(project, job, [...piece], { ...model, recipe });
    const labels = piece.map((id) => trainingLabels[positionOf(known, id)] ?? -1);
    const values = await withFitter(job, null, job.cores, (fitter) =>
      fitter.call('fillGaps', { mixture, data, labels }),
    );
    const paths = itemPaths(project, [...piece]).map(textCell);
    yield csvLines(
      Array.from(values, (value, at) => [
        paths[Math.floor(at / (rows * cols))],
        rowCells[Math.floor(at / cols) % rows],
        columnCells[at % cols],
        value,
        Number(!Number.isNaN(data.values[at])),
      ]),
    );
    done += piece.length;
  }
}

export const filled: ExportFormat = {
  name: 'filled',
  title: 'Values with the gaps filled',
  ending: '-filled.csv',
  needs: 'gaps',
  shows: 'run',
  write: (request) => writeWhole(request.out, filledTable(request), request.job.signal),
};
