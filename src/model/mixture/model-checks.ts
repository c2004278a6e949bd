// A model may be written by hand or edited, so nothing about it is taken on trust.
import { sum } from '../numeric/arrays';
import { cholesky } from '../numeric/small-matrices';
import type { Matrix } from '../numeric/stack';
import { UserError } from '../user-error';
import { FAMILY_NAMES, type FamilyName } from './families/family';
import { FAMILIES } from './families/index';
import type { Component, Model } from './model-types';

/** Room for weights that were rounded to a few decimals, as 0.333 is. */
const WEIGHT_TOLERANCE = 0.005;
/** As a share of the two variances' geometric mean: room for another program's rounding, even in single precision. */
const SYMMETRY_TOLERANCE = 1e-6;
/** Beyond these the Bessel function is not computed reliably. They are far wider than the bounds of a fit. */
const TAIL_RANGE = { least: 1e-8, most: 1e8 };

/** What is wrong, as the rest of a sentence, or false. */
type Fault = string | false | undefined;

function shapeFault(name: string, matrix: Matrix, rows: number, cols: number): Fault {
  const isRow = (row: number[]): boolean =>
    Array.isArray(row) && row.length === cols && Array.from(row).every(Number.isFinite);
  const fits = Array.isArray(matrix) && matrix.length === rows && Array.from(matrix).every(isRow);
  return !fits && `${name} must be a ${rows}×${cols} matrix of finite numbers`;
}

function scaleFault(name: string, matrix: Matrix, order: number): Fault {
  const mirrors = (i: number, j: number): boolean =>
    Math.abs(matrix[i][j] - matrix[j][i]) <=
    SYMMETRY_TOLERANCE * Math.sqrt(Math.abs(matrix[i][i] * matrix[j][j]));
  return (
    shapeFault(name, matrix, order, order) ||
    (!matrix.every((row, i) => row.every((_, j) => mirrors(i, j))) && `${name} must be symmetric`) ||
    (!cholesky(new Float64Array(order * order), Float64Array.from(matrix.flat()), order) &&
      `${name} is not positive definite`)
  );
}

function tailFault(family: FamilyName, { tail }: Component): Fault {
  const bounds = FAMILIES[family]?.bounds ?? {};
  for (const [name, [low]] of Object.entries(bounds)) {
    const value = tail?.[name];
    const least = low > 0 ? TAIL_RANGE.least : -TAIL_RANGE.most;
    if (!(typeof value === 'number' && value > least && value < TAIL_RANGE.most))
      return `the ${family} family needs a ${low > 0 ? 'positive' : 'finite'} tail.${name}, between ${least} and ${TAIL_RANGE.most}`;
  }
  const stray = Object.keys(tail ?? {}).find((name) => !Object.hasOwn(bounds, name));
  return stray && `the ${family} family has no tail.${stray}`;
}

function componentFault(family: FamilyName, component: Component, rows: number, cols: number): Fault {
  if (typeof component?.class !== 'string' && !Number.isFinite(component?.class))
    return 'it needs a class, which is its name';
  const { weight, M, A, Sigma, Psi } = component;
  return (
    (!(typeof weight === 'number' && weight > 0) && 'it needs a positive weight') ||
    shapeFault('M', M, rows, cols) ||
    shapeFault('A', A, rows, cols) ||
    (!FAMILIES[family] &&
      A.flat().some(Boolean) &&
      'the normal family has no skewness, so A must be zero. Or choose a skewed family') ||
    scaleFault('Sigma', Sigma, rows) ||
    scaleFault('Psi', Psi, cols) ||
    tailFault(family, component)
  );
}

/** Throws unless the model is a mixture density. Returns the shape of its matrices. */
export function checkModel(model: Model): { rows: number; cols: number } {
  if (!Array.isArray(model?.components) || model.components.length === 0)
    throw new UserError('A model needs a family and at least one component.');
  const { family, components, deltaFloor = 0 } = model;
  if (!FAMILY_NAMES.includes(family))
    throw new UserError(`"${family}" is not a family. Choose from ${FAMILY_NAMES.join(', ')}.`);
  if (!(Number.isFinite(deltaFloor) && deltaFloor >= 0))
    throw new UserError('deltaFloor must be a finite number, 0 or more.');
  const rows = components[0]?.M?.length;
  const cols = components[0]?.M?.[0]?.length;
  if (!rows || !cols)
    throw new UserError('Component 0 is not valid: M must be a matrix, as an array of rows of numbers.');
  for (const [k, component] of components.entries()) {
    const fault = componentFault(family, component, rows, cols);
    if (fault) throw new UserError(`Component ${k} is not valid: ${fault}.`);
  }
  const total = sum(components.map(({ weight }) => weight));
  if (Math.abs(total - 1) > WEIGHT_TOLERANCE)
    throw new UserError(
      `The components' weights add up to ${Number(total.toPrecision(6))}, not 1. Divide each by that total.`,
    );
  return { rows, cols };
}
