// A mixture as plain arrays, which is how the library and model files hold one.

import { toMatrix } from '../numeric/stack';
import { type Mixture, scalesOf } from './mixture';
import { checkModel } from './model-checks';
import type { Model } from './model-types';
import { readScales } from './scales/names';

export const classesOf = ({ components }: Model): string[] => [
  ...new Set(components.map((component) => component.class)),
];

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
      ...(column.structure.parts && {
        PsiParts: column.structure.parts(Psi, columnMemory, cols, column.rank),
      }),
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
