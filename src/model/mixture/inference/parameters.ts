// A mixture's parameters as one list of numbers, which is what a table of them and the bootstrap both need.
import { range } from '../../numeric/arrays';
import { FAMILIES } from '../families/index';
import type { Component, Mixture } from '../mixture';
import { componentMean } from '../sampling';

/** One number of a mixture. Components, rows and columns count from 0, and a weight or a tail has no row or column. */
export interface ParameterPlace {
  component: number;
  /** `weight`, `mean`, `M`, `A`, `Sigma`, `Psi`, or one of the tail's. */
  parameter: string;
  row: number | null;
  column: number | null;
}

interface Block {
  parameter: string;
  values: ArrayLike<number>;
  /** Set for a matrix. */
  width?: number;
}

function blocksOf(mixture: Mixture, component: Component): Block[] {
  const { rows, cols } = mixture;
  const { weight, M, A, Sigma, Psi, tail } = component;
  const family = FAMILIES[mixture.family];
  // As the tail grows too heavy to have a mean, the mean runs off along A.
  const mean = componentMean(mixture, component) ?? A.map((skew) => skew * Infinity);
  return [
    { parameter: 'weight', values: [weight] },
    { parameter: 'mean', values: mean, width: cols },
    { parameter: 'M', values: M, width: cols },
    ...(family ? [{ parameter: 'A', values: A, width: cols }] : []),
    { parameter: 'Sigma', values: Sigma, width: rows },
    { parameter: 'Psi', values: Psi, width: cols },
    ...Object.keys(family?.start ?? {}).map((name) => ({ parameter: name, values: [tail[name]] })),
  ];
}

export const parameterPlaces = (mixture: Mixture): ParameterPlace[] =>
  mixture.components.flatMap((each, component) =>
    blocksOf(mixture, each).flatMap(({ parameter, values, width }) =>
      range(values.length).map((e) => ({
        component,
        parameter,
        row: width ? Math.floor(e / width) : null,
        column: width ? e % width : null,
      })),
    ),
  );

/** In the order of `parameterPlaces`. A mean that does not exist is not finite. */
export const parameterValues = (mixture: Mixture): Float64Array =>
  Float64Array.from(
    mixture.components.flatMap((each) => blocksOf(mixture, each).flatMap(({ values }) => Array.from(values))),
  );
