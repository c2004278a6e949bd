// A mixture as plain arrays, which is how the library and model files hold one.

import { type Matrix, toMatrix } from '../numeric/stack';
import type { FamilyName, Tail } from './families/family';
import { type Mixture, scalesOf } from './mixture';
import { checkModel } from './model-checks';
import { readScales } from './scales/names';
import type { ScaleParts } from './scales/structure';

export interface Component {
  /** The class or cluster that it belongs to. Several components may share one. */
  class: string;
  /** Its mixing proportion. The weights add up to 1. */
  weight: number;
  /** Location, n×p. */
  M: Matrix;
  /** Skewness, n×p. Zero for the matrix normal. */
  A: Matrix;
  /** Row scale, n×n. */
  Sigma: Matrix;
  /** Column scale, p×p. */
  Psi: Matrix;
  /** `nu`; `lambda` and `omega`; `gamma`; `gammaTilde`; or nothing, by family. */
  tail: Tail;
  /** Σ and Ψ in their structures' own terms, after a fit with factors or lags. Only `Sigma` and `Psi` are ever read. */
  SigmaParts?: ScaleParts;
  PsiParts?: ScaleParts;
}

export interface Model {
  family: FamilyName;
  components: Component[];
  /** Added to every Mahalanobis distance δ. Zero unless the fit needed it. */
  deltaFloor?: number;
  /** The structures that Σ and Ψ were fitted under, as a record. */
  rowScale?: string;
  columnScale?: string;
}

export const classesOf = ({ components }: Model): string[] => [...new Set(components.map((component) => component.class))];

/** `names` holds a name for each class index. */
export function toModel(mixture: Mixture, names: string[]): Required<Model> {
  const { family, rows, cols, components, deltaFloor } = mixture;
  const scales = scalesOf(mixture);
  const { row, column } = readScales(scales, rows, cols);
  return {
    family,
    ...scales,
    deltaFloor,
    components: components.map(({ classIndex, weight, M, A, Sigma, Psi, tail, rowMemory, columnMemory }) => ({
      class: names[classIndex],
      weight,
      M: toMatrix(M, rows, cols),
      A: toMatrix(A, rows, cols),
      Sigma: toMatrix(Sigma, rows, rows),
      Psi: toMatrix(Psi, cols, cols),
      tail,
      ...(row.structure.parts && { SigmaParts: row.structure.parts(Sigma, rowMemory, rows, row.rank) }),
      ...(column.structure.parts && { PsiParts: column.structure.parts(Psi, columnMemory, cols, column.rank) }),
    })),
  };
}

/** Throws unless the model is valid. */
export function toMixture(model: Model): Mixture {
  const { rows, cols } = checkModel(model);
  const classes = classesOf(model);
  return {
    family: model.family,
    rows,
    cols,
    deltaFloor: model.deltaFloor ?? 0,
    components: model.components.map((component) => ({
      classIndex: classes.indexOf(component.class),
      weight: component.weight,
      tail: component.tail,
      M: Float64Array.from(component.M.flat()),
      A: Float64Array.from(component.A.flat()),
      Sigma: Float64Array.from(component.Sigma.flat()),
      Psi: Float64Array.from(component.Psi.flat()),
    })),
  };
}

/** The classes, then a name that none of them has for each further cluster. */
export function groupNames(classes: string[], groups: number): string[] {
  const names = [...classes];
  for (let next = 1; names.length < groups; next++) {
    const name = `${classes.length > 0 ? 'new class' : 'cluster'} ${next}`;
    if (!names.includes(name)) names.push(name);
  }
  return names;
}
