// A run's mixture set against a sample of its items, for the Model screen.
import { CURVES_AT_ONCE, type CurveLine, type Curves } from '../../api/curves';
import type { Marginal } from '../../api/runs';
import type { FamilyName } from '../../model/mixture/families/family';
import type { QuantilePlots } from '../../model/mixture/inference/quantile-plots';
import { cellSpreads } from '../../model/mixture/inference/spread';
import { toMixture } from '../../model/mixture/plain-model';
import { componentMean } from '../../model/mixture/sampling';
import { range } from '../../model/numeric/arrays';
import { createRandom, shuffled } from '../../model/numeric/random';
import { UserError } from '../../model/user-error';
import {
  isMatrixRecipe,
  type MatrixRecipe,
  type MixtureFile,
  type ModelFile,
  mixtureIn,
} from '../formats/model-file/model-file';
import { readSides } from '../store/items/sides';
import type { Project } from '../store/project/project';
import { readArrays, readModel, readRivals } from '../store/runs/runs';
import { withFitter } from '../workers/fit-pool';
import { stackOf } from '../workers/fitter/dataset';
import type { JobContext } from '../workers/job';
import { itemData, itemMatrices } from './components';

/** More lines than these would hide each other. */
const MARGINAL_ITEMS = 300;
const CURVE_ITEMS = 150;
/** The plots of this many items, or of this many values, take about a second. */
const QUANTILE_ITEMS = 2000;
const QUANTILE_VALUES = 2e6;

/** Null where the run's mixture is not of the items' own matrices. */
function matrixModel(
  project: Project,
  run: number,
): (ModelFile & MixtureFile & { recipe: MatrixRecipe }) | null {
  const model = mixtureIn(readModel(project, run));
  return model && isMatrixRecipe(model.recipe) ? { ...model, recipe: model.recipe } : null;
}

function sampleOf(
  project: Project,
  run: number,
  most: number,
): { id: number; group: number; label: number }[] {
  const { ids, predicted, trainingLabels } = readArrays(project, run);
  return shuffled(range(ids.length), createRandom(1))
    .slice(0, most)
    .map((at) => ({ id: ids[at], group: predicted[at], label: trainingLabels[at] }));
}

const idsOf = (sample: { id: number }[]): number[] => sample.map(({ id }) => id);

export async function marginal(
  project: Project,
  job: JobContext,
  run: number,
  column: number,
): Promise<Marginal> {
  const model = matrixModel(project, run);
  if (!model || column >= model.recipe.size.cols) throw new UserError('This run has no such column to plot.');
  const sample = sampleOf(project, run, MARGINAL_ITEMS);
  const matrices = await itemMatrices(project, job, idsOf(sample), model);
  return {
    column,
    items: sample.map(({ group }, i) => ({ group, values: matrices[i].map((row) => row[column]) })),
    locations: model.components.map(({ M }) => M.map((row) => row[column])),
  };
}

/** Of the chosen mixture, or of the best of another family that the run has kept. */
export async function runQuantiles(
  project: Project,
  job: JobContext,
  run: number,
  family?: FamilyName,
): Promise<(QuantilePlots | null)[]> {
  const model = matrixModel(project, run);
  if (!model) return [];
  const { rows, cols } = model.recipe.size;
  const sample = sampleOf(project, run, Math.min(QUANTILE_ITEMS, Math.ceil(QUANTILE_VALUES / (rows * cols))));
  if (sample.length === 0) return [];
  const request = {
    mixture: toMixture(readRivals(project, run).find((each) => each.family === family) ?? model),
    data: await itemData(project, job, idsOf(sample), model),
    labels: Int32Array.from(sample, ({ label }) => label),
  };
  return withFitter(job, null, 1, (fitter) => fitter.call('quantilePlots', request));
}

export async function runCurves(
  project: Project,
  job: JobContext,
  run: number,
  first: number,
): Promise<Curves | null> {
  const model = matrixModel(project, run);
  if (!model) return null;
  const { size } = model.recipe;
  const sides = readSides(project, size, model.levels?.sides);
  if (!sides.time) return null;
  const { side, places } = sides.time;
  const across = side === 'rows' ? sides.columns : sides.rows;
  // A bare number would not say what a panel is.
  const names = across.map((name) =>
    /^\d+$/.test(name) ? `${side === 'rows' ? 'Column' : 'Row'} ${name}` : name,
  );
  const mixture = toMixture(model);
  const means = mixture.components.map((component) => componentMean(mixture, component));
  const sample = sampleOf(project, run, CURVE_ITEMS);
  const { values } = stackOf(await itemData(project, job, idsOf(sample), model));

  function lineOf(line: number): CurveLine {
    const cells = range(places.length).map((t) =>
      side === 'rows' ? t * size.cols + line : line * size.cols + t,
    );
    const items = sample.map(({ group, label }, i) => ({
      group: label >= 0 ? label : group,
      values: cells
        .map((e) => values[i * size.rows * size.cols + e])
        .map((value) => (Number.isNaN(value) ? null : value)),
    }));
    const components = mixture.components.map((component, k) => {
      const spreads = cellSpreads(mixture, component, cells);
      const mean = means[k] && cells.map((e) => means[k]?.[e] ?? 0);
      const isTypical = mean?.every((value, t) => value >= spreads[t].low && value <= spreads[t].high);
      return {
        group: component.classIndex,
        centre: mean && isTypical ? mean : spreads.map(({ median }) => median),
        isMedian: !isTypical,
        low: spreads.map(({ low }) => low),
        high: spreads.map(({ high }) => high),
      };
    });
    return { name: names[line], items, components };
  }

  const lines = range(names.length)
    .slice(first, first + CURVES_AT_ONCE)
    .map(lineOf);
  return { times: sides[side], places, names, lines };
}
