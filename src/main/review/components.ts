// Views into a saved run, for the Results and Model screens.

import type { ComponentView, Marginal } from '../../api/runs';
import type { FamilyName } from '../../model/mixture/families/family';
import type { Model } from '../../model/mixture/model-types';
import { toMixture } from '../../model/mixture/plain-model';
import { componentMean, componentSampler } from '../../model/mixture/sampling';
import { range } from '../../model/numeric/arrays';
import { createRandom, shuffled } from '../../model/numeric/random';
import { type Matrix, toMatrices, toMatrix } from '../../model/numeric/stack';
import { UserError } from '../../model/user-error';
import { jitterOf, matrixValues } from '../features/matrices';
import { isMatrixRecipe, type MatrixRecipe, mixtureIn } from '../formats/model-file/model-file';
import { hasImages, readCopy } from '../store/items/items';
import type { Project } from '../store/project/project';
import { readArrays, readModel, readRivals } from '../store/runs/runs';
import { typicalItems } from '../store/runs/typical-items';
import { stackOf } from '../workers/fitter/dataset';
import type { JobContext } from '../workers/job';

const DRAWS = 8;
const MARGINAL_ITEMS = 300;

/** Of the chosen mixture, or of the best of another family that the run has kept. */
export function componentViews(project: Project, run: number, family?: FamilyName): ComponentView[] {
  const chosen = mixtureIn(readModel(project, run));
  if (!chosen) return [];
  const model: Model = readRivals(project, run).find((each) => each.family === family) ?? chosen;
  const typical = model === chosen ? typicalItems(project, run, 'component', model.components.length) : [];
  const mixture = toMixture(model);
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
      matrices: {
        M,
        A,
        Sigma,
        Psi,
        SigmaParts,
        PsiParts,
        mean: expected && shaped(expected),
        draws: range(DRAWS).map(() => shaped(draw())),
      },
    };
  });
}

/** The matrices that a fit by `recipe` sees for these items. */
export async function itemMatrices(
  project: Project,
  job: JobContext,
  ids: number[],
  recipe: MatrixRecipe,
): Promise<Matrix[]> {
  const values = await matrixValues(
    job,
    ids,
    (id) => readCopy(project, id),
    recipe,
    recipe.name === 'paper' && hasImages(project),
  );
  return toMatrices(stackOf({ ...recipe.size, values, jitter: jitterOf(recipe) }));
}

export async function marginal(
  project: Project,
  job: JobContext,
  run: number,
  column: number,
): Promise<Marginal> {
  const { recipe, components = [] } = mixtureIn(readModel(project, run)) ?? {};
  if (!recipe || !isMatrixRecipe(recipe) || column >= recipe.size.cols)
    throw new UserError('This run has no such column to plot.');
  const { ids, predicted } = readArrays(project, run);
  const sample = shuffled(range(ids.length), createRandom(1)).slice(0, MARGINAL_ITEMS);
  const matrices = await itemMatrices(
    project,
    job,
    sample.map((at) => ids[at]),
    recipe,
  );
  return {
    column,
    items: sample.map((at, i) => ({ group: predicted[at], values: matrices[i].map((row) => row[column]) })),
    locations: components.map(({ M }) => M.map((row) => row[column])),
  };
}
