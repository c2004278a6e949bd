// Views into a saved run, for the Results and Model screens.

import type { ComponentView } from '../../api/runs';
import type { FamilyName } from '../../model/mixture/families/family';
import { type ParameterRow, parameterRows } from '../../model/mixture/inference/parameter-table';
import type { Model } from '../../model/mixture/model-types';
import { toMixture } from '../../model/mixture/plain-model';
import { componentMean, componentSampler } from '../../model/mixture/sampling';
import { groupBy, range } from '../../model/numeric/arrays';
import { createRandom } from '../../model/numeric/random';
import { type Matrix, toMatrices, toMatrix } from '../../model/numeric/stack';
import { jitterOf, matrixValues } from '../features/matrices';
import {
  isMatrixRecipe,
  type MatrixRecipe,
  type ModelFile,
  mixtureIn,
} from '../formats/model-file/model-file';
import type { WorkingCopy } from '../formats/working-copy';
import { rearrangingCopies } from '../reading/tables/matrices/names';
import { hasImages, readCopy } from '../store/items/items';
import { readSides } from '../store/items/sides';
import type { Project } from '../store/project/project';
import { readErrors } from '../store/runs/parameter-errors';
import { hasModel, readModel, readRivals } from '../store/runs/runs';
import { typicalItems } from '../store/runs/typical-items';
import { readingRules } from '../store/sources/sources';
import { type MatrixData, stackOf } from '../workers/fitter/dataset';
import type { JobContext } from '../workers/job';
import { modelFrame } from './item-curves';

const DRAWS = 8;

/** `rows` are one component's. */
function errorsOf(rows: ParameterRow[]): ComponentView['errors'] {
  const errors: ComponentView['errors'] = { ranges: {}, matrices: {} };
  for (const [name, own] of groupBy(rows, ({ parameter }) => parameter)) {
    if (own.some(({ se }) => se === null)) continue;
    const [{ row, low, high }] = own;
    if (row === null) errors.ranges[name] = [Number(low), Number(high)];
    else {
      const lines = [...groupBy(own, (each) => each.row).values()];
      Object.assign(errors.matrices, { [name]: lines.map((line) => line.map(({ se }) => se)) });
    }
  }
  return errors;
}

/** Of the chosen mixture, or of the best of another family that the run has kept. */
export function componentViews(project: Project, run: number, family?: FamilyName): ComponentView[] {
  const chosen = hasModel(project, run) && mixtureIn(readModel(project, run));
  if (!chosen) return [];
  const model: Model = readRivals(project, run).find((each) => each.family === family) ?? chosen;
  const typical = model === chosen ? typicalItems(project, run, 'component', model.components.length) : [];
  const errors = model === chosen ? readErrors(project, run) : null;
  const table = errors && parameterRows(model, errors);
  const mixture = toMixture(model);
  const names = chosen.levels?.sides;
  const frame = modelFrame(project, readSides(project, mixture, names));
  const shaped = (values: Float64Array): Matrix => toMatrix(values, mixture.rows, mixture.cols);
  return mixture.components.map((component, k) => {
    const { classIndex: group, weight, tail } = component;
    const view = { group, name: model.components[k].class, weight, tail, typical: typical[k] ?? [] };
    if (!isMatrixRecipe(chosen.recipe)) return { ...view, matrices: null };
    const { M, A, Sigma, Psi, SigmaParts, PsiParts } = model.components[k];
    const expected = componentMean(mixture, component);
    const draw = componentSampler(mixture, component, createRandom(run, k));
    return {
      ...view,
      ...(table && { errors: errorsOf(table.filter((row) => row.component === k + 1)) }),
      matrices: {
        M,
        A,
        Sigma,
        Psi,
        SigmaParts,
        PsiParts,
        mean: expected && shaped(expected),
        draws: range(DRAWS).map(() => shaped(draw())),
        frame,
        names,
      },
    };
  });
}

/** How a model takes its items. */
type Input = Partial<Pick<ModelFile, 'levels'>> & { recipe: MatrixRecipe };

/** What the model is given for these items: where it knows its rows and columns by name, they are in its order. */
export async function itemData(
  project: Project,
  job: JobContext,
  ids: number[],
  { recipe, levels }: Input,
): Promise<MatrixData> {
  const { sides } = readingRules(project);
  const asModel =
    sides && levels?.sides
      ? rearrangingCopies(sides, levels.sides)
      : (copy: WorkingCopy): WorkingCopy => copy;
  const values = await matrixValues(
    job,
    ids,
    (id) => asModel(readCopy(project, id)),
    recipe,
    recipe.name === 'paper' && hasImages(project),
  );
  return { ...recipe.size, values, jitter: jitterOf(recipe) };
}

export const itemMatrices = async (
  project: Project,
  job: JobContext,
  ids: number[],
  input: Input,
): Promise<Matrix[]> => toMatrices(stackOf(await itemData(project, job, ids, input)));
