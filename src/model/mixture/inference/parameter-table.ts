import type { Model } from '../model-types';
import { toMixture } from '../plain-model';
import type { ParameterErrors } from './bootstrap';
import { parameterPlaces, parameterValues } from './parameters';

/** One number of a model. Components, rows and columns count from 1. Null stands for what does not apply or does not exist. */
export interface ParameterRow {
  component: number;
  class: string;
  /** `weight`, `mean`, `M`, `A`, `Sigma`, `Psi`, or one of the tail's. */
  parameter: string;
  row: number | null;
  column: number | null;
  estimate: number | null;
  /** By the bootstrap: the standard error, and the ends of the 95% range. An end of a mean's range may be infinite. */
  se: number | null;
  low: number | null;
  high: number | null;
}

const known = (value = Number.NaN): number | null => (Number.isNaN(value) ? null : value);

export function parameterRows(model: Model, errors?: ParameterErrors | null): ParameterRow[] {
  const mixture = toMixture(model);
  const values = parameterValues(mixture);
  return parameterPlaces(mixture).map(({ component, parameter, row, column }, at) => {
    const exists = Number.isFinite(values[at]);
    const spread = exists ? errors : null;
    return {
      component: component + 1,
      class: model.components[component].class,
      parameter,
      row: row === null ? null : row + 1,
      column: column === null ? null : column + 1,
      estimate: exists ? values[at] : null,
      se: known(spread?.se[at]),
      low: known(spread?.low[at]),
      high: known(spread?.high[at]),
    };
  });
}
