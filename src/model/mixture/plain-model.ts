// A mixture as plain arrays, which is how the library and model files hold one.

import { type Matrix, toMatrix } from '../numeric/stack';
import { UserError } from '../user-error';
import type { FamilyName, Tail } from './families/family';
import { FAMILIES } from './families/index';
import type { Mixture } from './mixture';

export interface Component {
  /** The class or cluster that it belongs to. Several components may share one. */
  class: string;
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
}

export interface Model {
  family: FamilyName;
  components: Component[];
  /** Added to every Mahalanobis distance δ. Zero unless the fit needed it. */
  deltaFloor?: number;
}

export const classesOf = ({ components }: Model): string[] => [...new Set(components.map((component) => component.class))];

export function toModel({ family, rows, cols, components, deltaFloor }: Mixture, names: string[]): Required<Model> {
  return {
    family,
    deltaFloor,
    components: components.map(({ classIndex, weight, M, A, Sigma, Psi, tail }) => ({
      class: names[classIndex],
      weight,
      M: toMatrix(M, rows, cols),
      A: toMatrix(A, rows, cols),
      Sigma: toMatrix(Sigma, rows, rows),
      Psi: toMatrix(Psi, cols, cols),
      tail,
    })),
  };
}

function flatten(name: string, matrix: Matrix, rows: number, cols: number): Float64Array {
  if (matrix?.length !== rows || matrix.some((row) => row.length !== cols || !row.every(Number.isFinite))) {
    throw new UserError(`${name} must be a ${rows}×${cols} matrix of finite numbers.`);
  }
  return Float64Array.from(matrix.flat());
}

export function toMixture(model: Model): Mixture {
  const { family, components, deltaFloor = 0 } = model;
  if (!Object.hasOwn(FAMILIES, family))
    throw new UserError(`"${family}" is not a family. Choose from ${Object.keys(FAMILIES).join(', ')}.`);
  const [rows, cols] = [components[0]?.M.length, components[0]?.M[0]?.length];
  if (!rows || !cols) throw new UserError('A model needs at least one component.');
  const classes = classesOf(model);
  return {
    family,
    rows,
    cols,
    deltaFloor,
    components: components.map((component) => {
      const { weight, tail } = component;
      if (!(weight > 0)) throw new UserError('Each component needs a positive weight.');
      for (const name of Object.keys(FAMILIES[family]?.start ?? {})) {
        const signed = name === 'lambda';
        if (!(Math.abs(tail?.[name]) < 1e8 && (signed || tail[name] > 1e-8)))
          throw new UserError(`A ${family} component needs a ${signed ? 'finite' : 'positive'} tail.${name}.`);
      }
      return {
        classIndex: classes.indexOf(component.class),
        weight,
        tail,
        M: flatten('M', component.M, rows, cols),
        A: flatten('A', component.A, rows, cols),
        Sigma: flatten('Sigma', component.Sigma, rows, rows),
        Psi: flatten('Psi', component.Psi, cols, cols),
      };
    }),
  };
}

/** The classes, then a name that none of them has for each further group. */
export function groupNames(classes: string[], groups: number): string[] {
  const names = [...classes];
  for (let next = 1; names.length < groups; next++) {
    const name = `${classes.length > 0 ? 'new class' : 'cluster'} ${next}`;
    if (!names.includes(name)) names.push(name);
  }
  return names;
}
